#include "echelon/warehouse_search.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "echelon/two_echelon.hpp"
#include "numerics/descent.hpp"
#include "numerics/level_costs.hpp"
#include "numerics/work.hpp"

namespace stockproof::detail {
namespace {

constexpr Quantity kWidestOrder = 1'000'000'000;

// The tables' rounding is larger than that of a single node.
double just_below(double cost) {
  return cost * (1 - 1e-10);
}

double economic_lot(const WarehouseSystem& system, double holding) {
  return holding > 0 ? std::sqrt(2 * system.warehouse->costs.order * system.rate / holding) : 0;
}

bool is_level_held(const Store& store) {
  return limits_of(store.node->policy).low.has_value();
}

}  // namespace

WarehouseSearch::WarehouseSearch(const WarehouseSystem& system, const std::vector<Quantity>& lots,
                                 std::optional<double> min_fill_rate, WarehousePlan& best)
    : system_(system),
      limits_(limits_of(system.warehouse->policy)),
      has_fill_targets_(min_fill_rate ||
                        std::ranges::any_of(system.stores,
                                            [](const Store& store) {
                                              return store.node->service.fill_rate.has_value();
                                            })),
      costs_(system, lots, min_fill_rate),
      best_(best) {}

double WarehouseSearch::try_policy(Window policy, double cutoff) {
  const LevelPicks picks =
      costs_.best_levels(costs_.model().positions_of(policy), just_below(cutoff));
  near_ties_ = near_ties_ || !picks.proven;
  if (picks.cost < just_below(best_.cost))
    best_ = {policy, costs_.model().lots(), picks.levels, picks.cost, picks.price};
  return picks.cost;
}

Window WarehouseSearch::first_guess() const {
  const Quantity batch = costs_.model().batch();
  const auto in_batches = [&](double units) {
    return batch * floor_level(units / static_cast<double>(batch) + 0.5);
  };
  const bool has_best = std::isfinite(best_.cost);
  const double lot = has_best ? static_cast<double>(best_.warehouse.width())
                              : economic_lot(system_, system_.warehouse->costs.holding);
  const double level =
      has_best ? static_cast<double>(best_.warehouse.low) : system_.rate * system_.lead_time;
  const Quantity width = limits_.width.value_or(std::max(batch, in_batches(lot)));
  const Quantity low = limits_.low.value_or(std::max(in_batches(level), -width));
  return {low, low + width};
}

// It keeps to whole batches in an order and to top levels from 0, which is where most optima are.
double WarehouseSearch::descend_from_best() {
  const Quantity batch = costs_.model().batch();
  const Window guess = first_guess();
  // With no backorder cost, ever larger orders may be ever cheaper.
  const Quantity widest = 64 * (guess.width() + costs_.model().ample_reorder_point());
  std::vector<Point> directions;
  if (!limits_.low) directions = {{batch, 0}, {1, 0}};
  if (!limits_.width) directions.push_back({0, batch});
  if (!limits_.low && !limits_.width) directions.push_back({-batch, batch});
  const auto over_allowed = [&](const auto& cost) {
    return [=, this](const Point& point) {
      const Window policy{point[0], point[0] + point[1]};
      const bool allowed = limits_.width.value_or(widest) >= point[1] && point[1] > 0 &&
                           (limits_.low || policy.high >= 0);
      return allowed ? cost(policy) : HUGE_VAL;
    };
  };
  double least = try_policy(guess, HUGE_VAL);
  Point start{guess.low, guess.width()};
  if (std::isinf(least)) {  // it misses a target, which more stock may meet
    if (!limits_.low) start[0] = costs_.model().ample_reorder_point() / batch * batch + batch;
    if (limits_.low && !limits_.width) start[1] = widest / batch * batch;
  }
  if (has_fill_targets_) {
    start = descend(start, directions, over_allowed([&](Window policy) {
                      return costs_.smoothed(costs_.model().positions_of(policy));
                    }));
  }
  double cutoff = HUGE_VAL;
  descend(start, directions, over_allowed([&](Window policy) {
            const double cost = try_policy(policy, cutoff);
            cutoff = std::min(cutoff, cost);
            return cost;
          }));
  return std::min(least, cutoff);
}

// A starting stock that is out of step with the reorder point lowers the positions.
std::optional<Window> WarehouseSearch::policy_for(const Positions& positions) const {
  if (std::gcd(positions.width(), costs_.model().batch()) != positions.step) return std::nullopt;
  for (Quantity low = positions.low; low < positions.low + positions.step; ++low) {
    const Window policy{low, low + positions.width()};
    if (limits_.allow(policy) && costs_.model().positions_of(policy).low == positions.low)
      return policy;
  }
  return std::nullopt;
}

// Below a top level of 0 the warehouse holds nothing, and only makes the stores wait. That is the
// same as a lower level if there is one store, and only adds noise to orders of single units. But a
// store may use the noise to meet a target exactly, or the wait to take a batch in two parts.
std::optional<Quantity> WarehouseSearch::least_top_for(const PositionRange& range) {
  const std::vector<Store>& stores = system_.stores;
  const bool in_units = costs_.model().largest_lot() == 1;
  const bool any_held = std::ranges::any_of(stores, is_level_held);
  const bool any_target = has_fill_targets_ || std::ranges::any_of(stores, [](const Store& store) {
                            return has_targets(*store.node);
                          });
  const bool alone = stores.size() == 1 && stores.front().copies == 1;
  if (!any_held && (alone || (in_units && !any_target))) return 1 - range.best.step;
  const bool bound_grows = in_units || any_held || system_.warehouse->costs.backorder > 0;
  const Quantity deepest = bound_grows ? 16 * costs_.model().ample_reorder_point() + 1000 : 1;
  for (Quantity depth = 1; depth <= deepest; depth *= 2) {
    if (costs_.bound_below(-depth, range) >= just_below(best_.cost)) return 1 - depth;
  }
  return std::nullopt;
}

void WarehouseSearch::add_root(Quantity step, Quantity fewest, Quantity most,
                               Loopholes& loopholes) {
  Branch root{{{0, step, fewest}, {costs_.model().ample_reorder_point() + step, step, most}}};
  if (limits_.low) {
    root.range.worst.low = *limits_.low - step + 1;
    root.range.best.low = *limits_.low;
    root.least_top = root.range.worst.top();
    return add_branch(root);
  }
  const std::optional<Quantity> least_top = least_top_for(root.range);
  if (!least_top && !loopholes.below_top && most - fewest > fewest / 32) {  // narrower is tighter
    add_root(step, fewest, (fewest + most) / 2, loopholes);
    return add_root(step, (fewest + most) / 2 + 1, most, loopholes);
  }
  root.least_top = least_top.value_or(-2 * costs_.model().largest_lot());
  if (!least_top)
    loopholes.below_top = std::max(root.least_top, loopholes.below_top.value_or(root.least_top));
  root.range.worst.low = root.least_top - root.range.best.width();
  add_branch(root);
}

void WarehouseSearch::add_branch(Branch branch) {
  auto& [worst, best] = branch.range;
  worst.low = std::max(worst.low, branch.least_top - best.width());
  worst.count = std::max(worst.count, -whole_batches(best.low - branch.least_top, best.step));
  if (worst.low > best.low || worst.count > best.count) return;
  branch.bound = std::max(branch.bound, costs_.rough_bound(branch.range));
  if (branch.bound >= just_below(best_.cost)) return;
  if (worst.top() == best.top()) {
    if (const std::optional<Window> policy = policy_for(best)) try_policy(*policy, best_.cost);
    return;
  }
  // The tables for a deep backlog are large, and would tell little about a wide range.
  const Quantity span = best.top() - worst.top();
  if (worst.low >= 0 || span <= std::max(-worst.low / 2, 2 * costs_.model().largest_lot()))
    branch.bound = std::max(branch.bound, costs_.bound(branch.range));
  if (branch.bound >= just_below(best_.cost)) return;
  require_room(8 * static_cast<double>(open_.size()), "the search over the warehouse's policies");
  open_.push_back(branch);
  std::ranges::push_heap(open_, std::greater(), &Branch::bound);
}

// A bound is loose by about the stock that differs between the corners. Over a narrow range of
// order quantities, that is only the difference in the backlog.
void WarehouseSearch::split(const Branch& branch) {
  const Positions& worst = branch.range.worst;
  const Positions& best = branch.range.best;
  const auto backlog = [&](Quantity low, Quantity count) {
    return costs_.model().warehouse_rates({low, best.step, count}).backorders;
  };
  const double most = backlog(worst.low, worst.count);
  const double by_level =
      most - backlog(best.low, worst.count) + static_cast<double>(best.low - worst.low) / 3;
  const double by_lot = most - backlog(worst.low, best.count) +
                        static_cast<double>(best.width() - worst.width()) /
                            (4 * best.count > 5 * worst.count ? 6 : 60);
  const auto side = worst.low == best.low || (worst.count < best.count && by_lot > by_level)
                        ? &Positions::count
                        : &Positions::low;
  const Quantity middle = worst.*side + (best.*side - worst.*side) / 2;
  Branch lower = branch;
  Branch upper = branch;
  lower.range.best.*side = middle;
  upper.range.worst.*side = middle + 1;
  add_branch(upper);
  add_branch(lower);
}

void WarehouseSearch::exhaust(Loopholes& loopholes) {
  const Quantity batch = costs_.model().batch();
  for (Quantity step = batch; step > 0; --step) {
    if (batch % step != 0) continue;
    if (limits_.width) {
      if (std::gcd(*limits_.width, batch) == step)
        add_root(step, *limits_.width / step, *limits_.width / step, loopholes);
      continue;
    }
    Quantity count = 1;
    for (; step * count < kWidestOrder &&
           costs_.bound_from_width(step * count, best_.cost) < just_below(best_.cost);
         count *= 2)
      add_root(step, count, 2 * count - 1, loopholes);
    loopholes.larger_orders = loopholes.larger_orders || step * count >= kWidestOrder;
  }
  while (!open_.empty() && open_.front().bound < just_below(best_.cost)) {
    std::ranges::pop_heap(open_, std::greater(), &Branch::bound);
    const Branch branch = open_.back();
    open_.pop_back();
    split(branch);
  }
  loopholes.near_ties = loopholes.near_ties || near_ties_;
}

}  // namespace stockproof::detail
