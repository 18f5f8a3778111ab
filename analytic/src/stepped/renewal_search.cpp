// Dinkelbach's method. A pair (s,S) costs less than c exactly when
//
//   fixed + sum of m(j) (G(S - j) - c) < 0.
//
// Whatever S is, that sum is least when s + 1 begins a run of levels at which G is below c, and
// there is usually one run. Given s, one convolution gives the sum for every S. Zheng and
// Federgruen show that S need not be above the last such level. The pair with the least sum sets
// the next c.

#include "stepped/renewal_search.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>

#include "numerics/convolution.hpp"
#include "numerics/work.hpp"

namespace stockproof::detail {
namespace {

class RenewalSearch {
 public:
  RenewalSearch(const LevelCosts& levels, Steps& steps, double fixed, const WindowLimits& limits)
      : levels_(levels), steps_(steps), fixed_(fixed), limits_(limits) {}

  Window run() {
    if (limits_.high) {
      try_top(*limits_.high, std::nullopt);
    } else {
      levels_.require_holding_cost();
      if (limits_.width) return cheapest_level();
      const Window guess = levels_.grow(fixed_ * steps_.mean(), limits_.low);
      try_top(guess.high, guess.low);
      if (!limits_.low && levels_.backorder == 0 && !levels_.lost_sales) try_top(0, -1);
      LevelTable table(levels_, limits_.low ? best_cost_ : levels_.worth_beating(best_cost_),
                       limits_.low);
      while (improve(table)) table.narrow(best_cost_, !limits_.low);
      // Of equally good reorder points, this settles on the highest.
      const Window found = best_;
      best_cost_ = HUGE_VAL;
      try_top(found.high, std::min(found.low, table.first - 1));
    }
    if (!limits_.low) levels_.require_finite_optimum(best_cost_);
    return best_;
  }

 private:
  // With one level to a cycle, the order cost is a constant.
  [[nodiscard]] Window cheapest_level() const {
    Quantity best = levels_.valley();
    double least = levels_.at(best);
    if (levels_.all_short == 0) return {best - 1, best};  // G is convex
    const LevelTable table(levels_, least, std::nullopt);
    for (Quantity level = std::max<Quantity>(table.first, 0); level <= table.last(); ++level) {
      if (improves(table[level], least)) least = table[best = level];
    }
    return {best - 1, best};
  }

  bool improve(const LevelTable& table) {
    const double target = limits_.low ? best_cost_ : levels_.worth_beating(best_cost_);
    std::vector<double> gains = table.costs;
    for (double& gain : gains) gain -= target;
    const auto pays = [&](std::size_t i) { return gains[i] < -1e-12 * target; };
    double least = 0;
    std::optional<Window> rival;
    for (std::size_t i = 0; i < gains.size(); ++i) {
      if (limits_.low ? i > 0 : !pays(i) || (i > 0 && pays(i - 1))) continue;
      const std::span<const double> run = std::span(gains).subspan(i);
      const std::vector<double> sums =
          multiply_series(steps_.renewal_masses(std::ssize(run)), run, run.size());
      const Quantity low = table.first + static_cast<Quantity>(i) - 1;
      for (Quantity width = 1; width <= std::ssize(sums); ++width) {
        if (fixed_ + sums[width - 1] >= least - 1e-14 * target) continue;
        least = fixed_ + sums[width - 1];
        rival = {low, low + width};
      }
    }
    const double before = best_cost_;
    if (rival) try_top(rival->high, rival->low);
    return best_cost_ < before;
  }

  // Tries each reorder point in turn, down to `lowest` or else as far as could be best.
  void try_top(Quantity top, std::optional<Quantity> lowest) {
    if (limits_.low) lowest = limits_.low;
    std::span<const double> masses;
    double total = fixed_;
    double weight = 0;
    for (Quantity level = top;
         lowest ? level > *lowest : level == top || level >= levels_.lowest(best_cost_); --level) {
      work_.spend(LevelCosts::kWork);
      const Quantity depth = top - level;
      if (depth == std::ssize(masses)) masses = steps_.renewal_masses(depth == 0 ? 1 : 2 * depth);
      if (masses[depth] > 0) {
        total += masses[depth] * levels_.at(level);
        weight += masses[depth];
      }
      if ((limits_.low && level - 1 != limits_.low) || !improves(total / weight, best_cost_))
        continue;
      best_ = {level - 1, top};
      best_cost_ = total / weight;
    }
  }

  const LevelCosts& levels_;
  Steps& steps_;
  double fixed_;
  WindowLimits limits_;
  Window best_;
  double best_cost_ = HUGE_VAL;
  Work work_{"the search for (s,S)"};
};

}  // namespace

Window best_renewal_window(const LevelCosts& levels, Steps& steps, double fixed,
                           const WindowLimits& limits) {
  return RenewalSearch(levels, steps, fixed, limits).run();
}

}  // namespace stockproof::detail
