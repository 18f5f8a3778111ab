#pragma once

#include <functional>
#include <vector>

#include "plan/ordering.hpp"
#include "stockproof/detail/plan.hpp"

namespace stockproof::detail {

/// The forecast that is made in a period of the holdout, which is asked for in order of time.
struct HoldoutForecasts {
  std::function<const Forecast&(std::size_t time, std::size_t periods)> at;
  std::function<bool()> has_sold;
};

struct HoldoutRun {
  std::vector<Quantity> orders;
  std::vector<Quantity> stock;  ///< just before each period's demand
  HoldoutFigures figures;
  bool failed = false;
};

/// Replays the demands on the simulator, with the plan's orders and then with the user's own
/// policy. The first of them comes `periods_ago` before today.
HoldoutRun replay_holdout(const ItemSetting& setting, const std::vector<Quantity>& demands,
                          std::size_t periods_ago, const HoldoutForecasts& forecasts,
                          SearchedLevels& searched, std::uint64_t item);

}  // namespace stockproof::detail
