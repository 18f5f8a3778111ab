#include "stockproof/simulate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "kernels/kernel.hpp"
#include "metrics/period_totals.hpp"
#include "metrics/totals.hpp"
#include "replay.hpp"
#include "run_scales.hpp"
#include "stockproof/detail/demand_source.hpp"
#include "stockproof/trace.hpp"
#include "world/world_batch.hpp"

namespace stockproof {
namespace {

constexpr std::size_t kPilotPathsForPolicy = 32;

void require_affordable(const engine::Request& request, const engine::Model& model) {
  if (model.finite_horizon > 0) {
    const double events = static_cast<double>(request.replications.value_or(1)) * model.event_rate *
                          model.finite_horizon;
    const double limit = static_cast<double>(
        request.max_events.value_or(request.replications ? 100'000'000'000 : 1'000'000'000));
    if (events <= limit) return;
    throw InputError("planning_horizon",
                     fmt::format("would take about {:.3g} events, past the limit of {:g}; raise "
                                 "run.max_events",
                                 events, limit));
  }
  if (!request.horizon) return;
  const engine::Plan plan = engine::initial_plan(request);
  const double events = static_cast<double>(plan.replications) * model.event_rate *
                        (plan.warmup + plan.stagger + plan.horizon);
  if (events <= static_cast<double>(plan.max_events)) return;
  throw InputError("run.horizon",
                   fmt::format("{} replications would take about {:.3g} events, past the limit of "
                               "{:g}; shorten the run or raise run.max_events",
                               plan.replications, events, static_cast<double>(plan.max_events)));
}

enum class Care { kOverall, kUsual, kThorough };

Simulation run_model(const Scenario& scenario, Care care, const engine::Control& control) {
  const detail::Simulator simulator(scenario, care != Care::kOverall);
  engine::Model model = simulator.model();
  RunSettings run = detail::run_within_history(scenario);
  if (care == Care::kThorough) {
    model.others_leeway = 1;
    // The solvers use the same means of the inputs, and an error there must not cancel out.
    run.control_variates = run.control_variates.value_or(false);
  }
  const engine::Outcome outcome = detail::run_as_set(model, run, control);
  Simulation simulation{.run = outcome.plan,
                        .diagnosis = outcome.diagnosis,
                        .events = outcome.events,
                        .kernel = std::string(simulator.kernel())};
  simulator.assign(outcome.estimates, simulation);
  simulation.notes = detail::notes_on(simulation);
  if (const auto differs =
          [](std::optional<double> given, double used) {
            return std::abs(given.value_or(used) - used) > 1e-9 * used;
          };
      model.cycle > 0 && outcome.diagnosis.ending == engine::StopReason::kComplete &&
      (differs(run.horizon, outcome.plan.horizon) || differs(run.warmup, outcome.plan.warmup))) {
    simulation.notes.push_back(fmt::format(
        "The warm-up and the horizon were rounded up to whole cycles of {:g}.", model.cycle));
  }
  if (detail::replay_length(scenario)) detail::describe_replay(scenario, simulation);
  simulation.notes.insert(simulation.notes.end(), scenario.notes.begin(), scenario.notes.end());
  return simulation;
}

}  // namespace

detail::Simulator::Simulator(const Scenario& scenario, bool by_period)
    : scenario_(&scenario), network_(std::make_unique<const NetworkModel>(scenario, by_period)) {
  constexpr std::size_t kMostPointsInBatch = 1U << 16U;
  describe_totals(scenario, model_);
  describe_period_totals(*network_, model_);
  describe_scales(scenario, model_);
  const Features features = features_of(scenario);
  has_batched_reviews_ = features.has(Feature::kBatchedReviews);
  if (has_batched_reviews_) {
    general_batch_size_ =
        std::clamp<std::size_t>(kMostPointsInBatch / network_->places.size(), 1, kPathsForPolicy);
  }
  if (scenario.run.shortcuts) kernel_ = kernel_for(*network_, features);
  if (kernel_ != nullptr && kernel_->prepare != nullptr) {
    model_.start = kernel_->prepare(*network_);
    return;
  }
  if (kernel_ != nullptr) {
    model_.batching = kernel_->prepare_batches({network_.get()});
  } else {
    model_.batching = {
        general_batch_size_, [this](std::uint64_t seed, std::uint64_t first, std::size_t count) {
          return start_general_batch(seed, first, std::vector<std::optional<Shock>>(count));
        }};
  }
  model_.batching.pilot_paths = std::min(general_batch_size_, kPilotPathsForPolicy);
  model_.start = [this](std::uint64_t seed, std::uint64_t replication) {
    return as_replication(model_.batching.start(seed, replication, 1));
  };
}

engine::detail::Batching detail::Simulator::share_demands(
    std::span<const Simulator* const> simulators) {
  const Simulator& first = *simulators.front();
  std::vector<const NetworkModel*> networks;
  for (const Simulator* simulator : simulators) {
    if (simulator->kernel_ == nullptr || simulator->kernel_->prepare_batches == nullptr ||
        simulator->kernel_ != first.kernel_ ||
        simulator->model_.batching.size != first.model_.batching.size)
      return {};
    networks.push_back(simulator->network_.get());
  }
  engine::detail::Batching batching = first.kernel_->prepare_batches(networks);
  batching.pilot_paths = first.model_.batching.pilot_paths;
  return batching;
}

void detail::Simulator::assign(std::span<const Estimate> estimates, Simulation& simulation) const {
  assign_metrics(*scenario_, estimates, simulation);
  assign_period_metrics(*network_, estimates, simulation);
}

std::string_view detail::Simulator::kernel() const {
  return kernel_ != nullptr ? kernel_->name : "";
}

detail::Simulator::~Simulator() = default;

std::unique_ptr<engine::Replication> detail::Simulator::start(std::uint64_t seed,
                                                              std::uint64_t replication) const {
  return model_.start(seed, replication);
}

std::unique_ptr<engine::Replication> detail::Simulator::start_general(
    std::uint64_t seed, std::uint64_t replication, const std::optional<Shock>& shock,
    const TraceSink* trace) const {
  return as_replication(start_general_batch(seed, replication, {&shock, 1}, trace));
}

std::unique_ptr<engine::detail::ReplicationBatch> detail::Simulator::start_general_batch(
    std::uint64_t seed, std::uint64_t first, std::span<const std::optional<Shock>> shocks,
    const TraceSink* trace) const {
  constexpr double kEventsInStride = 256;
  const PathKey key{seed, first};
  if (!has_batched_reviews_)
    return engine::detail::as_batch(std::make_unique<World>(*network_, key, shocks.front(), trace));
  return std::make_unique<WorldBatch>(*network_, key, shocks, trace,
                                      kEventsInStride / model_.event_rate);
}

engine::Outcome detail::run_as_set(const engine::Model& model, const RunSettings& run,
                                   const engine::Control& control) {
  const engine::Request request{run.seed,       run.horizon,         run.warmup,
                                run.stagger,    run.replications,    run.precision,
                                run.max_events, run.control_variates};
  require_affordable(request, model);
  engine::Outcome outcome = engine::run_experiment(model, request, control);
  if (outcome.estimates.empty()) {
    throw NoAnswer(outcome.diagnosis.ending == engine::StopReason::kInterrupted
                       ? "interrupted during the warm-up, before anything was measured"
                       : "the work limit came before anything was measured; raise run.max_events");
  }
  return outcome;
}

Simulation simulate(const Scenario& scenario, const engine::Control& control) {
  return run_model(scenario, Care::kUsual, control);
}

Simulation detail::simulate_overall(const Scenario& scenario, const engine::Control& control) {
  return run_model(scenario, Care::kOverall, control);
}

Simulation detail::simulate_thoroughly(const Scenario& scenario, const engine::Control& control) {
  return run_model(scenario, Care::kThorough, control);
}

bool trace(const Scenario& scenario, std::uint64_t max_events, const TraceSink& sink) {
  const detail::NetworkModel network(scenario);
  const RunSettings run = detail::run_within_history(scenario);
  const double end =
      run.warmup.value_or(0) + run.horizon.value_or(std::numeric_limits<double>::max());
  if (detail::features_of(scenario).has(detail::Feature::kBatchedReviews)) {
    const detail::Simulator simulator(scenario);
    return simulator.start_general(run.seed, 0, {}, &sink)->advance(end, max_events) < max_events;
  }
  return detail::World(network, {run.seed, 0}, std::nullopt, &sink).advance(end, max_events) <
         max_events;
}

}  // namespace stockproof
