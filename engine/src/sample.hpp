#pragma once

#include <cstddef>
#include <vector>

namespace stockproof::engine::detail {

/// A model's totals over one stretch of time.
struct Sample {
  double time = 0;
  std::vector<double> totals;

  void add(const Sample& other) {
    time += other.time;
    totals.resize(other.totals.size());
    for (std::size_t i = 0; i < totals.size(); ++i) totals[i] += other.totals[i];
  }

  [[nodiscard]] double rate(std::size_t total) const { return totals[total] / time; }
};

}  // namespace stockproof::engine::detail
