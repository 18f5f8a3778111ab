#pragma once

#include <functional>
#include <string_view>

// The solvers' limits. Work is in the units of WorkBudget, about a nanosecond each. It is held to
// the budget that is open, or else each task is held to about a minute. `what` names the task in
// the NoAnswer that a limit throws.

namespace stockproof::detail {

/// For a table that may be too large for memory.
void require_room(double entries, std::string_view what);

/// For an estimate of a whole task, whose parts are charged later. It charges nothing.
void require_time(double units, std::string_view what);

/// Charges a task of one piece, before it starts.
void spend(double units, std::string_view what);

/// The most that one more task could be charged.
double work_left();

/// Runs a task that can be done without, such as a proof, until it has spent half of the budget
/// that is left, or a few seconds if none is open. Returns whether it finished.
bool if_affordable(const std::function<void()>& task);

/// Runs the first of about `count` like tasks, and declines it unless the budget could pay for all.
void as_first_of(double count, std::string_view what, const std::function<void()>& task);

/// A task of many pieces. Small ones are passed on to the budget together.
class Work {
 public:
  explicit Work(std::string_view what) : what_(what) {}

  void spend(double units) {
    unbilled_ += units;
    if (!(unbilled_ < kSmallestBill)) bill();
  }
  /// For an estimate of what is still to come.
  void expect(double units) const;
  [[nodiscard]] double spent() const { return billed_ + unbilled_; }
  [[nodiscard]] double left() const;

 private:
  static constexpr double kSmallestBill = 2000;

  void bill();

  std::string_view what_;
  double billed_ = 0;
  double unbilled_ = 0;
};

}  // namespace stockproof::detail
