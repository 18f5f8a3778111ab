#include "search/search_runs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "search/simulation_work.hpp"
#include "stockproof/detail/cost_rates.hpp"
#include "stockproof/detail/resolution.hpp"
#include "stockproof/detail/timetable.hpp"
#include "stockproof/detail/tree.hpp"

namespace stockproof::detail {
namespace {

constexpr double kWorkToSetUp = 4e4;
constexpr double kWorkForPeriod = 3e3;
constexpr double kEventsToSetUp = 1000;
constexpr double kFinalShare = 0.2;
constexpr double kMostShare = 1.8;  // for the search and the winner's figures together
constexpr double kRoughestShare = 0.01;
constexpr double kTooRough = 1.1;  // an approximate figure is then of more use
constexpr std::uint64_t kLanesInBatch = 8;
// The time scales that a run takes when it finds its own warm-up, and when it is given the least.
constexpr double kScalesInAutomaticRun = 600;
constexpr double kScalesInShortestRun = 64;

double power_of_two_above(double time) {
  return std::exp2(std::ceil(std::log2(time)));
}

double length_of(const RunSettings& run) {
  return run.warmup.value_or(0) + run.stagger.value_or(0) + run.horizon.value();
}

// It is above 1 if the cost is too rough to quote.
double roughness(const Simulation& simulation) {
  const Estimate& cost = simulation.metrics.at(Metric::kCost);
  return cost.half_width / (kRoughestShare * std::abs(cost.mean));
}

std::uint64_t whole_events(double events) {
  return static_cast<std::uint64_t>(std::clamp(events, 1000.0, 1e18));
}

}  // namespace

SearchRuns::SearchRuns(const Scenario& start, double budget, const engine::Control& control)
    : settings_(start.run),
      budget_(start.run.max_events ? static_cast<double>(*start.run.max_events) : budget),
      work_to_set_up_(
          kWorkToSetUp +
          kWorkForPeriod *
              static_cast<double>(timetable_of(start.nodes).value_or(Timetable{1, 0}).count)),
      progress_(control) {
  // A horizon may be short enough for each customer to count.
  if (settings_.horizon) return;
  const Node& node = start.nodes.front();
  if (start.nodes.size() == 1) lumps_ = Lumps::of(node);
  if (start.nodes.size() == 1 && !lumps_) {
    groups_ = GroupedDemand::of(
        node, has_targets(node) ? GroupedDemand::Use::kCosting : GroupedDemand::Use::kRanking);
  }
  resolution_ = node.resolution;
  find_warmup(as_searched(start));
}

std::optional<std::string> SearchRuns::approximation() const {
  if (lumps_) return "stock in lumps of " + units_text(lumps_->size(), resolution_);
  if (!groups_) return std::nullopt;
  return fmt::format("customers in groups of about {:.0f}", groups_->customers_in_group());
}

Scenario SearchRuns::approximated(Scenario scenario) const {
  if (lumps_) return lumps_->applied_to(std::move(scenario));
  return groups_ ? groups_->applied_to(std::move(scenario)) : std::move(scenario);
}

// A single node's copies are independent, so one stands for them all.
Scenario SearchRuns::as_searched(Scenario scenario) const {
  if (Node& node = scenario.nodes.front(); scenario.nodes.size() == 1) {
    const auto copies = static_cast<double>(std::exchange(node.count, 1));
    scale_costs(node, copies, copies);
  }
  return approximated(std::move(scenario));
}

SearchRuns::Pace SearchRuns::pace_of(const Scenario& scenario, const Simulator& simulator) const {
  return {simulator.model().time_scale, simulator.model().event_rate * event_share_.value_or(1),
          settings_.max_events ? 1 : work_per_event(scenario, simulator) / event_share_.value_or(1),
          simulator.model().batching.size >= kLanesInBatch, simulator.model().cycle};
}

SearchRuns::Pace SearchRuns::pace_of(const Scenario& scenario) const {
  return pace_of(scenario, Simulator(scenario));
}

void SearchRuns::charge(std::uint64_t events, double work_per_event, std::size_t policies) {
  spent_ +=
      static_cast<double>(events) * work_per_event +
      static_cast<double>(policies) * (settings_.max_events ? kEventsToSetUp : work_to_set_up_);
  progress_.set_share_done(share_spent() / (1 + kFinalShare));
  progress_.count(events);
}

void SearchRuns::find_warmup(const Scenario& start) {
  warmup_ = settings_.warmup.value_or(0);
  const Pace pace = pace_of(start);
  // A system near its capacity asks for more than a search can give every policy.
  const double longest = budget_ / 4000 / pace.work_per_time();
  if (settings_.warmup || longest < 4 * pace.time_scale) return;
  const RunSettings run{.seed = fresh_seed(settings_.seed, 0),
                        .precision = 0.2,
                        .max_events = whole_events(budget_ / 32 / pace.work_per_event),
                        .shortcuts = settings_.shortcuts};
  const Simulator simulator(start);
  engine::Model model = simulator.model();
  model.others_leeway = HUGE_VAL;
  const engine::Outcome rough = run_as_set(model, run, progress_.control());
  charge(rough.events, pace.work_per_event, 1);
  warmup_ = std::min(rough.plan.warmup, longest);
}

RunSettings SearchRuns::sample(const Scenario& centre, double share, std::uint64_t replications) {
  const Pace pace = pace_of(as_searched(centre));
  const double time = share * budget_ / pace.work_per_time();
  RunSettings run = settings_;
  run.seed = fresh_seed(run.seed, ++samples_);
  run.precision.reset();
  run.max_events = whole_events(HUGE_VAL);
  if (run.horizon) {
    const double each = std::max(length_of(run), 200 / pace.events_per_time);
    run.replications = std::max(replications, static_cast<std::uint64_t>(time / each));
    return run;
  }
  // Where there is time to spare, policies with longer cycles get the same stretch of it.
  const double roomy = std::min(16 * pace.time_scale, time / 512);
  run.stagger = power_of_two_above(std::max(roomy, pace.time_scale));
  run.warmup = std::max({warmup_, *run.stagger, 2 * pace.time_scale});
  const double overhead = *run.warmup + *run.stagger;
  if (pace.in_lanes || time > 8 * kLanesInBatch * overhead)
    replications = std::max(replications, kLanesInBatch);
  run.replications = replications;
  run.horizon = std::max(overhead, time / static_cast<double>(replications) - overhead);
  return run;
}

double SearchRuns::share_for(const Scenario& policy, const RunSettings& sample) const {
  return static_cast<double>(sample.replications.value()) * length_of(sample) *
         pace_of(as_searched(policy)).work_per_time() / budget_;
}

Score SearchRuns::score(const Scenario& candidate, RunSettings sample, const Targets& targets) try {
  const Scenario searched = as_searched(candidate);
  const Simulator simulator(searched);
  const Pace pace = pace_of(searched, simulator);
  const double usual_length = length_of(sample);
  if (!settings_.horizon && pace.time_scale > *sample.warmup) {
    sample.warmup = sample.stagger = power_of_two_above(2 * pace.time_scale);
    sample.horizon = std::max(*sample.horizon, *sample.warmup);
  }
  const double share = static_cast<double>(sample.replications.value()) * length_of(sample) *
                       pace.work_per_time() / budget_;
  if (share > 0.1 && length_of(sample) > 2 * usual_length) return {};
  sample.control_variates = false;  // their slopes would differ from one policy to the next
  const engine::Outcome outcome = run_as_set(simulator.model(), sample, progress_.control());
  charge(outcome.events, pace.work_per_event, 1);
  if (!event_share_ && features_of(searched).has(Feature::kRandomLife)) {
    event_share_ = std::clamp(
        static_cast<double>(outcome.events) * pace.work_per_event / (share * budget_), 0.05, 1.0);
  }
  const auto estimate = [&](Metric metric) {
    return outcome.estimates[static_cast<std::size_t>(metric)];
  };
  Score found{.cost = estimate(Metric::kCost).mean,
              .noise = estimate(Metric::kCost).standard_error};
  for (const auto& [metric, least] : targets) {
    found.service.push_back(estimate(metric).mean);
    found.margin_noise =
        std::max(found.margin_noise, estimate(metric).standard_error / (1 - least));
  }
  return found;
} catch (const InputError&) {
  return {};  // it has too much in transit
}

Paired SearchRuns::compare(std::vector<Scenario> candidates, const RunSettings& sample) {
  for (Scenario& candidate : candidates) candidate = as_searched(std::move(candidate));
  Paired paired = simulate_paired(candidates, sample, progress_.control());
  charge(paired.members.front().events, pace_of(candidates.front()).work_per_event,
         candidates.size());
  return paired;
}

std::optional<Paired> SearchRuns::compare_within(const std::vector<Scenario>& candidates,
                                                 double share) {
  constexpr std::uint64_t kReplications = 32;
  constexpr std::uint64_t kFewestReplications = 8;
  constexpr double kLeeway = 0.02;
  const Scenario& centre = candidates.front();
  const auto count = static_cast<double>(candidates.size());
  RunSettings run = sample(centre, share / count, kReplications);
  if (count * share_for(centre, run) > 1.5 * share)
    run = sample(centre, share / count, kFewestReplications);
  if (count * share_for(centre, run) > 1 + kLeeway - share_spent()) return std::nullopt;
  return compare(candidates, run);
}

RunSettings SearchRuns::final_run(const Pace& pace, double work) const {
  constexpr std::uint64_t kReplications = 16;
  RunSettings run = settings_;
  if (run.horizon || run.max_events) return run;
  const double time = work / pace.work_per_time();
  if (time >= kScalesInAutomaticRun * pace.time_scale) {
    run.max_events = whole_events(work / pace.work_per_event);
    return run;
  }
  run.stagger = run.stagger.value_or(pace.time_scale);
  run.warmup = run.warmup.value_or(std::max(warmup_, 2 * pace.time_scale));
  run.replications = run.replications.value_or(kReplications);
  run.horizon = std::max(
      pace.time_scale, time / static_cast<double>(*run.replications) - *run.warmup - *run.stagger);
  for (std::optional<double>* length : {&run.warmup, &run.horizon}) {
    if (pace.cycle > 0) *length = pace.cycle * std::ceil(length->value() / pace.cycle);
  }
  return run;
}

Simulation SearchRuns::simulate_winner(Scenario winner, bool may_go_on) {
  const Pace pace = pace_of(winner);
  const auto run_for = [&](double work) {
    winner.run = final_run(pace, work);
    Simulation simulation = simulate(winner, progress_.control());
    progress_.count(simulation.events);
    spent_ += work;
    return simulation;
  };
  const double work = kFinalShare * budget_;
  Simulation simulation = run_for(work);
  if (settings_.horizon || settings_.max_events) return simulation;
  // A cost that is too rough to quote gets a longer run, if one of bearable length would do.
  const double wanted = work * std::pow(roughness(simulation) / 0.75, 2);
  const double bearable = (kMostShare - share_spent()) * budget_;
  if (wanted > 1.2 * work && (may_go_on || wanted < 1.5 * bearable) && bearable > 2 * work)
    simulation = run_for(std::min(wanted, bearable));
  // The limit was not the user's, so a run that is good enough has not fallen short.
  engine::Diagnosis& diagnosis = simulation.diagnosis;
  if (diagnosis.ending == engine::StopReason::kWorkLimit && diagnosis.settled &&
      !settings_.precision && roughness(simulation) <= 1) {
    diagnosis.ending = engine::StopReason::kComplete;
    diagnosis.precision_reached = true;
    simulation.run.precision = kRoughestShare;
    simulation.notes = notes_on(simulation);
    simulation.notes.insert(simulation.notes.end(), winner.notes.begin(), winner.notes.end());
  }
  return simulation;
}

void SearchRuns::cost_afresh(const Scenario& winner, const Scenario* own,
                             SimulatedOptimum& optimum) {
  const double work = kFinalShare * budget_;
  const Pace real = pace_of(winner);
  if (groups_ && std::holds_alternative<MarkovArrivals>(winner.nodes.front().demand.arrivals))
    groups_ = GroupedDemand::of(winner.nodes.front(), GroupedDemand::Use::kCosting);
  const bool may_approximate = approximation() && !settings_.max_events;
  if (!may_approximate || work >= kScalesInShortestRun * real.time_scale * real.work_per_time()) {
    optimum.simulation = simulate_winner(winner, false);
    optimum.approximate = may_approximate && roughness(optimum.simulation) > kTooRough;
  } else {
    optimum.approximate = true;
  }
  const auto as_costed = [&](const Scenario& one) {
    return optimum.approximate ? approximated(one) : one;
  };
  const Scenario costed = as_costed(winner);
  const Pace pace = pace_of(costed);
  if (optimum.approximate) {
    optimum.simulation = simulate_winner(costed, true);
    if (groups_) groups_->correct(winner.nodes.front(), optimum.simulation);
  }
  if (own == nullptr) return;
  const std::array both{as_costed(*own), costed};
  Pace joint = pace_of(both.front());
  joint.work_per_event = (joint.work_per_time() + pace.work_per_time()) /
                         (joint.events_per_time + pace.events_per_time);
  joint.events_per_time += pace.events_per_time;
  joint.time_scale = std::max(joint.time_scale, pace.time_scale);
  const Paired paired = simulate_paired(both, final_run(joint, work), progress_.control());
  progress_.count(paired.members.front().events);
  optimum.current_cost = paired.members.front().metrics.at(Metric::kCost);
  optimum.saving = paired.cost_gaps[0][1];
}

}  // namespace stockproof::detail
