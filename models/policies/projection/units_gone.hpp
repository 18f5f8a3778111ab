#pragma once

#include <cstddef>
#include <vector>

#include "projection/demand_tables.hpp"

namespace stockproof::detail {

/// The distribution of how many units have been taken from a line, by sales or by expiry.
class UnitsGone {
 public:
  /// `step` is that of the tables. Portable instructions give the same figures as the fastest.
  explicit UnitsGone(double step, bool portably = false)
      : step_(step), portably_(portably), weights_(1) {}

  void start_at(double units);
  /// Adds a demand, of which what would pass `most` is lost.
  void add(const DemandTable& demand, double most);
  /// Takes whatever is left of the first `least` units, and returns the expected number.
  double raise_to(double least);
  [[nodiscard]] double mean() const;

 private:
  void trim();

  double step_;
  bool portably_;
  double origin_ = 0;  // the units at `weights_[first_]`
  std::size_t first_ = 0;
  std::size_t size_ = 0;
  std::vector<float> weights_;
  std::vector<float> spare_;
};

}  // namespace stockproof::detail
