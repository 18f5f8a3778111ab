#include "stockproof/simulate.hpp"

#include <fmt/format.h>

#include <limits>

#include "blueprint.hpp"
#include "network.hpp"
#include "notes.hpp"
#include "run_scales.hpp"
#include "stockproof/trace.hpp"
#include "totals.hpp"

namespace stockproof {
namespace {

engine::Request request_from(const RunSettings& run) {
  return {run.seed,         run.horizon,   run.warmup,    run.stagger,
          run.replications, run.precision, run.max_events};
}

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

Simulation run_model(const Scenario& scenario, engine::Model model,
                     const engine::Control& control) {
  const std::vector<detail::Blueprint> blueprints = detail::make_blueprints(scenario);
  model.start = [&](std::uint64_t seed, std::uint64_t replication) {
    return detail::start_network(blueprints, seed, replication);
  };
  detail::describe_totals(scenario, model);
  detail::describe_scales(scenario, model);
  const engine::Request request = request_from(scenario.run);
  require_affordable(request, model);

  const engine::Outcome outcome = engine::run_experiment(model, request, control);
  if (outcome.estimates.empty()) {
    throw NoAnswer(outcome.diagnosis.ending == engine::Ending::kInterrupted
                       ? "interrupted during the warm-up, before anything was measured"
                       : "the work limit came before anything was measured; raise run.max_events");
  }
  Simulation simulation{
      .run = outcome.plan, .diagnosis = outcome.diagnosis, .events = outcome.events};
  detail::assign_metrics(scenario, outcome.estimates, simulation);
  simulation.notes = detail::notes_on(simulation);
  return simulation;
}

}  // namespace

Simulation simulate(const Scenario& scenario, const engine::Control& control) {
  return run_model(scenario, {}, control);
}

Simulation detail::simulate_thoroughly(const Scenario& scenario, const engine::Control& control) {
  return run_model(scenario, {.others_leeway = 1}, control);
}

bool trace(const Scenario& scenario, std::uint64_t max_events, const TraceSink& sink) {
  const std::vector<detail::Blueprint> blueprints = detail::make_blueprints(scenario);
  const RunSettings& run = scenario.run;
  const double end =
      run.warmup.value_or(0) + run.horizon.value_or(std::numeric_limits<double>::max());
  return detail::start_network(blueprints, run.seed, 0, &sink)->advance(end, max_events) <
         max_events;
}

}  // namespace stockproof
