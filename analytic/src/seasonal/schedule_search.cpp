// Dynamic programming gives the best order in every state. A policy with parameters is fitted to
// those orders. If it falls short of them, it is improved one period at a time.

#include "seasonal/schedule_search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "numerics/work.hpp"
#include "seasonal/dynamic_program.hpp"
#include "seasonal/period_fit.hpp"
#include "stockproof/detail/policy_table.hpp"

namespace stockproof::detail {
namespace {

constexpr double kNegligibleCut = 1e-9;

class ScheduleSearch {
 public:
  ScheduleSearch(const Seasons& seasons, std::unique_ptr<DecisionProcess> process)
      : seasons_(seasons),
        process_(std::move(process)),
        program_(seasons, *process_),
        optimum_(program_.optimum()),
        plan_(optimum_.plan),
        outcome_(program_.outcome_of(plan_)),
        cost_(optimum_.upper_bound),
        entries_(seasons.count()) {}

  /// Whether the states hold the backlogs that the plan leads to.
  [[nodiscard]] bool is_deep_enough() const { return outcome_.cut < kNegligibleCut; }

  void find_policies() {
    if (seasons_.node().policy.type == PolicyType::kOptimal) {
      for (std::size_t period = 0; period < entries_.size(); ++period)
        (entries_[period] = seasons_.policy(period)).table = process_->table_of(plan_[period]);
      return;
    }
    fit_to_optimum();
    if (follows_optimum()) return;
    outcome_ = program_.outcome_of(plan_);
    cost_ = program_.cost_of(plan_, outcome_);
    if (meets_bound()) return;
    if_affordable([&] {
      improve();
      polish();
      is_local_ = true;
      while (shift_between_periods()) {
        is_local_ = false;
        improve();
        polish();
        is_local_ = true;
      }
    });
  }

  [[nodiscard]] Search result() const {
    const Node& node = seasons_.node();
    std::vector<std::string> keys = node.policy.scheduled_keys;
    const PolicyForm& form = form_of(node.policy.type);
    if (form.attachment) keys.emplace_back(form.attachment->key);
    for (const PolicyParameter& parameter : form.parameters) {
      if (!is_set(node.policy, parameter)) keys.emplace_back(parameter.name);
    }
    const double per_time = static_cast<double>(node.count) / static_cast<double>(seasons_.count());
    Search search{.policies = {scheduled_policy({entries_}, std::move(keys))},
                  .details = {{"cost_lower_bound", optimum_.lower_bound * per_time}}};
    if (!process_->limits.empty()) {
      search.optimality = Optimality::kLocal;
      search.notes.push_back(fmt::format(
          "Only {} were searched. The result and its bound rest on that limit.", process_->limits));
    }
    if (!meets_bound() || !is_deep_enough()) {
      search.optimality =
          is_local_ && is_deep_enough() ? Optimality::kLocal : Optimality::kHeuristic;
      search.notes.push_back(distance_from_optimum());
    }
    if (const auto idle = std::ranges::count_if(
            entries_, [&](const Policy& entry) { return never_orders_in(entry); });
        idle > 0 && !seasons_.loses()) {
      search.notes.push_back(fmt::format(
          "In {} of the {} periods it never orders, which a level far below 0 stands for.", idle,
          entries_.size()));
    }
    return search;
  }

 private:
  [[nodiscard]] bool meets_bound() const {
    return cost_ - optimum_.lower_bound <= 1e-7 * std::abs(cost_) + 1e-9 * scale_of_costs();
  }

  [[nodiscard]] double scale_of_costs() const {
    const Costs& costs = seasons_.node().costs;
    return costs.holding + costs.backorder + costs.shortage + costs.unit;
  }

  [[nodiscard]] std::string distance_from_optimum() const {
    const double gap = 100 * (cost_ - optimum_.lower_bound) / std::abs(cost_);
    if (!is_deep_enough())
      return "A better schedule was not ruled out, but no policy costs less than cost_lower_bound.";
    if (optimum_.upper_bound >= cost_)
      return fmt::format(
          "The dynamic program's bounds did not meet. No policy is cheaper by more than {:.2g}%.",
          gap);
    return fmt::format(
        "The schedule found is not the optimal policy, which {}costs {:.2g}% less. {}A better {} "
        "schedule was not ruled out.",
        seasons_.node().policy.review_period.value_or(1) == 1 ? "has the type optimal and " : "",
        gap, is_local_ ? "No change of 1 in one period is cheaper. " : "",
        name(seasons_.node().policy.type));
  }

  // A round number that is far below any position.
  [[nodiscard]] Quantity never() const {
    if (seasons_.loses()) return -1;
    const double depth =
        seasons_.most_demand(0, seasons_.count() - 1) - static_cast<double>(lowest_);
    return -std::llround(std::min(1e9, std::pow(10, std::ceil(std::log10(2 * depth + 2)))));
  }

  [[nodiscard]] bool never_orders_in(const Policy& entry) const {
    return entry.reorder_point.value_or(entry.order_up_to.value_or(never_ + 2) - 1) <= never_;
  }

