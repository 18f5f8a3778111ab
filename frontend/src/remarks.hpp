#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <vector>

#include "stockproof/detail/names.hpp"
#include "stockproof/frontend/sheet.hpp"

namespace stockproof::detail {

/// Counts the items that have each kind of remark, and quotes the first.
class Remarks {
 public:
  void add(const std::string& remark, const std::string& item) {
    const std::string start = remark.substr(0, remark.find_first_of(":0123456789"));
    auto kind = std::ranges::find(kinds_, start, &Kind::start);
    if (kind == kinds_.end()) kind = kinds_.insert(kind, {start, remark, item});
    ++kind->items;
  }

  [[nodiscard]] Sheet::Lines lines(std::string_view label) const {
    Sheet::Lines all;
    for (const Kind& kind : kinds_)
      all.push_back(fmt::format("{} for {}{}: {}", label,
                                kind.items > 1 ? fmt::format("{} items, such as ", kind.items) : "",
                                in_quotes(kind.item), kind.remark));
    return all;
  }

 private:
  struct Kind {
    std::string start;
    std::string remark;
    std::string item;
    std::size_t items = 0;
  };

  std::vector<Kind> kinds_;
};

}  // namespace stockproof::detail
