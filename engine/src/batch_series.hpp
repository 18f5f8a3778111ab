#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "sample.hpp"

namespace stockproof::engine::detail {

/// Consecutive batches of equal length, in bounded memory: when the series is full, the next sample
/// makes neighbours merge and the length double.
class BatchSeries {
 public:
  BatchSeries(std::size_t capacity, double length) : capacity_(capacity), length_(length) {}

  /// Samples must tile the batches.
  void add(const Sample& sample);

  [[nodiscard]] std::span<const Sample> batches() const { return batches_; }
  [[nodiscard]] bool full() const { return batches_.size() == capacity_; }
  /// The length of the batch that the next sample joins.
  [[nodiscard]] double next_length() const { return full() ? 2 * length_ : length_; }

 private:
  std::size_t capacity_;
  double length_;
  std::vector<Sample> batches_;
  Sample open_;
};

}  // namespace stockproof::engine::detail
