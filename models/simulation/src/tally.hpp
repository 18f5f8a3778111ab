#pragma once

#include <cstdint>
#include <initializer_list>

namespace stockproof::detail {

/// What a site has accrued over a stretch of time. Customers demand; other sites request.
struct Tally {
  double on_hand_area = 0;
  double backlog_area = 0;
  double demanded = 0;
  double short_units = 0;
  std::uint64_t orders = 0;
  double units_ordered = 0;
  double wasted = 0;
  std::uint64_t reviews = 0;
  double requested = 0;
  double short_requests = 0;
  double owed_area = 0;     ///< the part of the backlog that other sites wait for
  double waiting_area = 0;  ///< this site's units ordered but not yet sent
  double demand_luck = 0;   ///< units demanded beyond those expected; its mean is 0
  double supply_luck = 0;   ///< the same of lead or production times, in mean times

  Tally& operator+=(const Tally& other) {
    for (const auto field :
         {&Tally::on_hand_area, &Tally::backlog_area, &Tally::demanded, &Tally::short_units,
          &Tally::units_ordered, &Tally::wasted, &Tally::requested, &Tally::short_requests,
          &Tally::owed_area, &Tally::waiting_area, &Tally::demand_luck, &Tally::supply_luck}) {
      this->*field += other.*field;
    }
    orders += other.orders;
    reviews += other.reviews;
    return *this;
  }
};

}  // namespace stockproof::detail
