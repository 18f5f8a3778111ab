#pragma once

// The order in which a site handles its events, and what a demand does.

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
  withdraw<kMay>(loses ? served : size);
  record<kMay>("demand", size);
  if (kMay.buyers && supplies_others_ && !loses && size > served)
    claims_.push_back({nullptr, size - served});
  if (kMay.instant_supply && instant_supply_) {
    await_supply(size - served, unsettled_);
  } else {
    fall_short<kMay>(size - served);
  }
  if (!kMay.at_review && position_ <= trigger_) review<kMay>(size > 0);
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
      if (kMay.machine && has_machine_) return finish_work<kMay>();
      receive<kMay>(agenda_.take_delivery(), "delivery");
    });
  }
  if (agenda_.timer <= demand_or_late) {
    return at(agenda_.timer, [&] {
      if (kMay.reviews && has_reviews_) return review_on_schedule<kMay>();
      review<kMay>(true);
    });
  }
  if (!has_late || agenda_.demand <= late) return at(agenda_.demand, [&] { take_demand<kMay>(); });
  return at(late, [&] {
    if (kMay.instant_supply && agenda_.settle <= late) return settle();
    expire<kMay>();
  });
}

// The events of a review's instant come in a known order, so none has to be sought.
std::uint64_t Site::take_reviews(double until, std::uint64_t most) {
  std::uint64_t handled = 0;
  while (handled < most) {
    const double time = agenda_.timer;
    if (time >= std::min(until, agenda_.first_queued()) ||
        time > std::min(std::min(agenda_.supply, agenda_.demand), agenda_.expiry))
      break;
    now_ = time;
    stock_.change(0, time);
    for (; agenda_.supply <= time; ++handled)
      receive<kAtReview>(agenda_.take_delivery(), "delivery");
    review_on_schedule<kAtReview>();
    ++handled;
    // With no instant supply, nothing can add an event to this instant.
    for (; agenda_.demand <= time; ++handled) take_demand<kAtReview>();
    for (; agenda_.expiry <= time; ++handled) expire<kAtReview>();
  }
  return handled;
}

template <Parts kMay>
double Site::next_other() const {
  return kMay.shelf || kMay.instant_supply ? agenda_.next_other()
                                           : std::min(agenda_.timer, agenda_.first_queued());
}

template <Parts kMay, bool kHasRuns>
std::uint64_t Site::run_with(double until, std::uint64_t most) {
  std::uint64_t handled = 0;
  for (; handled < most; ++handled) {
    if (kMay == kPeriodic && has_reviews_) handled += take_reviews(until, most - handled);
    if (kMay == kMachine && left_to_make_ > 1 && !setting_up_) {
      handled += run_machine_quietly(std::min(until, next_other<kMay>()));
    } else if (kHasRuns) {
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
  return blueprint_->has_quiet_runs ? run_with<kMay, true>(until, most)
                                    : run_with<kMay, false>(until, most);
}

std::uint64_t Site::run_alone(double until, std::uint64_t most) {
  return run_with_first_that_covers<kPlain, kBursty, kMachine, kPerishable, kPeriodic, kAllParts>(
      until, most);
}

}  // namespace stockproof::detail
