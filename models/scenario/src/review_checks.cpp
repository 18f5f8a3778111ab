// The checks on periodic review, on the policies that need it, and on stock that ages.

#include <fmt/format.h>

#include <cmath>

#include "node_check.hpp"
#include "order_sizes.hpp"
#include "stockproof/detail/demand_source.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_schedule.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/resolution.hpp"
#include "stockproof/detail/smoothed_level.hpp"
#include "stockproof/detail/tree.hpp"

namespace stockproof::detail {
namespace {

void check_ages(const NodeCheck& check) {
  const Node& node = check.node;
  if (node.shelf_life && mean(*node.shelf_life) < 1e-12) {
    check.refuse("shelf_life", "must have a positive mean; leave it out for stock that keeps");
  }
  const auto ages = std::ssize(node.initial.on_hand_by_life);
  if (ages == 0) return;
  if (!node.shelf_life) {
    check.refuse("initial.on_hand",
                 "is a list by remaining life, which needs shelf_life; or give one number");
  }
  if (const auto life = life_periods(node); life && ages > *life) {
    check.refuse("initial.on_hand",
                 fmt::format("lists {} ages, but the shelf life is {}", ages, *life));
  }
}

void check_policy_of_ages(const NodeCheck& check) {
  const Node& node = check.node;
  const auto require = [&](bool holds, std::string_view need) {
    if (holds) return;
    check.refuse("policy.type", fmt::format("{} needs {}", name(node.policy.type), need));
  };
  constexpr Quantity kMostPeriods = 1000;
  require(has_periods(node) && review_period(node) == 1,
          "per_period demand and a review every period");
  require(!has_hidden_states(node), "demand with no hidden states");
  require(smoothed_level(node.demand) == nullptr, assumption_against(Feature::kSmoothedLevel));
  require(lead_periods(node).value_or(kMostPeriods) < kMostPeriods,
          "a constant lead_time below 1000");
  require(life_periods(node).value_or(kMostPeriods) < kMostPeriods,
          "a fixed shelf_life below 1000, or none");
  require(!can_wait(node) && !check.supplies_others, "a node that stands alone, with no outages");
}

void check_cap(const NodeCheck& check) {
  const Node& node = check.node;
  for (const Policy& entry : entries_of(node.policy)) {
    const OrderSizes sizes(entry);
    if (sizes.largest >= sizes.smallest || entry.max_order == 0) continue;
    check.refuse("policy.max_order",
                 fmt::format("leaves no order to place; it must be at least {}, the smallest that "
                             "min_order and order_multiple permit",
                             units_text(sizes.smallest, node.resolution)));
  }
  if (std::ranges::all_of(entries_of(node.policy),
                          [](const Policy& entry) { return entry.max_order == 0; }))
    check.refuse("policy.max_order", "is 0 in every period, which leaves no order to place");
  if (const std::optional<ReviewFlow> flow = ReviewFlow::of(check)) {
    flow->require_enough("policy.max_order", flow->mean_order([](const Policy& entry) {
      return OrderSizes(entry).largest;
    }));
  }
}

}  // namespace

std::optional<ReviewFlow> ReviewFlow::of(const NodeCheck& check) {
  const Node& node = check.node;
  const std::optional<double> period = review_period(node);
  if (!period || !std::holds_alternative<LeadTimeSupply>(node.supply.source) || replays(node) ||
      node.planning_horizon)
    return std::nullopt;
  // An exact match is stable only without chance.
  return ReviewFlow{check,
                    *period * (check.supplies_others ? check.firm_demand : unit_rate(node.demand)),
                    is_certain(node.demand) || check.supplies_others ? -1e-9 : 1e-9};
}

double ReviewFlow::mean_order(Quantity (*order_of)(const Policy&)) const {
  const Policy& policy = check.node.policy;
  if (policy.schedule.empty()) return static_cast<double>(order_of(policy));
  // The reviews fall evenly on these points of the cycle.
  const double cycle = policy.schedule.cycle();
  const double gap = std::max(common_step(cycle, review_period(check.node).value()), cycle / 1e5);
  const Timetable reviews{gap, static_cast<std::size_t>(std::llround(cycle / gap))};
  double total = 0;
  for (std::size_t review = 0; review < reviews.count; ++review)
    total += static_cast<double>(order_of(policy.schedule.at(reviews.start_of(review))));
  return total / static_cast<double>(reviews.count);
}

void ReviewFlow::require_enough(std::string_view key, double order) const {
  if (check.firm_demand == 0 || order / demand - 1 > margin) return;
  check.refuse(key, fmt::format("must be above the mean demand between reviews, {:.6g}, {}or the "
                                "backlog grows without bound",
                                demand * check.node.resolution,
                                check.node.policy.order_multiple > 1
                                    ? "once it is rounded to order_multiple, "
                                    : ""));
}

bool ReviewFlow::piles_up(double order) const {
  return order / demand - 1 > -margin;
}

void check_reviews(const NodeCheck& check) {
  check_ages(check);
  const Node& node = check.node;
  if (form_of(node.policy.type).features.has(Feature::kPolicyOfAges)) check_policy_of_ages(check);
  const double period = review_period(node).value_or(0);
  if (has_periods(node) && period != std::floor(period)) {
    check.refuse("policy.review_period",
                 "must be a whole number of periods under per_period demand");
  }
  if (node.policy.max_order) check_cap(check);
}

}  // namespace stockproof::detail
