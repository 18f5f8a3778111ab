#include "batch_series.hpp"

#include <utility>

namespace stockproof::engine::detail {

void BatchSeries::add(const Sample& sample) {
  if (full()) {
    for (std::size_t i = 0; i < capacity_ / 2; ++i) {
      Sample merged = std::move(batches_[2 * i]);
      merged.add(batches_[2 * i + 1]);
      batches_[i] = std::move(merged);
    }
    batches_.resize(capacity_ / 2);
    length_ *= 2;
  }
  open_.add(sample);
  if (open_.time >= length_ * (1 - 1e-9)) batches_.push_back(std::exchange(open_, {}));
}

}  // namespace stockproof::engine::detail
