#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "node_check.hpp"
#include "order_rule.hpp"
#include "reader/readers.hpp"
#include "reader/schedule_reader.hpp"
#include "stockproof/detail/order_table.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_schedule.hpp"

namespace stockproof::detail {
namespace {

class TableRule final : public OrderRule {
 public:
  explicit TableRule(const Node& node) : table_(node.policy.table) {}

  [[nodiscard]] Decision decide(const Observation& seen) const override {
    if (table_->is_by_position()) return {table_->order_in({&seen.position, 1})};
    return {table_->order_in(seen.profile.first(table_->state_size()))};
  }

 private:
  std::shared_ptr<const OrderTable> table_;
};

std::shared_ptr<const OrderTable> read_table(const Field& field, double resolution) {
  constexpr Quantity kMostPeriods = 999;
  const Field format = field.at("format");
  const bool by_position = format.quantity() == OrderTable::kFormatByPosition;
  if (!by_position && format.quantity() != OrderTable::kFormat) {
    format.expected(fmt::format("{} or {}, the formats that this version reads",
                                OrderTable::kFormat, OrderTable::kFormatByPosition));
  }
  field.allow_keys({"format", "shelf_life", "lead_time", "rows", "resolution"});
  const std::optional<Field> own = field.find("resolution");
  if (const double made_for = own ? read_resolution(*own) : 1; made_for != resolution)
    field.refuse(fmt::format("was made for a resolution of {:g}; run optimize again", made_for));
  OrderTable table(field.at("shelf_life").whole(0, kMostPeriods),
                   field.at("lead_time").whole(0, kMostPeriods), by_position);
  for (const Field& row : field.at("rows").list(0, limits::kListLength)) {
    row.allow_keys({"state", "orders"});
    std::vector<Quantity> state;
    for (const Field& entry : row.at("state").list(table.state_size(), table.state_size())) {
      state.push_back(entry.steps(resolution));
    }
    for (const Field& order : row.at("orders").list(1, limits::kListLength)) {
      if (!table.add(state, order.steps(resolution, 0)))
        order.refuse("is for a state that has an order already");
      ++state.back();
    }
  }
  return std::make_shared<const OrderTable>(std::move(table));
}

void read_tables(const Field& field, const Resources& resources, Policy& policy) {
  const std::optional<Field> given = field.find("table");
  if (!given) return;
  const auto read = [&](const Field& table) { return read_table(table, resources.resolution); };
  if (!is_schedule(*given)) {
    policy.table = read(*given);
    return;
  }
  vary(policy, "table", read_schedule(*given, resources, read),
       [](Policy& entry, const auto& table) { entry.table = table; });
}

void check_table(const NodeCheck& check, const OrderTable* table) {
  const Node& node = check.node;
  if (table == nullptr) return;
  if (table->shelf_life() != life_periods(node) || table->lead_time() != lead_periods(node)) {
    check.refuse(
        "policy.table",
        fmt::format("was made for a shelf life of {} and a lead time of {}; run optimize again",
                    table->shelf_life(), table->lead_time()));
  }
  if (!table->is_by_position() &&
      std::ssize(node.initial.pipeline) >= std::max<Quantity>(table->lead_time(), 1)) {
    check.refuse("initial.pipeline",
                 "must be shorter than the lead time for the table to describe it");
  }
}

void check_tables(const NodeCheck& check) {
  for (const Policy& entry : entries_of(check.node.policy)) check_table(check, entry.table.get());
}

}  // namespace

PolicyForm optimal_policy() {
  return {.type = PolicyType::kOptimal,
          .name = "optimal",
          .make_rule = rule_of<TableRule>,
          .features = {Feature::kPolicyOfAges},
          .check = check_tables,
          .attachment = PolicyAttachment{
              .key = "table",
              .schema = R"({"type": "object", "anyOf": [{"required": ["by_period"]}, )"
                        R"({"required": ["format", "shelf_life", "lead_time", "rows"]}]})",
              .read = read_tables,
              .is_set = [](const Policy& policy) { return policy.table != nullptr; },
              .if_missing = "optimize with --save FILE writes a scenario that has it"}};
}

}  // namespace stockproof::detail
