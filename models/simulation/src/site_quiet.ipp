#pragma once

// A quiet event sets off nothing, and only moves the stock. A run of them is taken with the stock
// and the tallies in registers.

#include <bit>
#include <span>

#include "site.hpp"

namespace stockproof::detail {

constexpr Quantity kPlenty = Quantity{1} << 61U;

template <Parts kMay>
Quantity Site::quiet_room() const {
  const Quantity room = position_ - std::max(trigger_, -kPlenty) - 1;
  return kMay.instant_supply && instant_supply_ ? std::min(room, stock_.on_hand()) : room;
}

template <Parts kMay, bool kWithDeliveries>
std::uint64_t Site::take_quiet_demands(double until) {
  if (position_ <= trigger_ || (kMay.the_rest && trace_ != nullptr)) return 0;
  const bool loses = kMay.lost_sales && lost_sales_;
  const Quantity lowest = loses ? std::min<Quantity>(stock_.net(), 0) : -2 * kPlenty;
  Stock stock = stock_;
  auto level = static_cast<double>(stock.net());
  Quantity to_serve = stock.on_hand();
  Quantity settled = 0;  // of the units demanded, those that `stock` has been set by
  const auto settle_up_to = [&](Quantity units) {
    const Quantity net = stock.net() - (units - std::exchange(settled, units));
    stock.set(kMay.lost_sales ? std::max(net, lowest) : net);
  };
  std::uint64_t deliveries = 0;
  const Run run = customers_.walk<kMay>(
      until, agenda_.demand, quiet_room<kMay>(), [&](Quantity before, Quantity size, double now) {
        for (; kWithDeliveries && agenda_.supply <= now; ++deliveries) {
          stock.hold(level, agenda_.supply);
          settle_up_to(before);
          to_serve -= stock.on_hand();
          stock.set(stock.net() + agenda_.take_delivery());
          to_serve += stock.on_hand();
          level = static_cast<double>(stock.net());
        }
        stock.hold(level, now);
        level -= static_cast<double>(size);
        if (kMay.lost_sales) level = std::max(static_cast<double>(lowest), level);
      });
  customers_.skip(run.demands);
  settle_up_to(run.units);
  const Quantity served = to_serve - stock.on_hand();
  tally_.demanded += static_cast<double>(run.units);
  tally_.short_units += static_cast<double>(run.units - served);
  position_ -= loses ? served : run.units;
  stock_ = stock;
  agenda_.demand = run.next_time;
  return run.demands + deliveries;
}

// A running machine's units and unit demands merge with no branch to mispredict.
std::uint64_t Site::run_machine_quietly(double until) {
  const std::span<const double> gaps = customers_.gaps_drawn();
  const std::span<const double> times = supply_times_.drawn();
  // A machine that runs to a level has one more unit to make for each demand.
  const Quantity chases = playbook_->stop_level ? 1 : 0;
  Quantity left = left_to_make_;
  Stock stock = stock_;
  Quantity net = stock.net();
  Quantity short_units = 0;
  // Times order as their bits do, and whole numbers are chosen between more quickly.
  const auto bits = [](double time) { return std::bit_cast<std::int64_t>(time); };
  const auto time = [](std::int64_t pattern) { return std::bit_cast<double>(pattern); };
  std::int64_t demand = bits(agenda_.demand);
  std::int64_t supply = bits(agenda_.supply);
  std::size_t demands = 0;
  std::size_t made = 0;
  while (demands < gaps.size() && made < times.size() && left > 1 &&
         std::min(demand, supply) < bits(until)) {
    const std::int64_t demanding = (demand - supply) >> 63U;  // all ones, or 0
    stock.hold(static_cast<double>(net), time(std::min(demand, supply)));
    const double finished =
        earliness_ < 1 ? after(time(supply), times[made]) : time(supply) + times[made];
    demand ^= (demand ^ bits(time(demand) + gaps[demands])) & demanding;
    supply ^= (supply ^ bits(finished)) & ~demanding;
    short_units += (net <= 0 ? 1 : 0) & demanding;
    net += demanding | 1;
    left += (chases & demanding) + ~demanding;
    demands -= demanding;
    made -= ~demanding;
  }
  customers_.skip(demands);
  supply_times_.skip(made);
  left_to_make_ = left;
  tally_.demanded += static_cast<double>(demands);
  tally_.short_units += static_cast<double>(short_units);
  tally_.units_ordered += static_cast<double>(made);
  position_ += net - stock.net();
  stock.set(net);
  stock_ = stock;
  agenda_.demand = time(demand);
  agenda_.supply = time(supply);
  return demands + made;
}

}  // namespace stockproof::detail
