// Demand, costs or levels that vary by period, with lost sales or a shelf life. The Markov chain
// has a layer of states for each period, and each layer leads to the next.

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <utility>

#include "numerics/krylov.hpp"
#include "numerics/sparse_chain.hpp"
#include "numerics/state_index.hpp"
#include "numerics/work.hpp"
#include "periodic/policy_states.hpp"
#include "seasonal/schedule_search.hpp"
#include "stockproof/detail/policy_table.hpp"

namespace stockproof::detail {
namespace {

constexpr std::string_view kLayersTask = "the Markov chain";

/// A state is that of PolicyStates, and then whether a sale has been lost since the last delivery.
struct Layer {
  Layer(const PeriodSystem& system, Quantity bound)
      : rules(system, system.node().policy, bound), states(rules.width() + 1) {}

  PolicyStates rules;
  StateIndex states;
  SparseChain moves;         ///< into the next layer
  std::vector<Rates> rates;  ///< with the deliveries that start the next period
  std::vector<double> clipped;
};

class LayeredChain {
 public:
  LayeredChain(const Seasons& seasons, Quantity bound) : seasons_(seasons), bound_(bound) {
    add_layer(0);
    std::vector<Quantity> start = layers_.front().rules.start();
    start.push_back(0);
    layers_.front().states.number_of(start);
  }

  [[nodiscard]] double truncation_error() const { return truncation_error_; }

  // Only two layers are kept at a time.
  Solution over_horizon() {
    std::vector<double> chances{1};
    for (std::size_t period = 0; period < seasons_.count(); ++period) {
      add_layer(period + 1);
      Layer& layer = layers_.front();
      for (const double chance : chances) add_moves(period, layer, layers_.back(), chance > 1e-20);
      add_rates(period, layer, chances);
      chances = carried(layer, layers_.back(), chances);
      bytes_ = 0;
      layers_.pop_front();
    }
    return solution(by_period_.back().on_hand);
  }

  Solution in_long_run() {
    const std::size_t count = seasons_.count();
    for (std::size_t period = 1; period < count; ++period) add_layer(period);
    while (layers_.front().moves.size() < layers_.front().states.size()) {
      for (std::size_t period = 0; period < count; ++period) {
        Layer& layer = layers_[period];
        while (layer.moves.size() < layer.states.size())
          add_moves(period, layer, layers_[(period + 1) % count], true);
      }
    }
    std::vector<double> chances(layers_.front().states.size());
    chances.front() = 1;
    chances = long_run_mean(
        [&](std::vector<double> start) {
          for (std::size_t period = 0; period < count; ++period)
            start = carried(layers_[period], layers_[(period + 1) % count], start);
          return start;
        },
        std::move(chances));
    for (std::size_t period = 0; period < count; ++period) {
      add_rates(period, layers_[period], chances);
      chances = carried(layers_[period], layers_[(period + 1) % count], chances);
    }
    return solution(0);
  }

 private:
  void add_layer(std::size_t period) { layers_.emplace_back(seasons_.system(period), bound_); }

  // For the first state that has none yet.
  void add_moves(std::size_t period, Layer& layer, Layer& next, bool is_notable) {
    const PeriodSystem& system = layer.rules.system();
    const std::span<const Quantity> state = layer.states[layer.moves.size()];
    Rates& rates = layer.rates.emplace_back();
    double& clipped = layer.clipped.emplace_back();
    if (!is_notable) return layer.moves.end_state();
    layer.rules.begin_period(state.first(state.size() - 1), period_);
    const bool arrives_now = system.lead() == 0 && period_.order > 0;
    const bool has_lost = state.back() != 0;
    rates = {.orders = period_.order > 0 ? 1.0 : 0.0,
             .units_ordered = static_cast<double>(period_.order),
             .deliveries = arrives_now ? 1.0 : 0.0,
             .short_deliveries = arrives_now && (has_lost || state.front() < 0) ? 1.0 : 0.0};
    const bool delivers = period_.arriving > 0 && seasons_.has(period + 1);
    rates.deliveries += delivers ? 1 : 0;
    const Quantity net = PeriodSystem::net_of(period_.facing);
    const auto add = [&](double chance, std::span<const Quantity> left, bool lost) {
      if (chance <= 0) return;
      if (delivers && (lost || left.front() < 0)) rates.short_deliveries += chance;
      if (layer.rules.end_period(left, period_)) clipped += chance;
      next_.assign(period_.next.begin(), period_.next.end());
      next_.push_back(lost && !delivers ? 1 : 0);
      layer.moves.append(next.states.number_of(next_), chance);
    };
    // With lost sales, the last outcome stands for every demand that clears the shelf.
    const double loses = system.lost_sales() ? system.chance_above(net) : 0;
    std::size_t outcomes = system.outcomes(net);
    charge(outcomes, state.size());
    rates.add(system.pass_period(period_.facing,
                                 [&](double chance, std::span<const Quantity> left) {
                                   const double lost = --outcomes == 0 ? loses : 0;
                                   add(chance - lost, left, has_lost && !arrives_now);
                                   add(lost, left, true);
                                 }),
              1);
    layer.moves.end_state();
  }

