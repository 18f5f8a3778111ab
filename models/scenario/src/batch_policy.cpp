#include "stockproof/detail/batch_policy.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <vector>

#include "stockproof/detail/limits.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/resolution.hpp"
#include "stockproof/errors.hpp"

namespace stockproof::detail {
namespace {

constexpr Quantity kWidestField = 1000;

class OneState final : public StockBatch {
 public:
  explicit OneState(const StockState& stock)
      : StockBatch(stock.time, 1, stock.resolution, {}),
        fields_{stock.position, stock.on_hand, stock.backorders, stock.on_order,
                static_cast<Quantity>(stock.demand_state)} {}

  void read(StockField field, std::span<Quantity> values) const override {
    values.front() = fields_.at(static_cast<std::size_t>(field));
  }

 private:
  std::array<Quantity, 5> fields_;
};

bool is_valid_order(Quantity quantity) {
  return quantity >= 0 && quantity <= limits::kQuantity;
}

}  // namespace

FieldWidths field_widths(const Node& node) {
  FieldWidths widths;
  if (!has_periods(node)) return widths;
  if (const auto life = life_periods(node); life && *life <= kWidestField)
    widths.lives = std::max<Quantity>(*life, 1);
  if (const auto lead = lead_periods(node)) {
    const Quantity waits = std::max<Quantity>(*lead, std::ssize(node.initial.pipeline));
    if (waits <= kWidestField) widths.waits = waits;
  }
  return widths;
}

std::size_t StockBatch::width_of(StockField field) const {
  if (field < StockField::kOnHandByLife) return 1;
  const bool is_pipeline = field == StockField::kPipeline;
  if (const auto width = is_pipeline ? widths.waits : widths.lives) return *width;
  if (is_pipeline) {
    throw InputError("policy", fmt::format("pipeline needs per_period demand, and a constant "
                                           "lead_time of at most {}",
                                           kWidestField));
  }
  throw InputError("policy", fmt::format("on_hand_by_life needs per_period demand, no machine, and "
                                         "either no shelf_life or a fixed one of at most {}",
                                         kWidestField));
}

Quantity BatchPolicy::operator()(const StockState& stock) const {
  Quantity quantity = 0;
  decide(OneState(stock), {&quantity, 1});
  return quantity;
}

void BatchPolicy::order(const StockBatch& stock, std::span<Quantity> orders) const {
  decide(stock, orders);
  const auto wrong = std::ranges::find_if_not(orders, is_valid_order);
  if (wrong == orders.end()) return;
  std::vector<Quantity> positions(stock.paths);
  stock.read(StockField::kPosition, positions);
  checked_order(*wrong, positions[wrong - orders.begin()], stock.resolution);
}

// A machine that is running skips its reviews.
const BatchPolicy* batched_policy(const Node& node) {
  const bool keeps_step =
      review_period(node) && std::holds_alternative<LeadTimeSupply>(node.supply.source);
  return keeps_step && node.policy.type == PolicyType::kCustom
             ? node.policy.function.target<BatchPolicy>()
             : nullptr;
}

Quantity checked_order(Quantity quantity, Quantity position, double resolution) {
  if (is_valid_order(quantity)) return quantity;
  throw InputError(
      "policy",
      fmt::format("the function ordered {} at a position of {}; an order must be from 0 to {:g}",
                  units_text(quantity, resolution), units_text(position, resolution),
                  in_units(limits::kQuantity, resolution)));
}

}  // namespace stockproof::detail
