#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "markov/pipelines.hpp"
#include "solver.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "window/packs.hpp"

namespace stockproof::detail {

/// A single node in which every time is made of exponential phases, as a continuous-time chain.
class MarkovSystem {
 public:
  struct State {
    Quantity net = 0;
    Quantity demand_phase = 0;
    Quantity outage_phase = 0;  ///< those of the uptime, and then of the downtime
    /// The number of the orders outstanding. For a machine, 0 if it is off, and then 1 more than
    /// the phase of the set-up, followed by those of production.
    Quantity supply = 0;
    Quantity left_to_make = 0;  ///< in a machine's batches or packs
    Quantity lost_a_sale = 0;   ///< 1 if so since the last delivery, and cycles are counted
  };
  using Move = std::function<void(double rate, const State& next)>;

  /// With lost sales, counting the short cycles takes more states.
  MarkovSystem(const Node& node, bool counts_cycles);

  static Assumptions assumptions();

  /// One for each phase of the demand.
  [[nodiscard]] std::vector<State> starting_states() const;

  /// Calls `move` for each transition, and returns what accrues per unit of time in the state.
  Rates list_moves(const State& state, const Move& move);

  [[nodiscard]] double bytes() const { return pipelines_.bytes(); }

 private:
  struct Phases {
    dist::PhaseType time;
    std::vector<double> exits;
    [[nodiscard]] Quantity size() const { return std::ssize(exits); }
  };
  static Phases phases_of(const Distribution& time);

  [[nodiscard]] bool is_down(const State& state) const {
    return state.outage_phase >= uptime_.size() && uptime_.size() > 0;
  }
  [[nodiscard]] Quantity order_in(const State& state) const;

  void deliver(double rate, Quantity units, State& next);
  void demand_moves(const State& state);
  void delivery_moves(const State& state);
  void machine_moves(const State& state);
  void outage_moves(const State& state);
  void begin(const Phases& phases, Quantity offset, Quantity State::*field, double rate,
             State next) const;
  [[nodiscard]] double advance(const Phases& phases, Quantity offset, Quantity State::*field,
                               State next) const;
  void release_held(double rate, State next);
  void review(double rate, State next, Quantity lacking);

  const Node& node_;
  MarkovArrivals arrivals_;
  std::vector<Mass> sizes_;
  std::vector<Window> windows_;  // by phase of the demand
  bool has_machine_;
  bool in_batches_;
  bool lost_;
  bool counts_cycles_;
  Packs packs_;
  double decay_;
  Phases lead_time_;
  Phases setup_;
  Phases production_;
  Phases uptime_;
  Phases downtime_;
  Pipelines pipelines_;
  // While a state's moves are listed.
  const Move* move_ = nullptr;
  Rates accrued_;
};

}  // namespace stockproof::detail
