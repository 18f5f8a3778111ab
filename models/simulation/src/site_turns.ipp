#pragma once

// A site's turns in a network. A leaf asks for none for its quiet events, which no other site can
// notice. It lags behind, and takes them in one run when its next turn comes.

#include "site.hpp"

namespace stockproof::detail {

template <Parts kMay>
std::uint64_t Site::catch_up_with(double until) {
  if (kMay != kPlainLeaf && !lags_) return 0;
  if (kMay != kPlainLeaf && !has_quiet_deliveries_) return take_quiet_demands<kMay>(until);
  std::uint64_t handled = take_quiet_demands<kMay, true>(until);
  for (; agenda_.supply < until; ++handled) {
    now_ = agenda_.supply;
    receive<kMay>(agenda_.take_delivery(), "delivery");
  }
  return handled;
}

std::uint64_t Site::catch_up(double until) {
  return catch_up_with<kAllParts>(until);
}

template <Parts kMay>
std::uint64_t Site::take_turn_with(double time) {
  const std::uint64_t quiet = kMay == kPlainSupplier ? 0 : catch_up_with<kMay>(time);
  handle_next<kMay>(kNever);
  announce_with<kMay>();
  return quiet + 1;
}

std::uint64_t Site::take_turn(double time, bool at_leaf) {
  if (!is_only_linked_) return take_turn_with<kAllParts>(time);
  return at_leaf ? take_turn_with<kPlainLeaf>(time) : take_turn_with<kPlainSupplier>(time);
}

template <Parts kMay>
void Site::announce_with() const {
  const bool lags = kMay == kPlainLeaf || (kMay != kPlainSupplier && lags_);
  double supply = agenda_.supply;
  if (kMay == kPlainLeaf || (lags && has_quiet_deliveries_)) supply = kNever;
  const double other = std::min(supply, next_other<kMay>());
  double demand = agenda_.demand;
  if (lags && position_ > trigger_) {
    demand = customers_.walk<kMay>(other, demand, quiet_room<kMay>(), [](auto...) {}).next_time;
  }
  if (demand < other) {
    place_.sites->enter({demand, static_cast<std::uint8_t>(EventKind::kDemand), place_.number});
    return;
  }
  const EventKind kind = agenda_.kind_at(other, supply, demand);
  const int later = kMay.reviews && kind == EventKind::kReview ? blueprint_->height : 0;
  place_.sites->enter(
      {other, static_cast<std::uint8_t>(static_cast<int>(kind) + later), place_.number});
}

[[gnu::noinline]] void Site::announce() const {
  announce_with<kAllParts>();
}

void Site::prefetch() const {
  const auto* const first = reinterpret_cast<const char*>(this);
  const auto* const last = reinterpret_cast<const char*>(&customers_) + 16;
  for (const char* line = first; line <= last; line += 64) __builtin_prefetch(line);
}

}  // namespace stockproof::detail
