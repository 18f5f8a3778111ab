#pragma once

#include <optional>
#include <string>
#include <vector>

#include "stockproof/detail/history_list.hpp"
#include "stockproof/scenario.hpp"

namespace stockproof::detail {

struct DemandSource {
  DemandProcess start;
  std::optional<double> length;  ///< of a history
  std::vector<std::string> notes;
  std::string fingerprint;  ///< of a history's figures
  std::shared_ptr<const Reading> reading;
  std::vector<std::string> account;                     ///< of how the history was read
  std::shared_ptr<const std::vector<Arrival>> history;  ///< what `start` replays
};

/// Both throw InputError.
Demand replay_of(const History& history, double resolution);
Demand custom_demand(const DemandProcess& process);

bool replays(const Node& node);
/// How each history that the scenario replays was read, in sentences.
std::vector<std::string> replay_account(const Scenario& scenario);
/// The length of the shortest history that the scenario replays.
std::optional<double> replay_length(const Scenario& scenario);

}  // namespace stockproof::detail
