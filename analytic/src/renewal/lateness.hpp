#pragma once

#include <memory>
#include <vector>

#include "stockproof/distribution.hpp"

namespace stockproof::detail {

/// How a unit fares that is meant for the k-th demand after the position reached R. It is ordered a
/// time min(X, T) after that, X being the next gap, so its demand comes (X - T)+ and k - 1 whole
/// gaps after the order, and it arrives a lead time after the order.
struct Lateness {
  double time = 0;    ///< for which its demand waits, on average
  double chance = 0;  ///< that it waits at all
  double time_error = 0;
  double chance_error = 0;
};

/// Lateness for one distribution of gaps and one lead time.
class LatenessMethod {
 public:
  virtual ~LatenessMethod() = default;
  /// For k from `first`, which is at least 1, to `last`.
  virtual std::vector<Lateness> with_delay(double delay, Quantity first, Quantity last) = 0;
};

std::unique_ptr<LatenessMethod> phase_type_lateness(const dist::PhaseType& gap, double lead_time);
std::unique_ptr<LatenessMethod> gamma_lateness(const dist::Gamma& gap, double lead_time);
/// For any gaps, with an estimate of the error. No k will be past `last`.
std::unique_ptr<LatenessMethod> lattice_lateness(const Distribution& gap, double lead_time,
                                                 Quantity last);

}  // namespace stockproof::detail
