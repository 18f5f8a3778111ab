// An endless delay at R is no delay at R - 1, so the policies of one Q lie along a single path of
// ever later ordering. Moinzadeh and Zhou's Theorem 2 says that, with a rising failure rate, the
// cost has one minimum along it. That lies within a unit of the best reorder point without delay.
// Their Theorem 1 says that with a constant or falling rate no delay helps.

#include "renewal/delay_search.hpp"

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <map>
#include <vector>

#include "numerics/level_costs.hpp"
#include "numerics/phase_types.hpp"
#include "numerics/work.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "window/packs.hpp"

namespace stockproof::detail {
namespace {

struct Timing {
  Window window;
  double delay = 0;
  double cost = 0;
};

// Quantiles follow the gaps' mass, and even steps cover what they skip.
std::vector<double> delay_grid(const Distribution& gap, int parts) {
  std::vector<double> grid{0, tail_start(gap, 0, 1e-3), tail_start(gap, 0, 1e-10)};
  for (int i = 1; i < parts; ++i) {
    const double share = static_cast<double>(i) / parts;
    grid.push_back(tail_start(gap, 0, share));
    grid.push_back(share * mean(gap));
  }
  std::ranges::sort(grid);
  const auto same = [](double a, double b) { return b - a <= 1e-9 * b; };
  grid.erase(std::unique(grid.begin(), grid.end(), same), grid.end());
  return grid;
}

class DelaySearch {
 public:
  DelaySearch(RenewalModel& model, WindowModel& undelayed, const Policy& open, const Costs& costs,
              bool unimodal)
      : model_(model),
        undelayed_(undelayed),
        open_(open),
        packs_(open),
        costs_(costs),
        unimodal_(unimodal),
        grid_(delay_grid(model.gap(), unimodal ? 3 : 12)) {}

  Timing best(Quantity first_guess) {
    const double batches = open_.order_quantity ? 3 : 25;
    as_first_of(batches * static_cast<double>(grid_.size() + 20), "the search for the delay", [&] {
      const Quantity low = open_.reorder_point.value_or(floor_level(undelayed_.mean_shortfall()));
      at({low, low + first_guess}, grid_[grid_.size() / 2]);
    });
    best_ = best_for(first_guess);
    if (open_.order_quantity) return best_;
    if (open_.reorder_point || !unimodal_ || costs_.backorder == 0) {
      for (const Quantity step : {packs_.multiple, -packs_.multiple}) {
        while (best_.window.width() + step >= packs_.smallest &&
               consider(best_for(best_.window.width() + step))) {
        }
      }
      return best_;
    }
    Quantity widest = first_guess;
    while (cost_less_orders(widest) < best_.cost * (1 - 1e-12)) widest *= 2;
    cost_less_orders(packs_.smallest);
    branch(packs_.smallest, first_guess);
    branch(first_guess, widest);
    return best_;
  }

 private:
  [[nodiscard]] double order_cost(Quantity batch) const {
    return costs_.order * undelayed_.demand_rate() / static_cast<double>(batch);
  }

  bool consider(const Timing& timing) {
    const bool better = improves(timing.cost, best_.cost);
    if (better) best_ = timing;
    return better;
  }

  // This never falls as Q grows: dropping the dearer end of a window cannot raise its average.
  double cost_less_orders(Quantity batch) {
    const auto [known, added] = without_orders_.try_emplace(batch);
    if (added) {
      const Timing timing = best_for(batch);
      consider(timing);
      known->second = timing.cost - order_cost(batch);
    }
    return known->second;
  }

  // Tries the batches strictly between, unless that bound rules them all out.
  void branch(Quantity low, Quantity high) {
    const Quantity step = packs_.multiple;
    if (high - low < 2 * step || cost_less_orders(low) + order_cost(high - step) >= best_.cost)
      return;
    const Quantity middle = low + (high - low) / (2 * step) * step;
    cost_less_orders(middle);
    branch(low, middle);
    branch(middle, high);
  }

  Timing at(Window window, double delay) {
    return {window, delay, cost_of(model_.rates(window, delay).rates, costs_)};
  }

