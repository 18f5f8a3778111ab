#pragma once

// From a history to today's orders. docs/how-to/plan.md describes it for users.

#include <cmath>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "stockproof/detail/history_list.hpp"
#include "stockproof/engine/experiment.hpp"
#include "stockproof/scenario_document.hpp"

namespace stockproof::detail {

struct PlanOptions {
  std::optional<double> holdout;  ///< the last periods, to be replayed
  std::filesystem::path items;    ///< a table of what differs by item
  std::string decimal;            ///< of that table, as of the history
  std::string encoding;
  bool has_every_item = true;  ///< of the history's file, so that one in the table alone is a fault
  bool keeps_paths = false;    ///< for a report
  /// Is told the items done and their total, from one thread at a time.
  std::function<void(std::uint64_t, std::uint64_t)> on_progress;
};

/// How some orders did. A figure that does not apply is NaN.
struct Performance {
  double cost = NAN;  ///< for each period
  double fill_rate = NAN;
};

/// The figures leave out the first lead time, which no order could reach.
struct HoldoutFigures {
  double periods = 0;
  double demand = 0;
  Performance delivered;
  Performance promised;
  Performance half_width;  ///< of the promise, if it was simulated
  Performance current;     ///< of the scenario's own policy, if it is complete
};

/// Today's stock and order, in the user's unit.
struct OrderFigures {
  double order = NAN;
  double on_hand = NAN;
  double on_order = NAN;
  double reorder_point = NAN;
  double order_up_to = NAN;
  double order_quantity = NAN;
  double periods_covered = NAN;
  /// The mean demand of those periods, and its 10% and 90% quantiles.
  double forecast = NAN;
  double low = NAN;
  double high = NAN;
};

/// An item's last periods and its next few, in the user's unit. NaN is missing.
struct ItemPaths {
  std::uint64_t first = 0;  ///< the period of the history at which they start
  std::vector<float> sales;
  std::vector<float> low;  ///< the 10% and 90% quantiles, forecast one period ahead
  std::vector<float> high;
  std::vector<float> stock;  ///< on hand less backorders, just before the period's demand
};

struct ItemPlan {
  std::string name;
  std::string problem;  ///< why there is no plan
  std::string model;
  std::string demand;  ///< JSON, as are the next
  std::string policy;
  OrderFigures today;
  std::vector<std::string> flags;  ///< the reasons to look at it
  std::vector<std::string> notes;
  std::vector<double> orders;  ///< of the holdout
  HoldoutFigures holdout;
  ItemPaths paths;
};

struct CataloguePlan {
  std::vector<ItemPlan> items;
  std::shared_ptr<const Reading> reading;
  std::vector<std::string> notes;
  std::string time_unit;
  std::string today;                         ///< the period that the orders are for
  std::function<std::string(double)> label;  ///< of a period of the history
  std::uint64_t holdout = 0;
  HoldoutFigures total;  ///< whose costs are sums over the items
  /// With the demand and the row of its one item. Empty if there are more, or it has never sold.
  std::optional<ScenarioDocument> scenario;
};

/// A unit such as "14 days" cannot be counted in a sentence.
inline std::string period_noun(const std::string& time_unit) {
  return time_unit.find(' ') == std::string::npos ? time_unit : "period";
}

/// An item that cannot be planned says why, and the rest go on. Of several ranks, only the first
/// gets the items. Throws InputError, or NoAnswer.
CataloguePlan plan(const ScenarioDocument& document, const HistoryList& histories,
                   const PlanOptions& options, const engine::Control& control = {});

}  // namespace stockproof::detail
