#include "numerics/work.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "stockproof/detail/interruption.hpp"
#include "stockproof/detail/work_budget.hpp"

namespace stockproof::detail {
namespace {

constexpr double kMostTableEntries = 2e7;
constexpr double kMostUnbudgetedWork = 6e10;
constexpr double kMostOptionalWork = 5e9;

thread_local WorkBudget* innermost_budget = nullptr;

// A task that is charged in pieces is stopped just past the limit, and its whole size is unknown.
std::string past_limit(std::string_view what, double amount, std::string_view unit, double limit) {
  return fmt::format(
      "{} needs {}; count stock in larger units with resolution, or use simulate", what,
      amount > 1.2 * limit
          ? fmt::format("about {:.2g} {}, past the limit of {:.2g}", amount, unit, limit)
          : fmt::format("more than the limit of {:.2g} {}", limit, unit));
}

}  // namespace

WorkBudget::WorkBudget(double units, Progress progress)
    : outer_(std::exchange(innermost_budget, this)),
      units_(units),
      progress_(std::move(progress)) {}

WorkBudget::~WorkBudget() {
  innermost_budget = outer_;
}

WorkBudget WorkBudget::unlimited(Progress progress) {
  return WorkBudget(HUGE_VAL, std::move(progress));
}

WorkBudget* WorkBudget::current() {
  return innermost_budget;
}

double WorkBudget::left() const {
  return std::min(units_ - spent_, outer_ != nullptr ? outer_->left() : HUGE_VAL);
}

void WorkBudget::require(double units, std::string_view what) const {
  if (units <= left()) return;
  throw OverBudget(past_limit(what, spent_ + units, "operations", spent_ + left()));
}

void WorkBudget::charge(double units, std::string_view what) {
  require(units, what);
  for (WorkBudget* budget = this; budget != nullptr; budget = budget->outer_) {
    budget->spent_ += units;
    if (!budget->progress_ || budget->spent_ < budget->reported_ + kProgressInterval) continue;
    budget->reported_ = budget->spent_;
    budget->progress_(budget->spent_);
  }
}

void require_room(double entries, std::string_view what) {
  check_stop();
  if (entries <= kMostTableEntries) return;
  throw NoAnswer(past_limit(what, entries, "table entries", kMostTableEntries));
}

void require_time(double units, std::string_view what) {
  check_stop();
  if (innermost_budget != nullptr) {
    innermost_budget->require(units, what);
  } else if (!(units <= kMostUnbudgetedWork)) {
    throw NoAnswer(past_limit(what, units, "operations", kMostUnbudgetedWork));
  }
}

void spend(double units, std::string_view what) {
  require_time(units, what);
  if (innermost_budget != nullptr) innermost_budget->charge(units, what);
}

double work_left() {
  return innermost_budget != nullptr ? innermost_budget->left() : kMostUnbudgetedWork;
}

bool if_affordable(const std::function<void()>& task) {
  const WorkBudget share(innermost_budget != nullptr ? work_left() / 2 : kMostOptionalWork);
  try {
    task();
    return true;
  } catch (const OverBudget&) {
    return false;
  }
}

void as_first_of(double count, std::string_view what, const std::function<void()>& task) {
  if (innermost_budget == nullptr) return task();
  const double left = work_left();
  const WorkBudget share(left / count);
  try {
    task();
  } catch (const OverBudget&) {
    throw OverBudget(fmt::format("{} needs more than the {:.2g} operations allowed", what, left));
  }
}

void Work::expect(double units) const {
  require_time(units + (innermost_budget != nullptr ? unbilled_ : spent()), what_);
}

double Work::left() const {
  return work_left() - (innermost_budget != nullptr ? unbilled_ : spent());
}

void Work::bill() {
  expect(0);
  if (innermost_budget != nullptr) innermost_budget->charge(unbilled_, what_);
  billed_ += std::exchange(unbilled_, 0);
}

}  // namespace stockproof::detail
