#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "stockproof/engine/estimate.hpp"

namespace stockproof::detail {

/// Columns aligned to the right, but for the first and any named as text.
class Table {
 public:
  using Row = std::vector<std::string>;

  explicit Table(Row headings, std::vector<std::size_t> text_columns = {0});

  void add(Row row);
  [[nodiscard]] std::string render() const;
  /// The headings come first.
  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  [[nodiscard]] bool is_text(std::size_t column) const;

 private:
  std::vector<Row> rows_;
  std::vector<std::size_t> text_columns_;
};

/// Six significant digits, and every digit of a larger whole part.
std::string format_number(double value);

/// A mean shown to the same decimal place as its half-width's second digit.
std::string format_mean(const engine::Estimate& estimate);
std::string format_half_width(const engine::Estimate& estimate);
/// The two, with +/- between, or the mean alone if there is no interval.
std::string format_estimate(const engine::Estimate& estimate);

}  // namespace stockproof::detail
