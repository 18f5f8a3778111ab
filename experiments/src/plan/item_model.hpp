#pragma once

#include <string>

#include "plan/forecaster.hpp"
#include "stockproof/detail/document.hpp"

namespace stockproof::detail {

/// An item's last forecast, in words and as a `demand` block.
class ItemModel {
 public:
  ItemModel(const Forecaster& forecaster, const Forecast& forecast, const Cycles& cycles);

  /// Such as "smoothed, weekday, trend".
  [[nodiscard]] std::string name(const Lessons& lessons) const;
  /// Null if the item has never sold.
  [[nodiscard]] Json demand(double resolution) const;

  [[nodiscard]] bool is_new() const;
  [[nodiscard]] bool has_recent_spike() const;
  /// It has sold nothing for far longer than its past would explain.
  [[nodiscard]] bool has_stopped() const;

 private:
  [[nodiscard]] Json seasons() const;

  const Forecaster& forecaster_;
  const Forecast& forecast_;
  const Cycles& cycles_;
  std::vector<double> long_indices_;  // from today; empty if they hardly differ from 1
};

}  // namespace stockproof::detail