  [[nodiscard]] PeriodChoice choice_in(std::size_t period) const {
    return {seasons_.policy(period),
            order_range(seasons_, period),
            lowest_,
            highest_,
            (highest_ - lowest_) / 8 + 1,
            never_};
  }

  [[nodiscard]] Orders orders_under(const Policy& policy, std::size_t period) const {
    spend(5 * static_cast<double>(process_->positions.size()), "listing a policy's orders");
    const PositionRule rule(policy, order_range(seasons_, period));
    Orders orders(process_->positions.size());
    std::ranges::transform(process_->positions, orders.begin(),
                           [&](Quantity position) { return rule.order_at(position); });
    return orders;
  }

  // One from the lowest level that any order reaches, or under a cap the highest, and one from the
  // mean order where the plan really goes.
  [[nodiscard]] std::vector<Policy> policies_like_optimum(std::size_t period) const {
    const std::vector<Quantity>& positions = process_->positions;
    const Orders& orders = optimum_.plan[period];
    Quantity reorder_point = lowest_;
    std::optional<Quantity> level;
    const bool is_capped = seasons_.policy(period).max_order.has_value();
    Rates ordered;
    double position = 0;
    for (std::size_t state = 0; state < orders.size(); ++state) {
      if (orders[state] == 0) continue;
      reorder_point = std::max(reorder_point, positions[state]);
      const Quantity reached = positions[state] + orders[state];
      if (!level || (is_capped ? reached > *level : reached < *level)) level = reached;
      const double chance = outcome_.chances[period][state];
      ordered.add({.orders = 1, .units_ordered = static_cast<double>(orders[state])}, chance);
      position += chance * static_cast<double>(positions[state]);
    }
    const PeriodChoice choice = choice_in(period);
    std::vector policies{policy_like(choice, reorder_point,
                                     std::min(reorder_point, level.value_or(0) - 1),
                                     level ? std::max<Quantity>(*level - reorder_point, 1) : 0)};
    if (ordered.orders > 0) {
      policies.push_back(policy_like(choice, reorder_point, std::llround(position / ordered.orders),
                                     std::llround(ordered.units_ordered / ordered.orders)));
    }
    return policies;
  }

  // States that the plan never reaches count a little, so that the levels are sensible for them
  // too.
  [[nodiscard]] Policy cheapest_from(std::size_t period, std::span<const Policy> starts) {
    Values weights = outcome_.chances[period];
    for (double& weight : weights) weight += 1e-9 / static_cast<double>(weights.size());
    // On a long range, only the part that the plan reaches, or that a start orders in.
    constexpr Quantity kShortRange = 1000;
    PeriodChoice choice = choice_in(period);
    if (highest_ - lowest_ > kShortRange) {
      choice.lowest = choice.highest =
          std::clamp(starts.front().reorder_point.value_or(highest_), lowest_, highest_);
      for (std::size_t state = 0; state < weights.size(); ++state) {
        if (weights[state] < 1e-10) continue;
        choice.lowest = std::min(choice.lowest, process_->positions[state]);
        choice.highest = std::max(choice.highest, process_->positions[state]);
      }
    }
    return cheapest_in_period(choice, process_->weigh(weights), starts);
  }

  // But for states that the optimal plan all but never reaches.
  [[nodiscard]] bool follows_optimum() const {
    double chance = 0;
    for (std::size_t period = 0; period < plan_.size(); ++period) {
      for (std::size_t state = 0; state < plan_[period].size(); ++state)
        chance += plan_[period][state] != optimum_.plan[period][state]
                      ? outcome_.chances[period][state]
                      : 0;
    }
    return chance < 1e-13;
  }

  void fit_to_optimum() {
    for (std::size_t period = 0; period < entries_.size(); ++period) {
      entries_[period] = starts_.emplace_back(policies_like_optimum(period)).front();
      plan_[period] = orders_under(entries_[period], period);
    }
    if (follows_optimum()) return;
    Values values = optimum_.end_values;
    for (std::size_t period = entries_.size(); period-- > 0;) {
      process_->look_back(period, values);
      if (plan_[period] != optimum_.plan[period]) {
        entries_[period] = cheapest_from(period, starts_[period]);
        plan_[period] = orders_under(entries_[period], period);
      }
      values = process_->follow(plan_[period]);
    }
  }

  bool adopt_if_cheaper(std::vector<Policy> entries, OrderPlan plan) {
    if (plan == plan_) return false;
    PlanOutcome outcome = program_.outcome_of(plan);
    const double cost = program_.cost_of(plan, outcome);
    if (!(cost < cost_ - 1e-10 * std::abs(cost_))) return false;
    entries_ = std::move(entries);
    plan_ = std::move(plan);
    outcome_ = std::move(outcome);
    cost_ = cost;
    return true;
  }