  void charge(std::size_t outcomes, std::size_t width) {
    work_.spend(200 + static_cast<double>(outcomes) *
                          (40 + 3 * static_cast<double>(width) + std::min(100.0, bytes_ / 2e6)));
    bytes_ += static_cast<double>(8 * width + 130 + 12 * outcomes);
    ++states_;
    if (bytes_ < kMostBytes / 2) return;
    throw NoAnswer(fmt::format(
        "the policy reaches more than {:.2g} states, too many to solve in 1 GB; use simulate",
        states_));
  }

  static std::vector<double> carried(const Layer& layer, const Layer& next,
                                     const std::vector<double>& chances) {
    const SparseChain& moves = layer.moves;
    spend(100 + 1.5 * static_cast<double>(moves.other.size()), kLayersTask);
    std::vector<double> later(next.states.size());
    for (std::size_t state = 0; state < chances.size(); ++state) {
      for (std::size_t move = moves.first[state]; move < moves.first[state + 1]; ++move)
        later[moves.other[move]] += chances[state] * moves.weight[move];
    }
    return later;
  }

  void add_rates(std::size_t period, const Layer& layer, const std::vector<double>& chances) {
    Rates& rates = by_period_.emplace_back(Rates{.demand = seasons_.demand(period).mean,
                                                 .reviews = seasons_.reviews(period) ? 1.0 : 0.0});
    for (std::size_t state = 0; state < chances.size(); ++state) {
      rates.add(layer.rates[state], chances[state]);
      truncation_error_ += chances[state] * layer.clipped[state];
    }
    // Deliveries of the initial pipeline may coincide with others.
    if (seasons_.ends() && seasons_.lead() == 0 && !seasons_.node().initial.pipeline.empty())
      rates.deliveries = 0;
  }

  Solution solution(double left_at_end) {
    Solution found = solution_by_period(timetable_of(seasons_.node()).value(),
                                        std::move(by_period_), left_at_end);
    found.details = {{"states", states_}, {"truncation_error", truncation_error_}};
    return found;
  }

  const Seasons& seasons_;
  Quantity bound_;
  std::deque<Layer> layers_;
  std::vector<Rates> by_period_;
  PolicyStates::Period period_;
  std::vector<Quantity> next_;
  double truncation_error_ = 0;
  double states_ = 0;
  double bytes_ = 0;
  Work work_{kLayersTask};
};

Solution evaluate_layers(const Scenario& scenario, bool /*with_distribution*/) {
  constexpr Quantity kNoBound = Quantity{1} << 50U;
  const Node& node = scenario.nodes.front();
  const Seasons seasons(node);
  if (seasons.ends()) return LayeredChain(seasons, kNoBound).over_horizon();
  if (!may_wander(seasons.system(0), node.policy))
    return LayeredChain(seasons, kNoBound).in_long_run();
  Quantity bound = std::abs(initial_position(node)) + std::abs(top_level(node.policy)) +
                   static_cast<Quantity>(seasons.most_demand(0, seasons.count() - 1));
  for (;; bound *= 2) {
    LayeredChain chain(seasons, bound);
    Solution solution = chain.in_long_run();
    if (chain.truncation_error() < 1e-14) return solution;
  }
}

Search search_layers(const Scenario& scenario, std::string_view /*method*/) {
  const Seasons seasons(scenario.nodes.front());
  return search_schedule(seasons, stock_process);
}

}  // namespace

Solver seasonal_chain_solver() {
  Assumptions assumptions = PeriodSystem::assumptions();
  assumptions.supported = assumptions.supported + kAnyTimetable - Features{Feature::kOrderDelay};
  std::erase(assumptions.policies, PolicyType::kQRT);
  assumptions.further = unmet_seasons;
  return {"seasonal-chain", std::move(assumptions), evaluate_layers, search_layers};
}

}  // namespace stockproof::detail
