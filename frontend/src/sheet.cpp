#include "stockproof/frontend/sheet.hpp"

#include <utility>

#include "stockproof/detail/names.hpp"

namespace stockproof::detail {

void Sheet::add(Table table, std::string caption) {
  if (table.rows().size() > 1) blocks.emplace_back(Captioned{std::move(caption), std::move(table)});
}

void Sheet::add(Lines lines) {
  if (!lines.empty()) blocks.emplace_back(std::move(lines));
}

std::string Sheet::text() const {
  std::string all = title.empty() ? "" : printable(title) + '\n';
  for (const auto& block : blocks) {
    if (!all.empty()) all += '\n';
    if (const auto* part = std::get_if<Captioned>(&block)) {
      all += (part->caption.empty() ? "" : printable(part->caption) + '\n') + part->table.render();
    } else {
      for (const std::string& line : std::get<Lines>(block)) all += printable(line) + '\n';
    }
  }
  return all;
}

}  // namespace stockproof::detail
