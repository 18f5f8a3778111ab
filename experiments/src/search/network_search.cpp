#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "paired.hpp"
#include "search/network_descent.hpp"
#include "search/network_targets.hpp"
#include "search/searches.hpp"
#include "stockproof/detail/checks.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/simulator.hpp"

namespace stockproof::detail {
namespace {

// In units of about a nanosecond.
constexpr double kWorkForGeneralEvent = 150;
constexpr double kWorkForKernelEvent = 50;
// What it takes to set up a node and read its results.
constexpr double kEventsForNode = 300;
// A target is met with 90% confidence.
constexpr double kTargetMargin = 1.28;

// Shares of the whole search's events.
struct NetworkStage {
  double sample;
  double until;
  Quantity fineness;
  StoreLevels::Care care;
  bool scans = false;
};

// Whole levels make the cost of a target jagged, so they come in only near the end.
constexpr std::array<NetworkStage, 4> kNetworkStages{{
    {1.0 / 2000, 0.15, 2, {}},
    {1.0 / 400, 0.40, 8, {}},
    {1.0 / 400, 0.55, 8, {.whole_levels = true}, true},
    {1.0 / 150, 0.70, 16, {.whole_levels = true}},
}};
constexpr NetworkStage kLastNetworkStage{1.0 / 20, 2, 0, {.whole_levels = true}};

class NetworkSearch {
 public:
  NetworkSearch(const Problem& problem, const engine::Control& control)
      : scenario_(problem.scenario),
        min_fill_rate_(problem.options.min_fill_rate),
        moves_(problem.open, problem.by_period),
        levels_(problem.open, moves_, min_fill_rate_),
        trial_(with_policies(problem.open, moves_.shaped(moves_.guess()))),
        progress_(control) {}

  SimulatedOptimum run(double budget) {
    find_scales(budget);
    Assessment best{moves_.guess()};
    bool settled = true;
    for (const NetworkStage& stage : kNetworkStages) {
      begin(stage);
      const auto spent = [&] { return events_ > stage.until * limit_; };
      if ((spent() && std::isfinite(best.cost)) || (stage.scans && !is_jagged())) continue;
      best = std::isfinite(best.cost) ? assess(best.policies, stage.care) : first_assessment();
      NetworkDescent descent(
          moves_, levels_.tree(),
          [&](const std::vector<Policy>& policies) { return assess(policies, stage.care); },
          stage.fineness);
      if (stage.scans) descent.scan_levels(best, spent);
      while (descent.step(best, spent)) {
      }
      if (!stage.care.whole_levels) settled = !spent();
    }
    return report(moves_.shaped(confirmed(best.policies)), settled);
  }

 private:
  [[nodiscard]] bool has_any_target() const {
    return min_fill_rate_ || std::ranges::any_of(scenario_.nodes, has_targets);
  }

  // The jumps of many kinds of store even out.
  [[nodiscard]] bool is_jagged() const {
    return has_any_target() && std::ranges::count(levels_.tree().height, 0) <= 6;
  }

  void find_scales(double budget) {
    const Simulator simulator(trial_);
    const RunSettings& run = scenario_.run;
    event_rate_ = simulator.model().event_rate;
    limit_ = run.max_events ? static_cast<double>(*run.max_events)
                            : budget / (simulator.kernel().empty() ? kWorkForGeneralEvent
                                                                   : kWorkForKernelEvent);
    warmup_ = run.warmup.value_or(run.horizon ? 0 : 2 * simulator.model().time_scale);
    const double least = event_rate_ * (warmup_ + run.horizon.value_or(2 * warmup_));
    if (20 * least <= limit_) return;
    throw NoAnswer(fmt::format(
        "a search by simulation needs about {:.2g} events here, past the limit of {:.2g}; raise "
        "run.max_events",
        20 * least, limit_));
  }

  // Every policy of a stage meets the same random numbers.
  void begin(const NetworkStage& stage) {
    constexpr double kMostPaths = 32;
    RunSettings& run = trial_.run = scenario_.run;
    run.seed = fresh_seed(run.seed, ++stages_);
    run.precision.reset();
    run.max_events = static_cast<std::uint64_t>(4 * limit_);
    run.control_variates = false;
    const double time = stage.sample * limit_ / event_rate_;
    if (run.horizon) {
      run.replications = static_cast<std::uint64_t>(std::max(2.0, time / (warmup_ + *run.horizon)));
      return;
    }
    // Too few paths would give poor intervals, and the batches of one give better.
    const double paths = time > kMostPaths * 16 * warmup_ ? kMostPaths : 1;
    run.replications = static_cast<std::uint64_t>(paths);
    run.warmup = std::max(warmup_, time / paths / 32);
    run.stagger = paths > 1 ? warmup_ : 0;
    run.horizon = std::max(2 * warmup_, time / paths);
  }

