#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>

#include "blueprint.hpp"
#include "stockproof/detail/simulator.hpp"

namespace stockproof::detail {

/// Rewrites blocks of demand so that more comes during a shock.
class Surge {
 public:
  Surge(const Shock& shock, bool in_periods, const engine::StreamKey& key)
      : shock_(shock), in_periods_(in_periods), stream_(key) {}

  void apply(ArrivalBlock& block);

 private:
  [[nodiscard]] double hastened(double time) const;

  const Shock& shock_;
  bool in_periods_;
  engine::RandomStream stream_;
  double time_ = 0;  // of the last step, had there been no shock
};

/// The stream of demands at one site.
class Customers {
 public:
  Customers(const Blueprint& blueprint, const SiteStreams& streams, const Shock* shock);

  double next_gap() {
    if (next_ == kBlock) [[unlikely]] {
      refill();
    }
    return block_.gaps[next_++];
  }

  /// What comes at the end of the last gap drawn.
  [[nodiscard]] Step step() const { return block_.steps[next_ - 1]; }
  [[nodiscard]] Quantity size() const { return plain_size(block_.sizes[next_ - 1]); }

  /// Offers `take` each plain demand before `until`, from the one due at `time`, until it declines
  /// or the block runs out. Moves `time` on, and returns how many it took.
  template <class Take>
  std::size_t offer_until(double until, double& time, Take take) {
    std::size_t next = next_;
    for (; next < kBlock && time < until &&
           take(static_cast<std::uint64_t>(block_.sizes[next - 1]), time);
         ++next)
      time += block_.gaps[next];
    return next - std::exchange(next_, next);
  }

  /// Before any gap is drawn.
  [[nodiscard]] std::size_t first_state() const { return process_ ? process_->state() : 0; }

 private:
  // The size of a step that changes state is kept inverted, so that it looks too large to take.
  static Quantity plain_size(Quantity kept) { return kept < 0 ? ~kept : kept; }
  [[gnu::noinline]] void refill();

  std::size_t next_ = kBlock;
  ArrivalBlock block_;
  Draws sizes_;
  std::unique_ptr<ArrivalProcess> process_;
  std::unique_ptr<Surge> surge_;
  bool has_states_;
};

}  // namespace stockproof::detail
