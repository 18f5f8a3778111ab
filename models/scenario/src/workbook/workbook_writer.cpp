#include "stockproof/detail/workbook_writer.hpp"

#include <fmt/format.h>
#include <zip.h>

#include <cmath>
#include <ctime>
#include <memory>
#include <utility>
#include <vector>

#include "stockproof/errors.hpp"

namespace stockproof::detail {
namespace {

using WorkbookParts = std::vector<std::pair<const char*, std::string>>;

WorkbookParts parts_around(const std::string& rows) {
  const auto xml = [](const std::string& body) {
    return R"(<?xml version="1.0" encoding="UTF-8" standalone="yes"?>)" + body;
  };
  const std::string schemas = "http://schemas.openxmlformats.org";
  const auto link = [&](const char* kind, const char* target) {
    return xml(fmt::format(
        R"(<Relationships xmlns="{0}/package/2006/relationships"><Relationship Id="rId1" )"
        R"(Type="{0}/officeDocument/2006/relationships/{1}" Target="{2}"/></Relationships>)",
        schemas, kind, target));
  };
  return {{"[Content_Types].xml",
           xml(fmt::format(
               R"(<Types xmlns="{0}/package/2006/content-types">)"
               R"(<Default Extension="rels" ContentType="{1}-package.relationships+xml"/>)"
               R"(<Default Extension="xml" ContentType="application/xml"/>)"
               R"(<Override PartName="/xl/workbook.xml" ContentType="{1}{2}.sheet.main+xml"/>)"
               R"(<Override PartName="/xl/worksheets/sheet1.xml" )"
               R"(ContentType="{1}{2}.worksheet+xml"/></Types>)",
               schemas, "application/vnd.openxmlformats", "-officedocument.spreadsheetml"))},
          {"_rels/.rels", link("officeDocument", "xl/workbook.xml")},
          {"xl/workbook.xml",
           xml(fmt::format(R"(<workbook xmlns="{0}/spreadsheetml/2006/main" )"
                           R"(xmlns:r="{0}/officeDocument/2006/relationships"><sheets>)"
                           R"(<sheet name="Orders" sheetId="1" r:id="rId1"/></sheets></workbook>)",
                           schemas))},
          {"xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/sheet1.xml")},
          {"xl/worksheets/sheet1.xml",
           xml(fmt::format(
               R"(<worksheet xmlns="{}/spreadsheetml/2006/main"><sheetViews>)"
               R"(<sheetView workbookViewId="0"><pane xSplit="1" ySplit="1" topLeftCell="B2" )"
               R"(activePane="bottomRight" state="frozen"/></sheetView></sheetViews>)"
               R"(<sheetFormatPr defaultColWidth="18" defaultRowHeight="15"/>)"
               R"(<sheetData>{}</sheetData></worksheet>)",
               schemas, rows))}};
}

void require_packed(bool worked) {
  if (!worked) throw NoAnswer("the workbook could not be packed; write a .csv file instead");
}

}  // namespace

void WorkbookWriter::start_row() {
  rows_ += fmt::format(R"({}<row r="{}">)", row_ > 0 ? "</row>" : "", row_ + 1);
  ++row_;
  column_ = 0;
}

std::string WorkbookWriter::next_cell() {
  std::string letters;
  for (std::size_t number = ++column_; number > 0; number = (number - 1) / 26)
    letters.insert(letters.begin(), static_cast<char>('A' + (number - 1) % 26));
  return letters + std::to_string(row_);
}

void WorkbookWriter::add(std::string_view text) {
  const std::string cell = next_cell();
  if (text.empty()) return;
  rows_ += fmt::format(R"(<c r="{}" t="inlineStr"><is><t xml:space="preserve">)", cell);
  for (const char c : text) {
    const auto code = static_cast<unsigned char>(c);
    if (c == '<' || c == '>' || c == '&' || c == '\n' || c == '\r' || c == '\t') {
      rows_ += fmt::format("&#{};", static_cast<int>(code));
    } else if (code < ' ') {  // XML has no way to hold these, so the format has its own
      rows_ += fmt::format("_x{:04X}_", static_cast<int>(code));
    } else {
      rows_ += c;
    }
  }
  rows_ += "</t></is></c>";
}

void WorkbookWriter::add(double number) {
  const std::string cell = next_cell();
  if (std::isfinite(number)) rows_ += fmt::format(R"(<c r="{}"><v>{}</v></c>)", cell, number + 0.0);
}

std::string WorkbookWriter::bytes() const {
  const WorkbookParts parts = parts_around(rows_ + (row_ > 0 ? "</row>" : ""));
  const std::unique_ptr<zip_source_t, decltype(&zip_source_free)> memory(
      zip_source_buffer_create(nullptr, 0, 0, nullptr), zip_source_free);
  require_packed(memory != nullptr);
  std::unique_ptr<zip_t, decltype(&zip_discard)> archive(
      zip_open_from_source(memory.get(), ZIP_TRUNCATE, nullptr), zip_discard);
  require_packed(archive != nullptr);
  zip_source_keep(memory.get());  // closing the archive would free it
  std::tm local{};                // an archive has local times
  local.tm_year = 100;
  local.tm_mday = 1;
  local.tm_isdst = -1;
  const std::time_t made = std::mktime(&local);
  for (const auto& [name, text] : parts) {
    const zip_int64_t index = zip_file_add(
        archive.get(), name, zip_source_buffer(archive.get(), text.data(), text.size(), 0), 0);
    require_packed(index >= 0 && zip_file_set_mtime(archive.get(), index, made, 0) == 0);
  }
  require_packed(zip_close(archive.get()) == 0);
  static_cast<void>(archive.release());  // NOLINT(bugprone-unused-return-value): closing freed it
  zip_stat_t status;
  require_packed(zip_source_stat(memory.get(), &status) == 0 && zip_source_open(memory.get()) == 0);
  std::string packed(status.size, '\0');
  require_packed(zip_source_read(memory.get(), packed.data(), packed.size()) == std::ssize(packed));
  zip_source_close(memory.get());
  return packed;
}

}  // namespace stockproof::detail
