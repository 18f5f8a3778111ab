#pragma once

#include "plan/item_setting.hpp"
#include "plan/ledger.hpp"
#include "plan/reviews.hpp"
#include "plan/searched_levels.hpp"

namespace stockproof::detail {

/// Sets a policy's levels from a forecast, at each review.
class Ordering {
 public:
  /// `node` is the setting's, with any time as its time 0. Throws InputError, or NoAnswer if the
  /// costs leave no best level.
  Ordering(const ItemSetting& setting, const Node& node, SearchedLevels& searched);

  [[nodiscard]] const Node& node() const { return node_; }
  [[nodiscard]] const Reviews& reviews() const { return reviews_; }
  /// Whether the levels are carried over from the best policy for steady demand.
  [[nodiscard]] bool searches() const;

  /// The periods that an order at this time must cover, counted from it.
  [[nodiscard]] Cover cover_at(std::size_t time) const;
  /// An item that has never sold is not stocked.
  [[nodiscard]] Policy policy_at(std::size_t time, const Forecast& forecast, const Ledger& ledger,
                                 bool has_sold) const;

  /// The demand before the first period that the order serves, and then up to the end of each.
  [[nodiscard]] std::vector<TotalDemand> totals(std::size_t time, const Forecast& forecast,
                                                bool calibrated) const;
  /// Of the present stock and orders, those that a newsvendor will have in the period of arrival.
  [[nodiscard]] Quantity fresh_on_arrival(std::size_t time, const Ledger& ledger) const;

 private:
  [[nodiscard]] Quantity plain_level(std::size_t time, const Forecast& forecast,
                                     const Policy& policy, Quantity held) const;
  void carry_over_levels(std::size_t time, const Forecast& forecast, Policy& policy) const;

  const ItemSetting& setting_;
  const Node& node_;
  SearchedLevels& searched_;
  Reviews reviews_;
  Cover cover_;
  bool has_targets_;
};

/// Throws InputError if it is past the limit on quantities.
Quantity order_for(const Policy& policy, const Ledger& ledger);

}  // namespace stockproof::detail
