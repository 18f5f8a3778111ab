#include "stepped/batch_search.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "numerics/work.hpp"

namespace stockproof::detail {
namespace {

constexpr std::string_view kBatchTask = "the search for (r,Q)";

class BatchSearch {
 public:
  BatchSearch(const LevelCosts& levels, const Steps& steps, double fixed)
      : levels_(levels), steps_(steps), fixed_(fixed) {}

  // Slides the window over every place where Jensen's inequality leaves room for a lower cost.
  Window with_batch(Quantity batch) {
    require_room(static_cast<double>(batch), kBatchTask);
    const Quantity stride = std::gcd(steps_.divisor(), batch);
    const double centre = levels_.mean_demand + static_cast<double>(batch - stride) / 2;
    const Quantity guess = floor_level(centre);
    consider({guess - batch, guess}, mean_level_cost(guess, batch));
    const Quantity first = std::max<Quantity>(
        0, levels_.backorder > 0 ? floor_level(centre - best_cost_ / levels_.backorder) : 0);
    const double share = static_cast<double>(stride) / static_cast<double>(batch);
    for (Quantity start = first; start < first + stride; ++start) {
      long double mean = mean_level_cost(start, batch);
      for (Quantity top = start;
           static_cast<double>(top) <= centre + best_cost_ / levels_.holding + 1; top += stride) {
        work_.spend(2 * LevelCosts::kWork);
        consider({top - batch, top}, static_cast<double>(mean));
        mean += share * (levels_.at(top + stride) - levels_.at(top + stride - batch));
      }
    }
    return best_;
  }

  // Until the mean position alone costs more than the best.
  Window with_reorder_point(Quantity low) {
    long double sum = 0;
    for (Quantity batch = 1; low + (batch - steps_.divisor()) / 2 <= levels_.highest(best_cost_);
         ++batch) {
      require_room(static_cast<double>(batch), kBatchTask);
      work_.spend(3 * LevelCosts::kWork);
      sum += levels_.at(low + batch);
      const double mean = std::gcd(steps_.divisor(), batch) == 1
                              ? static_cast<double>(sum / batch)
                              : mean_level_cost(low + batch, batch);
      consider({low, low + batch}, ordering(batch) + mean);
    }
    return best_;
  }

  // G is straight between multiples of the steps' divisor, so any other window costs an average of
  // what windows of those multiples cost. Both ends of a best window have G at most its cost. The
  // mean of the Q cheapest levels bounds each Q from below, and is exact if G is unimodal.
  Window with_neither() {
    const Quantity unit = steps_.divisor();
    const Window guess = levels_.grow(fixed_ * steps_.mean(), std::nullopt);
    for (const Window window : {guess, Window{guess.high - 1, guess.high}, Window{-1, 0}})
      consider(window, ordering(window.width()) + mean_level_cost(window.high, window.width()));
    const LevelTable table(levels_, levels_.worth_beating(best_cost_), std::nullopt);
    const Quantity first = table.first + (unit - table.first % unit) % unit;
    std::vector<double> costs;
    for (Quantity level = first; level <= table.last(); level += unit)
      costs.push_back(table[level]);
    std::vector<long double> sums(costs.size() + 1);
    std::inclusive_scan(costs.begin(), costs.end(), sums.begin() + 1, std::plus<>(), 0.0L);

    for (const auto& [bound, count] : bounds_by_count(std::move(costs))) {
      if (!improves(bound * (1 + 1e-12), best_cost_)) break;
      work_.spend(3 * static_cast<double>(sums.size()));
      const double orders = ordering(count * unit);
      for (Quantity end = count; end < std::ssize(sums); ++end) {
        const Quantity top = first + (end - 1) * unit;
        // Batches of 1 make up any step, so they stand for a window with a single position.
        consider({top - (count == 1 ? 1 : count * unit), top},
                 orders + static_cast<double>(sums[end] - sums[end - count]) /
                              static_cast<double>(count));
      }
    }
    levels_.require_finite_optimum(best_cost_);
    return best_;
  }

 private:
  [[nodiscard]] double ordering(Quantity batch) const {
    return fixed_ * steps_.mean_up_to(batch) / static_cast<double>(batch);
  }

  // The default initial stock is the top level, or 0 if that is negative, which is never best.
  double mean_level_cost(Quantity top, Quantity batch) {
    const Quantity stride = std::gcd(steps_.divisor(), batch);
    const Quantity count = batch / stride;
    work_.spend(LevelCosts::kWork * static_cast<double>(count));
    const Quantity first = top >= 0 ? top : top - (top % stride + stride) % stride;
    long double sum = 0;
    for (Quantity level = first; level > top - batch; level -= stride) sum += levels_.at(level);
    return static_cast<double>(sum / count);
  }

  // For each number of positions that may beat the best, from the lowest bound up.
  std::vector<std::pair<double, Quantity>> bounds_by_count(std::vector<double> costs) {
    work_.spend(120 * static_cast<double>(costs.size()));
    std::ranges::stable_sort(costs);
    std::vector<std::pair<double, Quantity>> bounds;
    long double sum = 0;
    for (Quantity count = 1; count <= std::ssize(costs); ++count) {
      sum += costs[count - 1];
      const double bound = ordering(count * steps_.divisor()) + static_cast<double>(sum / count);
      if (bound < best_cost_) bounds.emplace_back(bound, count);
    }
    std::ranges::stable_sort(bounds);
    return bounds;
  }

  void consider(Window window, double cost) {
    if (!improves(cost, best_cost_)) return;
    best_ = window;
    best_cost_ = cost;
  }

  const LevelCosts& levels_;
  const Steps& steps_;
  double fixed_;
  Window best_;
  double best_cost_ = HUGE_VAL;
  Work work_{kBatchTask};
};

}  // namespace

Window best_batch_window(const LevelCosts& levels, const Steps& steps, double fixed,
                         const WindowLimits& limits) {
  levels.require_holding_cost();
  BatchSearch search(levels, steps, fixed);
  if (limits.width) return search.with_batch(*limits.width);
  return limits.low ? search.with_reorder_point(*limits.low) : search.with_neither();
}

}  // namespace stockproof::detail
