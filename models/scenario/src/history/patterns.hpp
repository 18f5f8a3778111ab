#pragma once

// What the values of columns show, whatever their headings say.

#include <span>
#include <vector>

#include "history/columns.hpp"

namespace stockproof::detail {

/// Rows in groups, which are numbered from 0 as they first appear.
struct Groups {
  Codes codes;
  std::size_t count = 0;

  static Groups all_in_one(std::size_t rows) { return {Codes(rows), 1}; }
  static Groups by(const std::vector<double>& values);
  /// Each group, split by these further codes.
  [[nodiscard]] Groups split_by(std::span<const std::uint32_t> more) const;
  /// The number of those, which takes far less memory to find.
  [[nodiscard]] std::size_t count_split_by(const Codes& more) const;
  /// The share of rows that are not the first of their group.
  [[nodiscard]] double repeats() const { return repeats_among(count); }
  [[nodiscard]] double repeats_split_by(const Codes& more) const {
    return repeats_among(count_split_by(more));
  }

 private:
  [[nodiscard]] double repeats_among(std::size_t groups) const {
    return 1 - static_cast<double>(groups) / static_cast<double>(codes.size());
  }
};

std::size_t distinct_in(const Codes& codes);

/// Whether rows that agree in the first nearly always agree in the second. It is false if too few
/// rows agree in the first to tell.
bool determines(const Codes& first, const Codes& second, double least_share = 0.97);

/// 1, 2, 3, ... from any start, in any order.
bool are_consecutive(std::vector<double> numbers);

/// Whole numbers that run one way, down the file or through time, as receipts' numbers do. `times`
/// has one for each row, or none.
bool is_serial(const Column& column, std::span<const std::uint32_t> times);

/// Whole numbers with leading zeros, or large ones that all have as many digits.
bool looks_like_code(const Column& column);

/// It has fractions, and none with more than two decimals.
bool has_cents(const Column& column);

}  // namespace stockproof::detail
