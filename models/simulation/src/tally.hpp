#pragma once

namespace stockproof::detail {

/// What a site has accrued over a stretch of time.
struct Tally {
  double on_hand_area = 0;
  double backlog_area = 0;
  double demanded = 0;
  double short_units = 0;
  double orders = 0;
  double units_ordered = 0;
  double wasted = 0;
  double reviews = 0;
};

}  // namespace stockproof::detail
