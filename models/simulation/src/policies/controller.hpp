#pragma once

#include <memory>
#include <optional>

#include "policies/age_profile.hpp"
#include "policies/outlook.hpp"
#include "stock/stock.hpp"
#include "world/calendar.hpp"

namespace stockproof::detail {

/// Applies a policy to one stock point: it knows when to review, and asks the policy's rule what to
/// order. The rules themselves are in models/policies/.
class Controller {
 public:
  Controller(const NodeModel& model, Calendar& calendar, Index point, std::size_t state);

  /// Whether a continuous review could order. Most events leave the position too high for that.
  [[nodiscard]] bool is_due(const Stock& stock) const {
    return stock.position() <= reorder_point_ && !model_->review_period;
  }

  /// What it orders when it is due. This and the next two return 0 for no order.
  Quantity review_continuously(const Stock& stock, bool ends_delay) {
    return delay_.is_set() && !ends_delay ? 0 : decide(stock, delay_.is_set());
  }
  /// At the event that ends its delay.
  Quantity review_after_delay(const Stock& stock);
  /// At its periodic review event. A point whose machine is running orders nothing.
  Quantity review_periodically(const Stock& stock, bool may_order);

  /// All that a periodic review needs of it where a batch policy decides.
  void schedule_next_review();

  [[nodiscard]] std::size_t state() const { return state_; }
  void change_state(std::size_t state);

  /// Takes up the policy of the period that starts at this time, if the policy varies.
  void start_period(double time);
  [[nodiscard]] const OrderSizes& sizes() const { return *sizes_; }

  /// After each unit that its machine makes.
  bool keeps_producing(const Stock& stock);

 private:
  void adopt(const PeriodPolicy& policy);
  Quantity decide(const Stock& stock, bool delayed);
  [[nodiscard]] Decision ask_rule(const Stock& stock, bool delayed) const;

  const NodeModel* model_;
  Calendar* calendar_;
  Index point_;
  std::unique_ptr<const OrderRule> own_rule_;  // if the rule cannot be shared
  const OrderRule* rule_;
  const OrderSizes* sizes_;
  std::size_t state_ = 0;
  Quantity reorder_point_ = 0;
  std::optional<Quantity> produce_up_to_;
  Quantity left_to_make_ = 0;  // before its machine may next stop
  double reviews_ = 0;
  Timer delay_;
  std::unique_ptr<AgeProfile> profile_;
  std::unique_ptr<Outlook> outlook_;
};

}  // namespace stockproof::detail
