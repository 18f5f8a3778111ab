#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "paired.hpp"
#include "search/grouped_demand.hpp"
#include "search/lumps.hpp"
#include "search/pattern_search.hpp"
#include "stockproof/detail/simulator.hpp"

namespace stockproof::detail {

/// The simulations of one search, and the work that they may take. A unit of work is about a
/// nanosecond, by a fixed estimate for each kind of event, so the same input ends the same way.
/// If the scenario has `run.max_events`, that is the budget and a unit is an event.
class SearchRuns {
 public:
  /// `start` is the scenario under a policy that is close to the best.
  SearchRuns(const Scenario& start, double budget, const engine::Control& control);

  [[nodiscard]] double share_spent() const { return spent_ / budget_; }
  [[nodiscard]] std::uint64_t events() const { return progress_.events(); }
  /// What the search simplifies, such as "customers in groups of about 20", if it does.
  [[nodiscard]] std::optional<std::string> approximation() const;
  /// The search cannot tell levels apart that are closer than this.
  [[nodiscard]] Quantity finest_step() const { return lumps_ ? lumps_->size() : 1; }

  /// Fresh random numbers, on which a policy like `centre` takes about this share of the budget.
  /// There are at least `replications`, however much work that is.
  RunSettings sample(const Scenario& centre, double share, std::uint64_t replications);
  /// The share of the budget that the policy takes on that sample.
  [[nodiscard]] double share_for(const Scenario& policy, const RunSettings& sample) const;

  Score score(const Scenario& candidate, RunSettings sample, const Targets& targets);
  Paired compare(std::vector<Scenario> candidates, const RunSettings& sample);
  /// On a fresh sample of about this share of the budget. Empty if even the least is too much.
  std::optional<Paired> compare_within(const std::vector<Scenario>& candidates, double share);

  /// The winner on random numbers that the search did not use, and beside it the user's policy.
  /// These have a share of the budget of their own.
  void cost_afresh(const Scenario& winner, const Scenario* own, SimulatedOptimum& optimum);

 private:
  /// What is known of a scenario before it is run.
  struct Pace {
    double time_scale = 0;
    double events_per_time = 0;
    double work_per_event = 1;
    bool in_lanes = false;
    double cycle = 0;

    [[nodiscard]] double work_per_time() const { return events_per_time * work_per_event; }
  };

  [[nodiscard]] Scenario approximated(Scenario scenario) const;
  [[nodiscard]] Scenario as_searched(Scenario scenario) const;
  [[nodiscard]] Pace pace_of(const Scenario& scenario, const Simulator& simulator) const;
  [[nodiscard]] Pace pace_of(const Scenario& scenario) const;
  [[nodiscard]] RunSettings final_run(const Pace& pace, double work) const;
  Simulation simulate_winner(Scenario winner, bool may_go_on);
  void find_warmup(const Scenario& start);
  void charge(std::uint64_t events, double work_per_event, std::size_t policies);

  RunSettings settings_;
  double budget_;
  double work_to_set_up_;
  double spent_ = 0;
  ProgressMeter progress_;
  std::optional<GroupedDemand> groups_;
  std::optional<Lumps> lumps_;
  /// The simulator foresees as many expiries as there could be. This share of its events happen.
  std::optional<double> event_share_;
  double resolution_ = 1;
  double warmup_ = 0;
  std::uint64_t samples_ = 0;
};

}  // namespace stockproof::detail
