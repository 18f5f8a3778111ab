#pragma once

// The order in which a site handles its events, and what a demand does.

#include <bit>
#include <span>

#include "site.hpp"

namespace stockproof::detail {

template <Parts kMay>
void Site::take_demand() {
  const bool changes_state = kMay.states && customers_.changes_state();
  const Step step = changes_state ? customers_.step() : Step();
  const Quantity size = kMay.sizes || kMay.the_rest ? customers_.size() : 1;
  const bool loses = kMay.lost_sales && lost_sales_;
  agenda_.demand = now_ + customers_.next_gap();
  if (changes_state) [[unlikely]] {
    change_state(step.state);
    if (!step.demand) return look(false);
  }
  const Quantity served = std::min(size, stock_.on_hand());
  tally_.demanded += static_cast<double>(size);
  withdraw(loses ? served : size);
  record<kMay>("demand", size);
  if (kMay.links && supplies_others_ && !loses && size > served)
    claims_.push_back({nullptr, size - served});
  if (kMay.instant_supply && instant_supply_) {
    await_supply(size - served, unsettled_);
  } else {
    fall_short<kMay>(size - served);
  }
  if (position_ <= trigger_) review<kMay>(size > 0);
}

// A quiet demand sets off nothing, and only lowers the stock. A run of them is taken with the
// stock and the tallies in registers.
template <Parts kMay>
std::uint64_t Site::take_quiet_demands(double until) {
  if (position_ <= trigger_ || (kMay.the_rest && trace_ != nullptr)) return 0;
  constexpr Quantity kPlenty = Quantity{1} << 61U;
  const Quantity net = stock_.net();
  Quantity room = position_ - std::max(trigger_, -kPlenty) - 1;
  if ((kMay.instant_supply && instant_supply_) || (kMay.links && supplies_others_))
    room = std::min(room, stock_.on_hand());
  const Quantity lowest =
      kMay.lost_sales && lost_sales_ ? std::min<Quantity>(net, 0) : -2 * kPlenty;
  Stock stock = stock_;
  double time = agenda_.demand;
  auto level = static_cast<double>(net);
  const Taken taken =
      customers_.take_until<kMay>(until, time, room, [&](Quantity size, double now) {
        stock.hold(level, now);
        level -= static_cast<double>(size);
        if (kMay.lost_sales) level = std::max(static_cast<double>(lowest), level);
      });
  stock.set(kMay.lost_sales ? std::max(net - taken.units, lowest) : net - taken.units);
  tally_.demanded += static_cast<double>(taken.units);
  tally_.short_units += static_cast<double>(taken.units - (stock_.on_hand() - stock.on_hand()));
  position_ -= net - stock.net();
  stock_ = stock;
  agenda_.demand = time;
  return taken.demands;
}

// The same for a running machine, whose units and unit demands merge with no branch to mispredict.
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

void Site::handle_queued() {
  const Agenda::Queued event = agenda_.take_queued();
  now_ = event.key.time();
  switch (event.kind) {
    case EventKind::kSwitch: return switch_supply();
    case EventKind::kShock: return take_shock(event.quantity == 1);
    case EventKind::kDelivery: return receive(event.quantity, "delivery");
    default: return look(false);
  }
}

// Branches, and not a minimum, let the processor start on an event before the last has finished.
template <Parts kMay>
bool Site::handle_next(double until) {
  const auto at = [&](double time, auto handle) {
    if (time >= std::min(until, agenda_.first_queued())) [[unlikely]] {
      const double first = std::min(time, agenda_.first_queued());
      if (first >= until) return false;
      if (agenda_.queue_leads(first)) {
        handle_queued();
        return true;
      }
    }
    now_ = time;
    handle();
    return true;
  };
  double late = kMay.shelf ? agenda_.expiry : kNever;
  if (kMay.instant_supply) late = std::min(late, agenda_.settle);
  const bool has_late = kMay.shelf || kMay.instant_supply;
  const double demand_or_late = has_late ? std::min(agenda_.demand, late) : agenda_.demand;
  if (agenda_.supply <= agenda_.timer && agenda_.supply <= demand_or_late) {
    return at(agenda_.supply, [&] {
      kMay.machine&& has_machine_ ? finish_work<kMay>()
                                  : receive<kMay>(agenda_.take_delivery(), "delivery");
    });
  }
  if (agenda_.timer <= demand_or_late)
    return at(agenda_.timer, [&] {
      kMay.reviews&& has_reviews_ ? review_on_schedule<kMay>() : review<kMay>(true);
    });
  if (!has_late || agenda_.demand <= late) return at(agenda_.demand, [&] { take_demand<kMay>(); });
  return at(late, [&] { kMay.instant_supply&& agenda_.settle <= late ? settle() : expire(); });
}

template <Parts kMay>
double Site::next_other() const {
  return kMay.shelf || kMay.instant_supply ? agenda_.next_other()
                                           : std::min(agenda_.timer, agenda_.first_queued());
}

template <Parts kMay>
std::uint64_t Site::run_with(double until, std::uint64_t most) {
  constexpr bool kIsPlainMachine =
      kMay.machine && Parts{.machine = true, .random_supply = true}.covers(kMay);
  const bool has_runs = blueprint_->has_quiet_runs;
  std::uint64_t handled = 0;
  for (; handled < most; ++handled) {
    if (kIsPlainMachine && left_to_make_ > 1 && !setting_up_) {
      handled += run_machine_quietly(std::min(until, next_other<kMay>()));
    } else if (has_runs) {
      const double quiet = std::min(std::min(agenda_.supply, until), next_other<kMay>());
      if (agenda_.demand < quiet) handled += take_quiet_demands<kMay>(quiet);
    }
    if (handle_next<kMay>(until)) continue;
    now_ = std::max(now_, until);
    break;
  }
  return handled;
}

template <Parts kMay, Parts... kWider>
std::uint64_t Site::run_with_first_that_covers(double until, std::uint64_t most) {
  if constexpr (sizeof...(kWider) > 0) {
    if (!kMay.covers(parts_)) return run_with_first_that_covers<kWider...>(until, most);
  }
  return run_with<kMay>(until, most);
}

std::uint64_t Site::run_alone(double until, std::uint64_t most) {
  constexpr Parts kPlain;
  constexpr Parts kMachine{.machine = true, .random_supply = true};
  constexpr Parts kBursty{.states = true, .sizes = true, .lost_sales = true, .random_supply = true};
  constexpr Parts kPerishable{.instant_supply = true, .shelf = true};
  constexpr Parts kPeriodic{
      .sizes = true, .lost_sales = true, .reviews = true, .cap = true, .shelf = true};
  return run_with_first_that_covers<kPlain, kBursty, kMachine, kPerishable, kPeriodic, kAllParts>(
      until, most);
}

template <Parts kMay>
std::uint64_t Site::take_turn_with(double until) {
  handle_next<kMay>(kNever);
  std::uint64_t handled = 1;
  if (!supplies_others_ && !(kMay.the_rest && trace_ != nullptr) &&
      !(kMay.machine && has_machine_)) {
    // An order that is still to be sent can arrive no sooner than a lead time from now.
    if (waiting_.units() > 0) until = std::min(until, after(now_, supply_times_.constant()));
    until = std::min(until, next_other<kMay>());
    while (true) {
      if (agenda_.demand < agenda_.supply)
        handled += take_quiet_demands<kMay>(std::min(until, agenda_.supply));
      if (agenda_.supply >= until || agenda_.supply > agenda_.demand) break;
      now_ = agenda_.supply;
      receive<kMay>(agenda_.take_delivery(), "delivery");
      if (kMay.shelf) until = std::min(until, agenda_.expiry);
      ++handled;
    }
    now_ = std::max(now_, stock_.changed_at());
  }
  announce_with<kMay>();
  return handled;
}

std::uint64_t Site::take_turn(double until) {
  return is_only_linked_ ? take_turn_with<kOnlyLinked>(until) : take_turn_with<kAllParts>(until);
}

void Site::prefetch() const {
  const auto* const first = reinterpret_cast<const char*>(this);
  const auto* const last = reinterpret_cast<const char*>(&customers_) + 16;
  for (const char* line = first; line <= last; line += 64) __builtin_prefetch(line);
}

template <Parts kMay>
void Site::announce_with() const {
  const double time = std::min(std::min(agenda_.supply, agenda_.demand), next_other<kMay>());
  const EventKind kind = agenda_.kind_at(time);
  const int later = kMay.reviews && kind == EventKind::kReview ? blueprint_->height : 0;
  place_.sites->enter(
      {time, static_cast<std::uint8_t>(static_cast<int>(kind) + later), place_.number});
}

[[gnu::noinline]] void Site::announce() const {
  announce_with<kAllParts>();
}

}  // namespace stockproof::detail
