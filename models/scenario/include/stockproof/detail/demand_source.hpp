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
  std::optional<StartDate> start_date;                  ///< of the replay's time 0

  /// Sets `history` and `start`.
  void replay(std::vector<Arrival> arrivals);
};

/// Both throw InputError. A replay that `keeps_dates` skips no time, so that schedules stay aligned
/// with it.
Demand replay_of(History history, double resolution, bool keeps_dates = false);
Demand custom_demand(const DemandProcess& process);

bool replays(const Node& node);
/// How each history that the scenario replays was read, in sentences.
std::vector<std::string> replay_account(const Scenario& scenario);
/// The length of the shortest history that the scenario replays.
std::optional<double> replay_length(const Scenario& scenario);

}  // namespace stockproof::detail
