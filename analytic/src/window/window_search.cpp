// The cost of a window (s, S] is
//
//   (fixed + G(s + 1) + ... + G(S) + edge(s)) / (S - s + m),
//
// where m and edge(s) come from a set-up. Growing the window from the minimum of G towards its
// cheaper neighbour, until the cost rises, is the search of Lee and Srinivasan and of Federgruen
// and Zheng. It is optimal when G is unimodal and there is no edge. A scan of every window that
// could still be cheaper then extends the proof to set-ups and to costs per unit short.

#include <algorithm>
#include <limits>
#include <string>
#include <unordered_map>
#include <vector>

#include "numerics/level_costs.hpp"
#include "numerics/work.hpp"
#include "window/packs.hpp"
#include "window/window_model.hpp"

namespace stockproof::detail {
namespace {

constexpr std::string_view kTask = "the search for the best policy";
constexpr Quantity kRowsPastOptimum = 4;
constexpr Quantity kMostRows = 40;

double as_real(Quantity value) {
  return static_cast<double>(value);
}

class WindowSearch {
 public:
  WindowSearch(WindowModel& model, const Costs& costs, Packs packs)
      : model_(model),
        costs_(costs),
        packs_(packs),
        levels_{[this](Quantity level) { return charge(model_.at(level)); }, model.mean_shortfall(),
                costs.holding, costs.backorder, costs.shortage * model.demand_rate()},
        fixed_(costs.order * model.cycle_rate()) {}

  // The policy's own window, before packs widen it.
  Window best(const WindowLimits& limits) {
    if (limits.low && limits.high) return {*limits.low, *limits.high};
    if (!limits.high) levels_.require_holding_cost();
    if (limits.width) {
      const Quantity low = best_of_width(grow({.width = packs_.raise(*limits.width)})).low;
      return {low, low + *limits.width};
    }
    const Window start = limits.high ? grow(limits) : packs_.widen(grow(limits));
    const Window found = best_of_any_width(start, limits);
    if (!limits.low) levels_.require_finite_optimum(cost(found));
    return found;
  }

  // Slides the window over every place where Jensen's inequality leaves room for a lower cost.
  Window best_of_width(Window best) {
    const Quantity width = best.width();
    const double weight = as_real(width) + model_.set_up_weight();
    const double mean_depth = (as_real(width) * (as_real(width - 1) / 2 + model_.set_up_weight()) +
                               model_.set_up_depth()) /
                              weight;
    const double centre = levels_.mean_demand + mean_depth;
    const double room = charge_rates(best);
    const Quantity first = std::max<Quantity>(
        0, costs_.backorder > 0 ? floor_level(centre - room / costs_.backorder) : 0);
    const Quantity last = floor_level(centre + room / costs_.holding) + 1;
    spend(LevelCosts::kWork * as_real(3 * (last - first) + width), kTask);

    long double sum = 0;
    for (Quantity level = first - width + 1; level <= first; ++level) sum += levels_.at(level);
    double least = room;
    for (Window window{first - width, first}; window.high <= last;) {
      const double total = static_cast<double>(sum) + set_up_cost(window.low) - rebate(window);
      if (improves(total / weight, least)) {
        least = total / weight;
        best = window;
      }
      sum += levels_.at(++window.high) - static_cast<long double>(levels_.at(++window.low));
    }
    return best;
  }

 private:
  [[nodiscard]] double charge(const LevelOutcome& outcome) const {
    return costs_.holding * outcome.on_hand + costs_.backorder * outcome.backorders +
           costs_.shortage * model_.demand_rate() * outcome.empty;
  }

  double charge_rates(Window window) {
    const Rates rates = model_.rates(window);
    return costs_.holding * rates.on_hand + costs_.backorder * rates.backorders +
           costs_.shortage * std::max(0.0, rates.shortage);
  }

  double cost(Window window) {
    window = packs_.widen(window);
    return charge_rates(window) + fixed_ / (as_real(window.width()) + model_.set_up_weight());
  }

  double set_up_cost(Quantity low) {
    if (model_.set_up_weight() == 0) return 0;

    const auto [known, added] = set_up_costs_.try_emplace(low);
    if (added) known->second = charge(model_.during_set_up(low));
    return known->second;
  }

  [[nodiscard]] double rebate(Window window) const {
    return costs_.shortage * model_.cycle_rate() * model_.rescued(window);
  }

  Window grow(const WindowLimits& limits) {
    constexpr double kBarred = std::numeric_limits<double>::infinity();
    const Quantity seed = limits.low    ? *limits.low + 1
                          : limits.high ? *limits.high
                                        : levels_.valley();
    Window window{seed - 1, seed};
    // With no backorder cost G is flat from 0 down, and would draw the window on for ever.
    const bool floored = costs_.backorder == 0 && !limits.width;
    if (limits.width) require_room(as_real(*limits.width), kTask);
    for (double total = fixed_ + levels_.at(seed); window.width() != limits.width;) {
      const double below =
          limits.low || (floored && window.low < 0) ? kBarred : levels_.at(window.low);
      const double above = limits.high ? kBarred : levels_.at(window.high + 1);
      const double next = std::min(below, above);
      if (!limits.width && !improves(next, total / as_real(window.width()))) break;
      total += next;
      if (above <= below) {
        ++window.high;
      } else {
        --window.low;
      }
      require_room(as_real(window.width()), kTask);
      work_.spend(3 * LevelCosts::kWork);
    }
    return window;
  }

