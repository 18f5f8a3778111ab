#pragma once

#include <string>
#include <string_view>

namespace stockproof::detail {

/// Builds an .xlsx workbook of one sheet, whose first row stays in view. Text stays text, so that a
/// code keeps its leading zeros and nothing runs as a formula.
class WorkbookWriter {
 public:
  void start_row();
  void add(std::string_view text);
  /// NaN leaves the cell empty.
  void add(double number);

  /// The same for the same cells. Throws NoAnswer if they cannot be packed.
  [[nodiscard]] std::string bytes() const;

 private:
  [[nodiscard]] std::string next_cell();

  std::string rows_;
  std::size_t row_ = 0;
  std::size_t column_ = 0;
};

}  // namespace stockproof::detail
