#pragma once

#include <cstddef>
#include <memory>

#include "blueprint.hpp"

namespace stockproof::detail {

/// The stream of demands at one site.
class Customers {
 public:
  Customers(const Blueprint& blueprint, const SiteStreams& streams)
      : constant_size_(to_quantity(blueprint.size.constant)),
        sizes_(blueprint.size, streams, Purpose::kSizes),
        process_(blueprint.arrivals ? blueprint.arrivals(streams.key(Purpose::kArrivals))
                                    : nullptr) {}

  double next_gap() {
    if (next_ == kBlock) [[unlikely]] {
      process_->fill(block_);
      next_ = 0;
    }
    return block_.gaps[next_++];
  }

  /// What comes at the end of the last gap drawn.
  [[nodiscard]] Step step() const { return block_.steps[next_ - 1]; }
  /// Before any gap is drawn.
  [[nodiscard]] std::size_t first_state() const { return process_ ? process_->state() : 0; }

  Quantity next_size() { return sizes_.is_random() ? to_quantity(sizes_.next()) : constant_size_; }

 private:
  std::size_t next_ = kBlock;
  Quantity constant_size_;
  Draws sizes_;
  std::unique_ptr<ArrivalProcess> process_;
  ArrivalBlock block_;
};

}  // namespace stockproof::detail