  std::optional<Simulation> sample(const std::vector<Policy>& policies) {
    trial_ = with_policies(std::move(trial_), moves_.shaped(policies));
    count(kEventsForNode * static_cast<double>(policies.size()));
    try {
      check_combination(trial_);
      Simulation simulation = simulate_overall(trial_, progress_.control());
      count(static_cast<double>(simulation.events));
      ++tried_;
      return simulation;
    } catch (const InputError&) {
      return std::nullopt;  // it has no steady state, or too much in transit
    }
  }

  void count(double events) {
    events_ += events;
    progress_.count(static_cast<std::uint64_t>(events));
    progress_.set_share_done(std::min(1.0, events_ / limit_));
  }

  Assessment assess(const std::vector<Policy>& policies, const StoreLevels::Care& care) {
    return levels_.assess(policies, care,
                          [this](const std::vector<Policy>& trial) { return sample(trial); });
  }

  Assessment first_assessment() {
    constexpr StoreLevels::Care kFromAfar{.most_runs = 12};
    Assessment best = assess(moves_.guess(), kFromAfar);
    if (const auto own = own_policies(scenario_); own && !varies_in_time(scenario_)) {
      if (Assessment other = assess(*own, kFromAfar); other.cost < best.cost)
        best = std::move(other);
    }
    if (std::isinf(best.cost))
      throw NoAnswer("the search found no policy to start from; give one in the scenario");
    return best;
  }

  // A larger and fresh sample sets the levels.
  std::vector<Policy> confirmed(const std::vector<Policy>& policies) {
    begin(kLastNetworkStage);
    if (!has_any_target()) return assess(policies, kLastNetworkStage.care).policies;
    TargetEdge edge(scenario_, moves_, levels_, min_fill_rate_, kTargetMargin,
                    [this](const std::vector<Policy>& trial) { return sample(trial); });
    return edge.settle(policies, [this] { return events_ > kLastNetworkStage.until * limit_; });
  }

  void note_targets(Simulation& simulation) const {
    const auto check = [&](std::optional<double> target, const Metrics<Estimate>& metrics,
                           Metric metric, const std::string& where) {
      if (!target || metrics.at(metric).mean + metrics.at(metric).half_width >= *target) return;
      simulation.notes.push_back(fmt::format(
          "On fresh random numbers, the {} {} fell short of {:g}.", name(metric), where, *target));
    };
    if (!has_any_target()) return;
    simulation.notes.emplace_back(
        "Each target was met with 90% confidence when the levels were set.");
    check(min_fill_rate_, simulation.metrics, Metric::kFillRate, "of the system");
    for (std::size_t i = 0; i < scenario_.nodes.size(); ++i) {
      const Node& node = scenario_.nodes[i];
      const Metrics<Estimate>& metrics = simulation.nodes[i].metrics;
      check(node.service.fill_rate, metrics, Metric::kFillRate, "at " + in_quotes(node.id));
      check(node.service.cycle_service, metrics, Metric::kCycleService, "at " + in_quotes(node.id));
    }
  }

  SimulatedOptimum report(const std::vector<Policy>& policies, bool settled) {
    Scenario winner = with_policies(scenario_, policies);
    if (!winner.run.horizon) winner.run.max_events = static_cast<std::uint64_t>(limit_ / 5);
    SimulatedOptimum optimum{.policies = policies,
                             .simulation = simulate(winner, progress_.control()),
                             .selected = settled,
                             .policies_tried = tried_};
    progress_.count(optimum.simulation.events);
    optimum.simulation.notes.emplace_back(
        settled ? "No nearby policy did better in the search's samples. One that it did not reach "
                  "could be better."
                : "The work limit ended the search, so a nearby policy may be cheaper. Raise "
                  "run.max_events to go on.");
    note_targets(optimum.simulation);
    if (own_policies(scenario_)) {
      const Paired paired =
          simulate_paired(std::array{scenario_, winner}, winner.run, progress_.control());
      progress_.count(paired.members.front().events);
      optimum.current_cost = paired.members.front().metrics.at(Metric::kCost);
      optimum.saving = paired.cost_gaps[0][1];
    }
    optimum.events = progress_.events();
    return optimum;
  }

  const Scenario& scenario_;
  std::optional<double> min_fill_rate_;
  NetworkMoves moves_;
  StoreLevels levels_;
  Scenario trial_;
  ProgressMeter progress_;
  double limit_ = 0;
  double event_rate_ = 1;
  double warmup_ = 0;
  double events_ = 0;
  std::uint64_t stages_ = 0;
  std::uint64_t tried_ = 0;
};

}  // namespace

SimulatedOptimum search_network_by_simulation(const Problem& problem, double budget,
                                              const engine::Control& control) {
  const std::vector<Node>& nodes = problem.open.nodes;
  if (!own_policies(problem.open)) {
    require_opposing_costs(
        problem.open, problem.options.min_fill_rate || std::ranges::any_of(nodes, has_targets));
  }
  return NetworkSearch(problem, control).run(budget);
}

}  // namespace stockproof::detail
