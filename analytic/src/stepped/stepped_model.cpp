#include "stepped/stepped_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <any>
#include <array>
#include <numeric>
#include <utility>

#include "numerics/convolution.hpp"
#include "numerics/work.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/resolution.hpp"
#include "stockproof/detail/work_budget.hpp"

namespace stockproof::detail {
namespace {

Quantity starting_position(const Node& node, Quantity top) {
  const std::vector<Quantity>& pipeline = node.initial.pipeline;
  return std::reduce(pipeline.begin(), pipeline.end(),
                     node.initial.on_hand.value_or(std::max<Quantity>(top, 0)));
}

// The whole of it if that is short, as a table that reaches its end needs no subtraction.
CountDistribution plus_step(const CountDistribution& count, const Steps& steps, Quantity level) {
  constexpr Quantity kShort = 4'000'000;
  const Quantity whole = std::ssize(count.masses()) + steps.largest();
  const Quantity wanted = std::max<Quantity>(2 * (level - count.first()), 64);
  const Quantity terms = count.tail_mass() > 0 ? std::ssize(count.masses())
                         : whole < kShort      ? whole
                                               : std::min(whole, wanted);
  std::vector<double> masses = multiply_series(count.masses(), steps.series(terms), terms);
  if (terms == whole) return {count.first(), std::move(masses)};
  masses.resize(terms);
  return cut_short(count.first(), std::move(masses), count.mean() + steps.mean());
}

struct KeptModel {
  std::array<double, 4> times;
  std::vector<Mass> masses;
  std::shared_ptr<SteppedModel> model;
};

}  // namespace

SteppedModel::SteppedModel(Parts parts)
    : steps_(std::move(parts.steps)),
      step_rate_(parts.step_rate),
      review_rate_(parts.review_rate),
      instant_(parts.instant),
      lead_demand_(std::move(parts.lead_demand)),
      shortfall_(std::move(parts.shortfall)),
      with_next_step_(std::move(parts.with_next_step)) {}

const CountDistribution& SteppedModel::shortfall(Quantity level) {
  return shortfall_ ? *shortfall_ : lead_demand_.covering(level);
}

const CountDistribution& SteppedModel::with_next_step(Quantity level) {
  if (!with_next_step_ || !with_next_step_->covers(level))
    with_next_step_ = plus_step(lead_demand_.covering(level), steps_, level);
  return *with_next_step_;
}

// The units short are what a step adds to the backlog.
double SteppedModel::short_per_step(Quantity position) {
  const CountDistribution& before = lead_demand_.covering(position);
  if (position <= before.first()) return steps_.mean();
  return std::max(
      0.0, with_next_step(position).at(position).backorders - before.at(position).backorders);
}

double SteppedModel::short_per_step_if_instant(Quantity low, const OrderingRule& rule,
                                               const PositionLaw& law) {
  if (low >= -1) return 0;
  spend(8 * static_cast<double>(law.chances.size()) * static_cast<double>(steps_.masses().size()),
        "the shortage rate");
  double lacking = 0;
  Quantity height = rule.highest();
  for (const double weight : law.chances) {
    for (const auto& [size, chance] : steps_.masses()) {
      const Quantity after = low + rule.lift(height - size);
      lacking += weight * chance * static_cast<double>(std::clamp<Quantity>(-after, 0, size));
    }
    --height;
  }
  return lacking;
}

LevelCosts SteppedModel::level_costs(const Costs& costs) {
  const auto at = [this, costs](Quantity level) {
    const LevelOutcome outcome = shortfall(level).at(level);
    return costs.holding * outcome.on_hand + costs.backorder * outcome.backorders +
           (costs.shortage > 0 ? costs.shortage * rate() * short_per_step(level) : 0);
  };
  return {at, shortfall(0).mean(), costs.holding, costs.backorder,
          costs.shortage * rate() * steps_.mean()};
}

Solution SteppedModel::solve(const Node& node, bool with_distribution) {
  const Window window = window_of(node.policy);
  const OrderingRule rule{window.width(), node.policy.type == PolicyType::kRQ, Packs(node.policy)};
  const PositionLaw law =
      position_law(steps_, rule, starting_position(node, window.high) - window.low);
  Solution solution;
  if (const Quantity stride = rule.stride(steps_); stride > 1) {
    solution.notes.push_back(fmt::format(
        "Demands and {} are all multiples of {}, so the result {} on the initial stock.",
        rule.is_plain() ? "orders" : "packs", units_text(stride, node.resolution),
        rule.is_plain() ? "depends" : "may depend"));
  }

  const double units = rate() * steps_.mean();
  const Quantity top = window.low + rule.highest();
  spend(25 * static_cast<double>(law.chances.size()), "the distribution of the position");
  Rates rates{.demand = units,
              .orders = rate() * law.order_chance,
              .units_ordered = units,
              .reviews = review_rate_,
              .deliveries = rate() * law.order_chance};
  for (Quantity depth = 0; depth < std::ssize(law.chances); ++depth) {
    const double weight = law.chances[depth];
    if (weight == 0) continue;
    const Quantity position = top - depth;
    const LevelOutcome outcome = shortfall(position).at(position);
    rates.on_hand += weight * outcome.on_hand;
    rates.backorders += weight * outcome.backorders;
    if (!instant_) rates.shortage += weight * rate() * short_per_step(position);
    // A backlog a lead time after a step, less the same for the steps that set off no order.
    rates.short_deliveries += rate() * weight * with_next_step(position + 1).at(position + 1).empty;
    rates.short_deliveries -= rate() * (weight - law.after_orders[depth]) *
                              lead_demand_.covering(position + 1).at(position + 1).empty;
  }
  if (instant_) rates.shortage = rate() * short_per_step_if_instant(window.low, rule, law);
  solution.nodes = {rates};
  solution.details = {{"mean_wait", rates.backorders / units}};
  if (with_distribution) {
    add_net_stock(top, law.chances, shortfall_ ? *shortfall_ : lead_demand_.nearly_whole(),
                  solution.distribution.emplace());
    trim(*solution.distribution);
  }
  return solution;
}

std::shared_ptr<SteppedModel> stepped_model(
    const Node& node, const QuantityMasses& quantities,
    const std::function<SteppedModel::Parts()>& make_parts) {
  WorkBudget* const budget = WorkBudget::current();
  if (budget == nullptr) return std::make_shared<SteppedModel>(make_parts());
  const std::array<double, 4> times{constant_lead_time(node).value(),
                                    review_period(node).value_or(0), unit_rate(node.demand),
                                    has_periods(node) ? 0 : arrival_rate(node.demand)};
  const auto same = [](const Mass& a, const Mass& b) {
    return a.value == b.value && a.probability == b.probability;
  };
  const auto* kept = std::any_cast<KeptModel>(&budget->kept());
  if (kept == nullptr || kept->times != times ||
      !std::ranges::equal(kept->masses, quantities.masses, same)) {
    kept = &budget->kept().emplace<KeptModel>(
        KeptModel{times, quantities.masses, std::make_shared<SteppedModel>(make_parts())});
  }
  return kept->model;
}

}  // namespace stockproof::detail
