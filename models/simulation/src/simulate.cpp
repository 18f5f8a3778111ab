#include "stockproof/simulate.hpp"

#include <fmt/format.h>

#include <limits>

#include "kernels/kernel.hpp"
#include "metrics/totals.hpp"
#include "replay.hpp"
#include "run_scales.hpp"
#include "stockproof/detail/demand_source.hpp"
#include "stockproof/trace.hpp"
#include "world/world.hpp"

namespace stockproof {
namespace {

void require_affordable(const engine::Request& request, const engine::Model& model) {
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

Simulation run_model(const Scenario& scenario, bool thoroughly, const engine::Control& control) {
  const detail::Simulator simulator(scenario);
  engine::Model model = simulator.model();
  RunSettings run = detail::run_within_history(scenario);
  if (thoroughly) {
    model.others_leeway = 1;
    // The solvers use the same means of the inputs, and an error there must not cancel out.
    run.control_variates = run.control_variates.value_or(false);
  }
  const engine::Outcome outcome = detail::run_as_set(model, run, control);
  Simulation simulation{.run = outcome.plan,
                        .diagnosis = outcome.diagnosis,
                        .events = outcome.events,
                        .kernel = std::string(simulator.kernel())};
  detail::assign_metrics(scenario, outcome.estimates, simulation);
  simulation.notes = detail::notes_on(simulation);
  if (detail::replay_length(scenario)) detail::describe_replay(scenario, simulation);
  simulation.notes.insert(simulation.notes.end(), scenario.notes.begin(), scenario.notes.end());
  return simulation;
}

}  // namespace

detail::Simulator::Simulator(const Scenario& scenario)
    : network_(std::make_unique<const NetworkModel>(scenario)) {
  describe_totals(scenario, model_);
  describe_scales(scenario, model_);
  if (scenario.run.shortcuts) kernel_ = kernel_for(*network_, features_of(scenario));
  if (kernel_ == nullptr) {
    model_.start = [this](std::uint64_t seed, std::uint64_t replication) {
      return start_general(seed, replication);
    };
  } else if (kernel_->prepare != nullptr) {
    model_.start = kernel_->prepare(*network_);
  } else {
    model_.batching = kernel_->prepare_batches({network_.get()});
    model_.start = engine::detail::paths_from(model_.batching);
  }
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
  return first.kernel_->prepare_batches(networks);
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
  return std::make_unique<World>(*network_, PathKey{seed, replication}, shock, trace);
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
  return run_model(scenario, false, control);
}

Simulation detail::simulate_thoroughly(const Scenario& scenario, const engine::Control& control) {
  return run_model(scenario, true, control);
}

bool trace(const Scenario& scenario, std::uint64_t max_events, const TraceSink& sink) {
  const detail::NetworkModel network(scenario);
  const RunSettings run = detail::run_within_history(scenario);
  const double end =
      run.warmup.value_or(0) + run.horizon.value_or(std::numeric_limits<double>::max());
  return detail::World(network, {run.seed, 0}, std::nullopt, &sink).advance(end, max_events) <
         max_events;
}

}  // namespace stockproof