  Timing refine(Window window, double from, double to) {
    constexpr int kBits = 24;
    // Brent's tolerance has an absolute part, so the bracket is scaled to (0, 1).
    const auto cost = [&](double share) { return at(window, from + share * (to - from)).cost; };
    const auto [share, least] = boost::math::tools::brent_find_minima(cost, 0.0, 1.0, kBits);
    return {window, from + share * (to - from), least};
  }

  Timing best_for(Quantity batch) {
    Policy fixed = open_;
    fixed.order_quantity = batch;
    const Window plain = window_of(search_windows(undelayed_, fixed, costs_).policies.front());
    const Quantity reach = open_.reorder_point ? 0 : unimodal_ ? 1 : 2;
    Timing best = at(plain, 0);
    const double plain_cost = best.cost;
    for (Quantity up = std::min<Quantity>(0, 1 - reach); up <= reach; ++up) {
      const Window window{plain.low + up, plain.high + up};
      std::vector<double> costs;
      for (const double delay : grid_) costs.push_back(at(window, delay).cost);
      const std::size_t i = std::ranges::min_element(costs) - costs.begin();
      Timing found =
          refine(window, grid_[i == 0 ? 0 : i - 1], grid_[std::min(i + 1, grid_.size() - 1)]);
      if (costs[i] <= found.cost) found = {window, grid_[i], costs[i]};
      // A gain within the numerical error is no reason to delay.
      const double noise = model_.closed_form() ? 1e-11 : 1e-8;
      if (found.cost < std::min(best.cost, plain_cost * (1 - noise))) best = found;
    }
    return best;
  }

  RenewalModel& model_;
  WindowModel& undelayed_;
  Policy open_;
  Packs packs_;
  Costs costs_;
  bool unimodal_;
  std::vector<double> grid_;
  std::map<Quantity, double> without_orders_;
  Timing best_;
};

}  // namespace

Search search_delay(RenewalModel& model, const Policy& open, const Costs& costs) {
  WindowModel undelayed = model.with_delay(0);
  const Window plain =
      Packs(open).widen(window_of(search_windows(undelayed, open, costs).policies.front()));
  const auto delayed_policy = [&](Window window, double delay) {
    return Policy{.type = PolicyType::kQRT,
                  .reorder_point = window.low,
                  .order_quantity = open.order_quantity.value_or(window.width()),
                  .delay = delay};
  };
  Timing best{plain, 0, cost_of(model.rates(plain, 0).rates, costs)};
  Search search{.table_heading = "ordering",
                .table = {{"at once", delayed_policy(plain, 0), best.cost}}};

  const FailureRate rate = failure_rate(model.gap());
  const bool theorems_apply = costs.shortage == 0;
  const bool useless =
      rate == FailureRate::kConstant || (rate == FailureRate::kDecreasing && theorems_apply);
  if (useless && !open.reorder_point) {
    search.notes.emplace_back("The gaps' failure rate never rises, so no delay helps.");
    search.details.push_back({"delay_saving", 0.0});
  } else {
    const bool unimodal = useless || (rate == FailureRate::kIncreasing && theorems_apply);
    best = DelaySearch(model, undelayed, open, costs, unimodal).best(plain.width());
    search.table.push_back({"best delay", delayed_policy(best.window, best.delay), best.cost});
    const double at_once = search.table.front().cost;
    search.details.push_back({"delay_saving", at_once > best.cost ? 1 - best.cost / at_once : 0});
    const bool every_batch_covered =
        open.order_quantity || (!open.reorder_point && costs.backorder > 0);
    if (!unimodal || !every_batch_covered) {
      search.optimality = Optimality::kLocal;
      search.notes.emplace_back(
          unimodal
              ? "The delay is the best for each Q tried, but only neighbouring Q were tried."
              : "A proof needs a monotone failure rate and no cost per unit short. This is the "
                "best of a refined grid of delays.");
    }
  }
  search.policies = {delayed_policy(best.window, best.delay)};
  return search;
}

}  // namespace stockproof::detail