  // Dinkelbach's method: a window beats the cost c exactly when its numerator, less c times its
  // denominator, is negative, and one pass finds the window where that is least.
  Window best_of_any_width(Window best, const WindowLimits& limits) {
    for (double bound = cost(best);;) {
      const Window rival = limits.high && packs_.bind()
                               ? most_negative_with_top(bound, *limits.high)
                               : most_negative(bound, limits);
      const double rival_cost = cost(rival);
      if (!improves(rival_cost, bound)) return best;
      best = rival;
      bound = rival_cost;
    }
  }

  // A window that could lose a pack at either end would do so if G there were above the bound.
  Window most_negative(double bound, const WindowLimits& limits) {
    const double m = model_.set_up_weight();
    const Quantity smallest = packs_.smallest;
    const Quantity last = limits.high.value_or(
        std::max(levels_.highest(bound) + floor_level((m + model_.set_up_depth()) / (1 + m)) + 1,
                 limits.low.value_or(0) + 1) +
        smallest - 1);
    const Quantity first = limits.low.value_or(std::min(levels_.lowest(bound), last) - smallest);
    require_room(as_real(smallest), kTask);
    spend(2 * LevelCosts::kWork * as_real(last - first), kTask);

    // A window's value is the running sum at its top, plus an opening value at its reorder point.
    constexpr long double kNone = std::numeric_limits<long double>::infinity();
    struct Opening {
      long double value = kNone;
      Quantity low = 0;
    };
    std::vector<Opening> waiting(smallest);        // until a window from there is wide enough
    std::vector<Opening> opened(packs_.multiple);  // the least for each remainder
    long double sum = 0;
    long double least = kNone;
    Window found;
    for (Quantity high = first + 1, slot = 0, remainder = 0; high <= last; ++high) {
      const bool opens = !limits.low || high == first + 1;
      waiting[slot] = {opens ? set_up_cost(high - 1) - rebate({high - 1, last}) - sum : kNone,
                       high - 1};
      if (++slot == smallest) slot = 0;
      if (++remainder == packs_.multiple) remainder = 0;
      Opening& opening = opened[remainder];
      if (waiting[slot].value <= opening.value) opening = waiting[slot];
      sum += levels_.at(high) - bound;
      // A top below 0 is never best unless it is held.
      if (limits.high ? high == last : high >= 0 && sum + opening.value < least) {
        least = sum + opening.value;
        found = {opening.low, high};
      }
    }
    return found;
  }

  // Packs take the position past an order-up-to level that is held.
  Window most_negative_with_top(double bound, Quantity top) {
    const Quantity first = std::min(levels_.lowest(bound), top) - packs_.smallest - packs_.multiple;
    const std::vector<double> costs = levels_.from(first + 1, top + packs_.smallest);
    std::vector<long double> sums(costs.size() + 1);
    for (std::size_t i = 0; i < costs.size(); ++i) sums[i + 1] = sums[i] + (costs[i] - bound);
    long double least = std::numeric_limits<long double>::infinity();
    Window found;
    for (Quantity low = top - 1; low >= first; --low) {
      const Window kept = packs_.widen({low, top});
      const long double value = sums[kept.high - first] - sums[low - first] - rebate(kept);
      if (value >= least) continue;
      least = value;
      found = {low, top};
    }
    return found;
  }

  WindowModel& model_;
  Costs costs_;
  Packs packs_;
  LevelCosts levels_;
  double fixed_;
  std::unordered_map<Quantity, double> set_up_costs_;
  Work work_{kTask};
};

}  // namespace

Search search_windows(WindowModel& model, const Policy& open, const Costs& costs) {
  const PolicyType type = open.type;
  const WindowLimits limits = limits_of(open);
  const Packs packs(open);
  WindowSearch search(model, costs, packs);
  const Window best = search.best(limits);
  Search result{{policy_from(type, best)}};
  if (limits.low || limits.high || limits.width) return result;

  result.table_heading = type == PolicyType::kSS ? "S - s" : "Q";
  const Quantity widest = best.width() + kRowsPastOptimum * packs.multiple;
  for (Quantity width = std::max(packs.smallest, widest - (kMostRows - 1) * packs.multiple);
       width <= widest; width += packs.multiple) {
    const Window row = search.best_of_width({best.high - width, best.high});
    result.table.push_back(
        {std::to_string(width), policy_from(type, row), cost_of(model.rates(row), costs)});
  }
  return result;
}

}  // namespace stockproof::detail
