#pragma once

#include <span>
#include <vector>

#include "periodic/period_system.hpp"

namespace stockproof::detail {

/// The states of a policy's chain. One is the stock, the pipeline and the periods to a review, at a
/// review's place in the period.
class PolicyStates {
 public:
  /// What is settled in a period before its demand.
  struct Period {
    Quantity order = 0;
    Quantity arriving = 0;  ///< at the start of the next period
    Ages facing;            ///< the stock that meets the demand
    std::vector<Quantity> next;
  };

  /// The oldest stock or the backlog is cut off at `bound`.
  PolicyStates(const PeriodSystem& system, const Policy& policy, Quantity bound);

  [[nodiscard]] const PeriodSystem& system() const { return system_; }
  [[nodiscard]] std::size_t width() const { return system_.ages() + slots_ + 1; }
  [[nodiscard]] Quantity review_period() const { return period_; }
  [[nodiscard]] std::vector<Quantity> start() const;

  void begin_period(std::span<const Quantity> state, Period& period) const;
  /// Completes `period.next` from the stock that is left. Returns whether the bound cut it off.
  bool end_period(std::span<const Quantity> left, Period& period) const;

 private:
  const PeriodSystem& system_;
  const Policy& policy_;
  Quantity bound_;
  std::size_t slots_;
  Quantity period_;
};

/// Constant, capped or tabulated orders can let the stock or the backlog wander without limit.
bool may_wander(const PeriodSystem& system, const Policy& policy);

struct ChainSize {
  double states = 0;
  double outcomes = 0;  ///< demands that are tried in a state, on average
  double moves = 0;     ///< the distinct states that they lead to
};

/// An estimate, which errs low, from about this much work in random walks.
ChainSize estimate_size(const PolicyStates& states, double work);

}  // namespace stockproof::detail
