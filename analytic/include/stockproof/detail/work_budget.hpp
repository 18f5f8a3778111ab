#pragma once

#include <any>
#include <functional>
#include <string_view>

#include "stockproof/errors.hpp"

namespace stockproof::detail {

/// A piece of work was declined, before it began, because the budget could not pay for it.
class OverBudget : public NoAnswer {
 public:
  using NoAnswer::NoAnswer;
};

/// While it lives, the solvers that this thread runs charge their work to it. A unit takes about a
/// nanosecond, but work is counted and never timed, so the same input always ends the same way.
///
/// Work is also charged to the budgets that were open before this one, and all of them must be able
/// to pay. Limits on memory hold under any budget.
class WorkBudget {
 public:
  /// Is told the units spent so far, about every `kProgressInterval` of them.
  using Progress = std::function<void(double spent)>;
  static constexpr double kProgressInterval = 2.5e8;

  explicit WorkBudget(double units, Progress progress = {});
  WorkBudget(const WorkBudget&) = delete;
  WorkBudget& operator=(const WorkBudget&) = delete;
  ~WorkBudget();

  /// Lifts the solvers' own limits on time.
  static WorkBudget unlimited(Progress progress = {});

  [[nodiscard]] double spent() const { return spent_; }
  /// The least that this budget or any outside it has left.
  [[nodiscard]] double left() const;

  /// The innermost that is open on this thread, or null.
  static WorkBudget* current();

  /// Throws OverBudget, naming `what`, if the units are more than is left.
  void require(double units, std::string_view what) const;
  /// The same, and then counts them as spent.
  void charge(double units, std::string_view what);

  /// Where a solver may keep tables for its next call, until the outermost budget closes. They must
  /// not outlive it, or the work of one task would depend on the tasks before.
  std::any& kept() { return outer_ != nullptr ? outer_->kept() : kept_; }

 private:
  WorkBudget* outer_;
  double units_;
  double spent_ = 0;
  double reported_ = 0;
  Progress progress_;
  std::any kept_;
};

}  // namespace stockproof::detail
