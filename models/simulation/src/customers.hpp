#pragma once

#include <cstddef>
#include <memory>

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
  [[nodiscard]] Quantity size() const { return block_.sizes[next_ - 1]; }
  /// Before any gap is drawn.
  [[nodiscard]] std::size_t first_state() const { return process_ ? process_->state() : 0; }

 private:
  void refill();

  std::size_t next_ = kBlock;
  Draws sizes_;
  std::unique_ptr<ArrivalProcess> process_;
  std::unique_ptr<Surge> surge_;
  ArrivalBlock block_;
};

}  // namespace stockproof::detail
