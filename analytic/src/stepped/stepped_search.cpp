#include <algorithm>
#include <cmath>
#include <limits>

#include "numerics/poisson_counts.hpp"
#include "numerics/work.hpp"
#include "stepped/renewal_search.hpp"
#include "stepped/stepped_model.hpp"
#include "textbook/safety_stock.hpp"

namespace stockproof::detail {
namespace {

/// Tries every (r,Q) that the straight lines under G leave a chance. One order may hold several
/// batches, so the order cost is not the constant that Federgruen and Zheng's search needs.
class BatchSearch {
 public:
  BatchSearch(SteppedModel& model, const Node& node)
      : model_(model),
        levels_(model.level_costs(node.costs)),
        limits_(limits_of(node.policy)),
        order_cost_(node.costs.order) {}

  Window run() {
    levels_.require_holding_cost();
    if (limits_.width) {
      try_batch(*limits_.width);
      return best_;
    }
    if (levels_.backorder == 0)
      throw NoAnswer("the search over Q with sizes needs a backorder cost");
    const double slope = std::min(levels_.holding, levels_.backorder);
    const double units = model_.rate() * mean_of(model_.sizes());
    try_batch(floor_level(economic_quantity(units, order_cost_, slope)) + 1);
    // The positions lie on average at least (Q - stride) / 4 from the mean demand.
    const Quantity widest_stride = model_.stride(0);
    for (Quantity batch = 1; batch <= widest_stride + floor_level(4 * best_cost_ / slope);
         ++batch) {
      try_batch(batch);
    }
    return best_;
  }

 private:
  // The default initial stock is the top level, or 0 if that is negative, which is never best.
  double mean_level_cost(Quantity top, Quantity batch, Quantity stride) {
    const Quantity first = top >= 0 ? top : top - (top % stride + stride) % stride;
    double sum = 0;
    for (Quantity level = first; level > top - batch; level -= stride) sum += level_cost_(level);
    spend(batch / stride);
    return sum * static_cast<double>(stride) / static_cast<double>(batch);
  }

  void try_batch(Quantity batch) {
    require_room(static_cast<double>(batch), "the search for (r,Q)");
    const Quantity stride = model_.stride(batch);
    const double ordering = order_cost_ * model_.batch_order_rate(batch);
    const auto consider = [&](Quantity top, double level_part) {
      if (!improves(ordering + level_part, best_cost_)) return;
      best_cost_ = ordering + level_part;
      best_ = {top - batch, top};
    };
    const double centre = levels_.mean_demand + static_cast<double>(batch - stride) / 2;
    const Quantity guess = limits_.low ? *limits_.low + batch : floor_level(centre);
    consider(guess, mean_level_cost(guess, batch, stride));
    const double room = best_cost_ - ordering;
    if (limits_.low || room < 0) return;

    const Quantity first = std::max<Quantity>(
        0, levels_.backorder > 0 ? floor_level(centre - room / levels_.backorder) : 0);
    const double share = static_cast<double>(stride) / static_cast<double>(batch);
    for (Quantity start = first; start < first + stride; ++start) {
      double level_part = mean_level_cost(start, batch, stride);
      for (Quantity top = start;
           static_cast<double>(top) <= centre + (best_cost_ - ordering) / levels_.holding + 1;
           top += stride) {
        consider(top, level_part);
        level_part += share * (level_cost_(top + stride) - level_cost_(top + stride - batch));
        spend(2);
      }
    }
  }

  void spend(Quantity look_ups) {
    look_ups_ += static_cast<double>(look_ups);
    require_time(10 * look_ups_, "the search for (r,Q)");
  }

  SteppedModel& model_;
  LevelCosts levels_;
  WindowLimits limits_;
  double order_cost_;
  LevelCache level_cost_{levels_};
  Window best_;
  double best_cost_ = std::numeric_limits<double>::infinity();
  double look_ups_ = 0;
};

}  // namespace

Search search_stepped(SteppedModel& model, const Node& node) {
  const WindowLimits limits = limits_of(node.policy);
  if (limits.low && limits.high) return {{node.policy}};
  if (model.instant() && node.costs.shortage > 0) {
    throw NoAnswer("no search covers demand sizes with both a lead time of 0 and costs.shortage");
  }
  if (node.policy.type != PolicyType::kRQ) {
    const Window best = best_renewal_window(model.level_costs(node.costs), model.sizes(),
                                            node.costs.order * model.rate(), limits);
    return {{policy_from(node.policy.type, best)}};
  }
  if (model.stride(0) > 1 && (node.initial.on_hand || !node.initial.pipeline.empty())) {
    throw NoAnswer(
        "with sizes that share a factor, the search for (r,Q) needs the default initial stock");
  }
  return {{policy_from(PolicyType::kRQ, BatchSearch(model, node).run())}};
}

}  // namespace stockproof::detail
