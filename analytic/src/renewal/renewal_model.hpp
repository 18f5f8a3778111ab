#pragma once

#include <memory>

#include "renewal/lateness.hpp"
#include "solver.hpp"
#include "window/window_model.hpp"

namespace stockproof::detail {

struct RenewalRates {
  Rates rates;
  double stock_error = 0;  ///< an estimate, for on hand and backorders
  double fill_rate_error = 0;
  Lateness first_unit;  ///< of an order; only its chance and the error of that
};

/// Unit renewal demand, a constant lead time and backorders, under (Q,R,T). The units of an order
/// go to the (R + 1)-th to (R + Q)-th demands, so by Little's law their lateness gives every
/// metric.
class RenewalModel {
 public:
  RenewalModel(Distribution gap, double lead_time);

  [[nodiscard]] const Distribution& gap() const { return gap_; }
  [[nodiscard]] bool closed_form() const { return closed_form_; }

  RenewalRates rates(Window window, double delay);

  /// With the delay held, the system is a window model.
  WindowModel with_delay(double delay);

 private:
  [[nodiscard]] double mean_shortfall(double delay) const;

  Distribution gap_;
  double rate_;
  double lead_time_;
  Quantity always_late_;  // units for demands up to this one are late whatever happens
  Quantity never_late_;   // and those from this one on never are
  bool closed_form_ = true;
  std::unique_ptr<LatenessMethod> method_;
};

/// The gaps of Poisson or renewal demand.
Distribution gap_of(const Demand& demand);

}  // namespace stockproof::detail
