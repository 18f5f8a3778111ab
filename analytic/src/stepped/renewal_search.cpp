#include "stepped/renewal_search.hpp"

#include <algorithm>
#include <limits>

#include "numerics/work.hpp"

namespace stockproof::detail {
namespace {

class RenewalSearch {
 public:
  RenewalSearch(const LevelCosts& levels, std::span<const Mass> steps, double fixed,
                const WindowLimits& limits)
      : levels_(levels), level_cost_(levels), steps_(steps), fixed_(fixed), limits_(limits) {}

  Window run() {
    if (limits_.high) {
      try_top(*limits_.high);
    } else {
      levels_.require_holding_cost();
      const Quantity least = limits_.low ? *limits_.low + 1 : 0;
      const Quantity valley = std::max(levels_.valley(), least);
      // Tops at doubling distances bring the bound down before the range is swept.
      for (Quantity step = 0; valley + step <= levels_.highest(best_cost_); step = 2 * step + 1) {
        if (!try_top(valley + step) && step >= steps_.back().value) break;
      }
      const Quantity first = std::max(least, levels_.lowest(best_cost_));
      for (Quantity top = first; top <= levels_.highest(best_cost_); ++top) {
        if (level_cost_(top) <= best_cost_) try_top(top);
      }
    }
    if (!limits_.low && !limits_.width) levels_.require_finite_optimum(best_cost_);
    return best_;
  }

 private:
  // The depths that the position can stand at, with their renewal masses.
  const Mass& visit(std::size_t index) {
    while (index >= visits_.size()) {
      tabulated_ = 2 * tabulated_ + 64;
      const std::vector<double> masses = renewal_masses(steps_, tabulated_);
      visits_.clear();
      for (Quantity depth = 0; depth < tabulated_; ++depth) {
        if (masses[depth] > 0) visits_.push_back({depth, masses[depth]});
      }
    }
    return visits_[index];
  }

  bool try_top(Quantity top) {
    const double before = best_cost_;
    double total = fixed_;
    double weight = 0;
    for (std::size_t index = 0;; ++index) {
      const auto [depth, mass] = visit(index);
      const Quantity level = top - depth;
      if (limits_.low || limits_.width) {
        const Quantity low = limits_.low.value_or(top - limits_.width.value_or(0));
        if (level <= low) {
          consider({low, top}, total / weight);
          break;
        }
      } else if (index > 0 && level < levels_.lowest(best_cost_)) {
        break;
      }
      total += mass * level_cost_(level);
      weight += mass;
      if (!limits_.low && !limits_.width) consider({level - 1, top}, total / weight);
      if (++operations_ % 4096 == 0)
        require_time(10 * static_cast<double>(operations_), "the search for (s,S)");
    }
    return best_cost_ < before;
  }

  void consider(Window window, double cost) {
    if (!improves(cost, best_cost_)) return;
    best_ = window;
    best_cost_ = cost;
  }

  const LevelCosts& levels_;
  LevelCache level_cost_;
  std::span<const Mass> steps_;
  double fixed_;
  WindowLimits limits_;
  Window best_;
  double best_cost_ = std::numeric_limits<double>::infinity();
  std::vector<Mass> visits_;
  Quantity tabulated_ = 0;
  std::int64_t operations_ = 0;
};

}  // namespace

std::vector<double> renewal_masses(std::span<const Mass> steps, Quantity count) {
  const auto size = static_cast<double>(count);
  require_room(size, "the distribution of the position");
  require_time(size * std::min(size, static_cast<double>(steps.size())),
               "the distribution of the position");
  std::vector<double> masses(count);
  masses[0] = 1;
  for (Quantity total = 0; total < count; ++total) {
    if (masses[total] == 0) continue;
    for (const auto& [step, probability] : steps) {
      if (total + step >= count) break;
      masses[total + step] += masses[total] * probability;
    }
  }
  return masses;
}

Window best_renewal_window(const LevelCosts& levels, std::span<const Mass> steps, double fixed,
                           const WindowLimits& limits) {
  // With one level to a cycle the order cost is a constant, and would only loosen the bounds.
  return RenewalSearch(levels, steps, limits.width == 1 ? 0 : fixed, limits).run();
}

}  // namespace stockproof::detail
