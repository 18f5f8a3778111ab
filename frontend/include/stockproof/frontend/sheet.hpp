#pragma once

#include <string>
#include <variant>
#include <vector>

#include "stockproof/frontend/table.hpp"

namespace stockproof::detail {

/// A result as people read it, in a terminal or on a page.
struct Sheet {
  struct Captioned {
    std::string caption;
    Table table;
  };
  using Lines = std::vector<std::string>;

  std::string title;
  std::string headline;  ///< the answer in a sentence or two, which a page puts first
  std::vector<std::variant<Lines, Captioned>> blocks;
  Lines cautions;  ///< also in the blocks; a page sets them under the headline

  void add(Table table, std::string caption = {});
  void add(Lines lines);
  /// Less the headline, which the blocks repeat.
  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::string html() const;
};

}  // namespace stockproof::detail