  bool adopt_if_cheaper(std::size_t period, const Policy& entry) {
    Orders orders = orders_under(entry, period);
    if (orders == plan_[period]) return false;
    std::vector<Policy> entries = entries_;
    OrderPlan plan = plan_;
    entries[period] = entry;
    plan[period] = std::move(orders);
    return adopt_if_cheaper(std::move(entries), std::move(plan));
  }

  // Going backwards, the chances at a period do not depend on what has been changed so far. Over a
  // cycle that is true only roughly, so the result is costed.
  void improve() {
    Values end_values = optimum_.end_values;
    for (bool has_changed = true; has_changed && !meets_bound();) {
      program_.cost_of(plan_, outcome_, end_values);
      std::vector<Policy> entries = entries_;
      OrderPlan plan = plan_;
      Values values = end_values;
      for (std::size_t period = entries.size(); period-- > 0;) {
        process_->look_back(period, values);
        entries[period] =
            cheapest_from(period, std::vector{entries[period], starts_[period].back()});
        plan[period] = orders_under(entries[period], period);
        values = process_->follow(plan[period]);
      }
      has_changed = adopt_if_cheaper(entries, plan);
      const bool tries_each = !has_changed && !seasons_.ends();
      for (std::size_t period = 0; tries_each && period < entries.size(); ++period)
        has_changed = adopt_if_cheaper(period, entries[period]) || has_changed;
    }
  }

  void polish() {
    for (std::size_t period = 0, unchanged = 0;
         !seasons_.ends() && unchanged < entries_.size() && !meets_bound();) {
      const bool has_changed =
          std::ranges::any_of(neighbours_of(choice_in(period), entries_[period]),
                              [&](const Policy& other) { return adopt_if_cheaper(period, other); });
      unchanged = has_changed ? 0 : unchanged + 1;
      if (!has_changed) period = (period + 1) % entries_.size();
    }
  }

  // Stock that one period does without, the next may have to make up. No change to one shows that.
  bool shift_between_periods() {
    constexpr std::size_t kMostPeriods = 14;
    const std::size_t count = entries_.size();
    for (std::size_t period = 0; period < count && count <= kMostPeriods && !meets_bound();
         ++period) {
      const std::size_t next = (period + 1) % count;
      for (const Policy& one : neighbours_of(choice_in(period), entries_[period])) {
        for (const Policy& other : neighbours_of(choice_in(next), entries_[next])) {
          std::vector<Policy> entries = entries_;
          OrderPlan plan = plan_;
          plan[period] = orders_under(entries[period] = one, period);
          plan[next] = orders_under(entries[next] = other, next);
          if (adopt_if_cheaper(std::move(entries), std::move(plan))) return true;
        }
      }
    }
    return false;
  }

  const Seasons& seasons_;
  std::unique_ptr<DecisionProcess> process_;
  DynamicProgram program_;
  DynamicProgram::Optimum optimum_;
  OrderPlan plan_;  // of the entries, once there are any
  PlanOutcome outcome_;
  double cost_;
  std::vector<Policy> entries_;
  std::vector<std::vector<Policy>> starts_;
  bool is_local_ = false;
  Quantity lowest_ = std::ranges::min(process_->positions);
  Quantity highest_ = std::ranges::max(process_->positions);
  Quantity never_ = never();
};

}  // namespace

Search search_schedule(const Seasons& seasons, ProcessMaker make_process) {
  const Node& node = seasons.node();
  if (is_complete(node.policy)) return {{node.policy}};
  if (!seasons.ends() && !seasons.loses() && node.costs.backorder + node.costs.shortage == 0) {
    throw NoFiniteOptimum(
        "running short costs nothing, so less stock is never worse. Give costs.backorder, "
        "costs.shortage, a service target or --min-fill-rate");
  }
  constexpr int kDeepest = 1024;
  // Orders up to a level in every period need no states for a backlog.
  const PolicyType type = node.policy.type;
  const bool is_plain = (type == PolicyType::kSS || type == PolicyType::kOptimal ||
                         (type == PolicyType::kBaseStock && node.costs.order == 0)) &&
                        !node.policy.max_order && !node.policy.order_multiple && !node.shelf_life;
  std::optional<Search> found;
  bool is_done = false;
  const auto try_depth = [&](int depth) {
    ScheduleSearch search(seasons, make_process(seasons, depth));
    if (!search.is_deep_enough()) return;
    search.find_policies();
    found = search.result();
    is_done = search.is_deep_enough() || seasons.loses() || depth >= 16;
  };
  for (int depth = is_plain ? 0 : 1; depth <= kDeepest && !is_done;
       depth = std::max(1, 4 * depth)) {
    if (!found) {
      try_depth(depth);
    } else if (!if_affordable([&] { try_depth(depth); })) {
      break;
    }
  }
  if (found) return *found;
  if (node.costs.backorder == 0 && !seasons.ends())
    throw NoFiniteOptimum(
        "the longer the backlog may grow, the less it costs. Give costs.backorder");
  throw NoAnswer("the best policy lets the backlog grow past what the dynamic program can hold");
}

}  // namespace stockproof::detail
