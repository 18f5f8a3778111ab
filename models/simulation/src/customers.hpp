#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "blueprint.hpp"
#include "parts.hpp"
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

struct Run {
  std::size_t demands;
  Quantity units;
  double next_time;  ///< of the demand after it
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

  /// These three describe what comes at the end of the last gap drawn.
  [[nodiscard]] bool changes_state() const { return (block_.changes >> (next_ - 1) & 1U) != 0; }
  [[nodiscard]] Step step() const { return block_.steps[next_ - 1]; }
  [[nodiscard]] Quantity size() const { return has_unit_sizes_ ? 1 : block_.sizes[next_ - 1]; }

  /// Calls `visit(units_before, size, time)` for each demand before `until`, from the one due at
  /// `time`, while they fit in `room` and neither the state nor the block changes. It uses none up.
  template <Parts kMay, class Visit>
  [[nodiscard]] Run walk(double until, double time, Quantity room, Visit visit) const {
    constexpr std::uint64_t kLastStep = std::uint64_t{1} << (kBlock - 1);
    const std::size_t first = next_;
    std::size_t next = first;
    std::size_t end = kMay.states
                          ? first + std::countr_zero((block_.changes | kLastStep) >> (first - 1))
                          : kBlock;
    Quantity units = 0;
    if (!kMay.sizes || has_unit_sizes_) {
      for (end = std::min<std::size_t>(end, first + room); next < end && time < until;
           time += block_.gaps[next++])
        visit(static_cast<Quantity>(next - first), 1, time);
      units = static_cast<Quantity>(next - first);
    } else {
      for (; next < end && time < until && units + block_.sizes[next - 1] <= room;
           time += block_.gaps[next++]) {
        visit(units, block_.sizes[next - 1], time);
        units += block_.sizes[next - 1];
      }
    }
    return {next - first, units, time};
  }

  /// Those that `next_gap` would give before it draws again; `skip` uses some up.
  [[nodiscard]] std::span<const double> gaps_drawn() const {
    return std::span(block_.gaps).subspan(next_);
  }
  void skip(std::size_t count) { next_ += count; }

  /// Fetches the next gaps from memory.
  void prefetch() const {
    constexpr std::size_t kInLine = 8;
    __builtin_prefetch(block_.gaps.data() + next_);
    __builtin_prefetch(block_.gaps.data() + std::min(next_ + kInLine, kBlock));
  }

  /// Before any gap is drawn.
  [[nodiscard]] std::size_t first_state() const { return process_ ? process_->state() : 0; }

 private:
  [[gnu::noinline]] void refill();

  std::size_t next_ = kBlock;
  bool has_unit_sizes_;
  ArrivalBlock block_;
  const Input* size_;
  std::unique_ptr<BlockStream> size_stream_;  // if sizes are random
  std::unique_ptr<ArrivalProcess> process_;
  std::unique_ptr<Surge> surge_;
};

}  // namespace stockproof::detail
