#include <fmt/format.h>

#include "stockproof/detail/simulator.hpp"

namespace stockproof::detail {

std::vector<std::string> notes_on(const Simulation& simulation) {
  const engine::Diagnosis& diagnosis = simulation.diagnosis;
  std::vector<std::string> notes;
  if (diagnosis.ending == engine::StopReason::kInterrupted) {
    notes.emplace_back("PARTIAL: the run was interrupted, and these are the estimates so far.");
  }
  if (diagnosis.ending == engine::StopReason::kWorkLimit) {
    notes.push_back(
        fmt::format("The work limit of {} events ended the run{}. Raise run.max_events to go on.",
                    simulation.run.max_events,
                    diagnosis.precision_reached
                        ? ""
                        : fmt::format(" before {} was within {:g}%", name(simulation.target),
                                      100 * simulation.run.precision)));
  }
  if (diagnosis.drifting) {
    notes.emplace_back(
        "Stock or backlog drifted one way through the whole run, and may do so without bound. The "
        "figures describe this stretch of time, not the long run.");
  } else if (!diagnosis.settled) {
    notes.emplace_back(
        "The system had not been seen to settle, so the figures may depend on its starting state.");
  }
  if (!diagnosis.rare_inputs_met) {
    notes.emplace_back(
        "The run was too short to meet the rare large values of an input distribution, so the "
        "intervals may be too narrow.");
  }
  if (diagnosis.from_batches) {
    notes.emplace_back(
        "The intervals come from batches of time within a path, and are too narrow if those are "
        "correlated.");
  }
  if (simulation.metrics.at(Metric::kShortageRate).mean == 0) {
    notes.emplace_back("No shortage was seen. The half-width of 0 does not rule out a rare one.");
  }
  return notes;
}

}  // namespace stockproof::detail
