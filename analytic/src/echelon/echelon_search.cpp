#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <cmath>

#include "echelon/two_echelon.hpp"
#include "numerics/level_costs.hpp"

namespace stockproof::detail {
namespace {

struct EchelonPolicy {
  Quantity reorder_batches = 0;
  double delay = 0;
  Window retailer;
  EchelonCosts costs;
};

class EchelonSearch {
 public:
  EchelonSearch(const TwoEchelon& model, bool decentralized)
      : model_(model), decentralized_(decentralized), supplier_(model.supplier().policy) {
    const std::optional<Quantity> held = limits_of(supplier_).low;
    const Quantity batch = model.retailers().batch;
    if (held && *held % batch != 0) {
      throw NoAnswer(
          "the search needs a supplier's reorder point that is a multiple of the retailers' order "
          "quantity");
    }
    if (held) held_ = *held / batch;
    const Costs& costs = model.supplier().costs;
    if (!held) LevelCosts{.holding = costs.holding}.require_holding_cost();
    if (!held && decentralized && costs.backorder + costs.shortage == 0) {
      throw NoFiniteOptimum("with no backorder cost, a supplier on its own would never order");
    }
  }

  // The reorder points run from minus one order up to where no retailer waits.
  EchelonPolicy best_with(double delay) {
    if (held_) return at(*held_, delay);
    constexpr Quantity kMostSwept = 300;
    const Quantity lowest = -model_.batches();
    const Quantity typical =
        floor_level(model_.retailers().order_rate() * model_.supplier_lead_time());
    EchelonPolicy best = at(std::max(lowest, typical - model_.batches() / 2), delay);
    for (const Quantity direction : {1, -1}) {
      for (Quantity stride = 1; stride > 0;) {
        const Quantity next = std::max(lowest, best.reorder_batches + direction * stride);
        stride = consider(at(next, delay), best) ? 2 * stride : stride / 2;
      }
    }
    for (Quantity level = lowest; typical - lowest < kMostSwept; ++level) {
      const EchelonPolicy trial = at(level, delay);
      consider(trial, best);
      if (level > best.reorder_batches &&
          model_.service(level, delay).wait * model_.retailers().order_rate() < 1e-13)
        break;
    }
    return best;
  }

  // A delay leads from one reorder point to the one below, so only those near the best are refined.
  EchelonPolicy best_delayed(const EchelonPolicy& prompt) {
    constexpr int kSteps = 10;
    const double gap = 1 / model_.retailers().order_rate();
    const double longest = time_for_orders(model_.retailers(), 1);
    const auto delay_at = [&](double share) {
      return std::min(longest, gap * share / (1 - share + 1e-12));
    };
    EchelonPolicy best = prompt;
    const Quantity reach = held_ ? 0 : decentralized_ ? 1 : 2;
    for (Quantity up = std::min<Quantity>(0, 1 - reach); up <= reach; ++up) {
      const Quantity level = prompt.reorder_batches + up;
      const auto cost = [&](double share) { return objective(at(level, delay_at(share))); };
      std::vector<double> costs;
      for (int step = 0; step <= kSteps; ++step)
        costs.push_back(cost(static_cast<double>(step) / kSteps));
      const auto least = static_cast<double>(std::ranges::min_element(costs) - costs.begin());
      const double share =
          boost::math::tools::brent_find_minima(cost, std::max(0.0, least - 1) / kSteps,
                                                std::min(1.0, (least + 1) / kSteps), 24)
              .first;
      const EchelonPolicy found = at(level, delay_at(share));
      // A gain within rounding is no reason to delay.
      if (objective(found) < objective(prompt) * (1 - 1e-9)) consider(found, best);
    }
    return best;
  }

 private:
  [[nodiscard]] double objective(const EchelonPolicy& arrangement) const {
    return decentralized_ ? arrangement.costs.supplier : arrangement.costs.system();
  }

  bool consider(const EchelonPolicy& trial, EchelonPolicy& best) const {
    const bool better = improves(objective(trial), objective(best));
    if (better) best = trial;
    return better;
  }

  // The retailers' best answer serves both them and the system.
  [[nodiscard]] EchelonPolicy at(Quantity reorder_batches, double delay) const {
    TwoEchelon::Service service = model_.service(reorder_batches, delay);
    const Node& retailer = model_.retailer();
    const Window window = window_of(
        search_windows(service.retailer, retailer.policy, retailer.costs).policies.front());
    return {reorder_batches,
            delay,
            window,
            {cost_of(service.supplier, model_.supplier().costs),
             static_cast<double>(retailer.count) *
                 cost_of(service.retailer.rates(window), retailer.costs)}};
  }

  const TwoEchelon& model_;
  bool decentralized_;
  const Policy& supplier_;
  std::optional<Quantity> held_;
};

}  // namespace

std::vector<Detail> effect_of_delay(const EchelonCosts& prompt, const EchelonCosts& delayed,
                                    const Node& supplier) {
  const auto copies = static_cast<double>(supplier.count);
  std::vector<Detail> details;
  const auto add = [&](const std::string& party, double before, double after) {
    details.push_back({party + "_cost_without_delay", copies * before});
    details.push_back({party + "_cost_with_delay", copies * after});
    details.push_back({party + "_change", after == before ? 0 : after / before - 1});
  };
  add("supplier", prompt.supplier, delayed.supplier);
  add("retailers", prompt.retailers, delayed.retailers);
  add("system", prompt.system(), delayed.system());
  return details;
}

Search search_whole_batches(const TwoEchelon& model, bool decentralized) {
  const Policy& open = model.supplier().policy;
  EchelonSearch search(model, decentralized);
  const EchelonPolicy prompt = search.best_with(0);
  const EchelonPolicy delayed =
      open.delay ? search.best_with(*open.delay) : search.best_delayed(prompt);
  const bool may_delay = open.type == PolicyType::kQRT;
  const EchelonPolicy& chosen = may_delay ? delayed : prompt;

  const Quantity batch = model.retailers().batch;
  Search result{
      .policies =
          std::vector<Policy>(2, policy_from(model.retailer().policy.type, chosen.retailer)),
      .optimality = Optimality::kLocal,
      .details = effect_of_delay(prompt.costs, delayed.costs, model.supplier()),
      .notes = {"The order quantities are held, and the supplier's reorder point is a whole "
                "number of the retailers' batches."}};
  Policy& supplier = result.policies[model.supplier_index()];
  supplier = policy_from(open.type, {chosen.reorder_batches * batch,
                                     (chosen.reorder_batches + model.batches()) * batch});
  if (may_delay) supplier.delay = chosen.delay;
  if (decentralized) {
    result.optimality = Optimality::kHeuristic;
    result.notes.emplace_back(
        "The supplier minimises its own cost and the retailers answer, which need not be best for "
        "the system.");
  }
  return result;
}

}  // namespace stockproof::detail
