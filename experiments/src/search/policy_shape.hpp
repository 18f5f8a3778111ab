#pragma once

// A search moves among plain policies. Where parameters are wanted by period, each such policy
// stands for a schedule: the first guess of every period, moved as far as the plain policy has
// been.

#include <functional>
#include <vector>

#include "search/period_guesses.hpp"
#include "stockproof/detail/policy_table.hpp"

namespace stockproof::detail {

class PolicyShape {
 public:
  /// One for each node. Without `by_period`, the free parameters are the same in every period.
  static std::vector<PolicyShape> of(const Scenario& open, bool by_period);

  /// It has no schedule.
  [[nodiscard]] const FirstGuess& guess() const { return guesses_.usual; }
  /// It is 0 unless parameters are wanted by period.
  [[nodiscard]] std::size_t periods() const { return guesses_.entries.size(); }

  /// A further change to a parameter in one period, in steps of stock.
  using Offset = std::function<double(const PolicyParameter&, std::size_t period)>;
  /// The policy that a plain one stands for, with any schedule that the scenario holds fixed.
  [[nodiscard]] Policy applied_to(const Policy& plain, const Offset& offset = {}) const;
  /// How far a policy's parameter is from the guess in one period.
  [[nodiscard]] double offset_of(const Policy& policy, const PolicyParameter& parameter,
                                 std::size_t period) const;

 private:
  PolicyShape(const Policy& open, PeriodGuesses guesses, double step);

  void move_entry(const Policy& plain, const Offset& offset, std::size_t period,
                  Policy& entry) const;

  Policy open_;
  PeriodGuesses guesses_;
  double step_;
  std::vector<const PolicyParameter*> free_;
};

}  // namespace stockproof::detail
