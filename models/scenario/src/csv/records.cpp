#include "csv/records.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <sstream>
#include <utility>

#include "stockproof/detail/limits.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/scenario.hpp"
#include "workbook/package.hpp"
#include "workbook/workbook.hpp"

namespace stockproof::detail {
namespace {

bool would_run_as_formula(std::string_view text) {
  const std::size_t start = text.find_first_not_of(' ');
  return start != std::string_view::npos &&
         std::string_view("=+-@\t\r\n").find(text[start]) != std::string_view::npos;
}

std::string tidied(std::string_view cell) {
  const auto is_visible = [](char c) { return c > ' ' && c < '\x7f'; };
  for (bool trimmed = !cell.empty() && !(is_visible(cell.front()) && is_visible(cell.back()));
       trimmed;) {
    trimmed = false;
    for (const std::string_view blank :
         {" ", "\t", "\r", "\n", "\x1a", "\u00a0", "\u200b", "\ufeff"}) {
      const std::size_t size = cell.size();
      if (cell.starts_with(blank)) cell.remove_prefix(blank.size());
      if (cell.ends_with(blank)) cell.remove_suffix(blank.size());
      trimmed = trimmed || cell.size() < size;
    }
  }
  // Two ways of keeping text as text in a spreadsheet.
  if (cell.starts_with('\'') && would_run_as_formula(cell.substr(1))) cell.remove_prefix(1);
  if (cell.size() > 2 && cell.starts_with("=\"") && cell.ends_with('"'))
    cell = cell.substr(2, cell.size() - 3);
  return std::string(cell);
}

/// RFC 4180, but a quote counts only at the start of a cell.
class RecordSplitter {
 public:
  explicit RecordSplitter(char delimiter) : delimiter_(delimiter) {}

  // True at the end of the record.
  bool add(char c) {
    if (c == '"' && state_ != State::kPlain) {
      if (state_ == State::kClosed) cell_ += c;
      state_ = state_ == State::kQuoted ? State::kClosed : State::kQuoted;
    } else if (state_ == State::kQuoted) {
      cell_ += c;
    } else if (c == delimiter_ || c == '\n') {
      cells_.push_back(tidied(std::exchange(cell_, {})));
      state_ = State::kStart;
      return c == '\n';
    } else if (state_ != State::kStart || c != ' ') {
      has_stray_quote_ = has_stray_quote_ || c == '"' || (state_ == State::kClosed && c != ' ');
      cell_ += c;
      state_ = State::kPlain;
    }
    return false;
  }

  std::vector<std::string> take() { return std::exchange(cells_, {}); }
  [[nodiscard]] bool has_stray_quote() const { return has_stray_quote_; }

 private:
  enum class State { kStart, kPlain, kQuoted, kClosed };

  char delimiter_;
  State state_ = State::kStart;
  bool has_stray_quote_ = false;
  std::string cell_;
  std::vector<std::string> cells_;
};

}  // namespace

Records::Records(const std::filesystem::path& file, const TableOptions& options) {
  std::error_code absent;
  if (file != "-" && std::filesystem::is_regular_file(file, absent))
    in_ = std::make_unique<std::ifstream>(file, std::ios::binary);
  if (!in_ || !*in_) in_ = std::make_unique<std::istringstream>(read_bytes(file));
  const std::string start = read_block();
  encoding_ = detect_encoding(start);
  if (start.starts_with("PK\x03\x04")) {
    open_workbook(options.sheet);
    return;
  }
  if (start.starts_with("\xd0\xcf\x11\xe0"))
    throw InputError("", "is an old .xls workbook, or has a password; save it as .xlsx or CSV");
  if (encoding_.name == "UTF-8" && options.encoding.empty() &&
      start.find('\0') != std::string::npos)
    throw InputError("", "is neither text nor an .xlsx workbook; save the sheet as CSV");
  if (!options.sheet.empty())
    throw InputError("--sheet", "needs an .xlsx workbook, and this is text");
  settle_encoding(options.encoding);
}

void Records::open_workbook(const std::string& sheet) {
  restart(',');
  std::string bytes;
  for (std::string block = read_block(); !block.empty(); block = read_block()) {
    bytes += block;
    if (bytes.size() > limits::kWorkbookBytes) refuse_large_workbook();
  }
  Worksheet found = read_worksheet(std::move(bytes), sheet);
  sheet_ = found.name;
  notes_ = found.notes;
  in_ = std::make_unique<std::istringstream>(std::move(found.csv));
}

void Records::settle_encoding(const std::string& given) {
  if (!given.empty() && encoding_.mark.empty()) encoding_.name = given;
  forgiving_ = given.empty() && encoding_.name == "UTF-8";
  const std::optional<std::size_t> letters = check_text();
  const std::size_t strays = decoder_->stray_bytes();
  if (letters && strays == 0) return;
  if (letters && (*letters >= 2 * strays || !encoding_.mark.empty())) {
    notes_.push_back(fmt::format(
        "The text is UTF-8 but for {}, read as Latin-1; --encoding names another encoding.",
        counted(strays, "stray byte")));
    return;
  }
  const std::string expected = encoding_.name;
  if (std::exchange(forgiving_, false) && encoding_.mark.empty()) {
    encoding_.name = "WINDOWS-1252";
    notes_.emplace_back(
        "The text is not UTF-8, and was read as Windows-1252; if names look wrong, give --encoding "
        "with a name such as GBK, SHIFT_JIS or CP1251.");
    if (check_text()) return;
  }
  throw InputError("", fmt::format("is not valid {} text; give --encoding with a name such as GBK, "
                                   "SHIFT_JIS or CP1251, or save the file as UTF-8",
                                   printable(expected)));
}

std::string Records::read_block() {
  std::string block(1U << 15U, '\0');
  in_->read(block.data(), std::ssize(block));
  if (in_->bad()) throw InputError("", "cannot be read");
  block.resize(static_cast<std::size_t>(in_->gcount()));
  return block;
}

std::optional<std::size_t> Records::check_text() {
  restart(delimiter_);
  std::size_t letters = 0;
  for (std::string block = read_block(); !block.empty(); block = read_block()) {
    text_.clear();
    if (!decoder_->append(block, text_)) return std::nullopt;
    letters += std::ranges::count_if(text_, [](unsigned char byte) { return byte >= 0xc0; });
  }
  return decoder_->in_mid_letter() ? std::nullopt : std::optional(letters);
}

void Records::restart(char delimiter) {
  in_->clear();
  in_->seekg(std::ssize(encoding_.mark));
  decoder_.emplace(encoding_.name, forgiving_);
  text_.clear();
  at_ = 0;
  line_ = 1;
  last_ = 0;
  delimiter_ = delimiter;
}

// Every kind of line ending comes as one \n.
std::optional<char> Records::next_byte() {
  while (true) {
    if (at_ == text_.size()) {
      const std::string block = read_block();
      if (block.empty()) return std::nullopt;
      text_.clear();
      at_ = 0;
      decoder_->append(block, text_);
      continue;
    }
    const char c = text_[at_++];
    if (std::exchange(last_, c) == '\r' && c == '\n') continue;
    if (c != '\r' && c != '\n') return c;
    ++line_;
    return '\n';
  }
}

std::optional<std::string> Records::next_line() {
  std::string line;
  std::optional<char> c = next_byte();
  if (!c) return std::nullopt;
  for (; c && c != '\n' && line.size() < limits::kFileBytes; c = next_byte()) line += *c;
  return line;
}

std::vector<std::string> Records::first_lines(std::size_t count) {
  restart(delimiter_);
  std::vector<std::string> lines;
  for (auto line = next_line(); line && lines.size() < count; line = next_line()) {
    if (kind_of_row({tidied(*line)}) == RowKind::kData) lines.push_back(*line);
  }
  return lines;
}

bool Records::read_plain_line(CsvRow& row) {
  const std::string_view rest = std::string_view(text_).substr(at_);
  const auto* const stop =
      std::ranges::find_if(rest, [](char c) { return c == '\n' || c == '\r' || c == '"'; });
  const std::string_view line(rest.begin(), stop);
  const std::string_view after(stop, rest.end());
  if (line.empty() || !(after.starts_with('\n') || after.starts_with("\r\n"))) return false;
  row.cells.reserve(last_width_);
  for (const auto* start = line.begin(); true;) {
    const auto* const end = std::find(start, line.end(), delimiter_);
    row.cells.push_back(tidied({start, end}));
    if (end == line.end()) break;
    start = end + 1;
  }
  last_width_ = row.cells.size();
  at_ += line.size() + (after.front() == '\r' ? 2 : 1);
  last_ = '\n';
  ++line_;
  row.kind = kind_of_row(row.cells);
  if (row.kind == RowKind::kBlank && row.cells.size() == 1) row.kind = RowKind::kEmptyLine;
  return true;
}

std::optional<CsvRow> Records::next() {
  CsvRow row{line_};
  if (alignment_) {
    const std::optional<std::string> line = next_line();
    if (!line) return std::nullopt;
    for (const std::string& cell : alignment_->split(*line)) row.cells.push_back(tidied(cell));
    row.kind = kind_of_row(row.cells);
    if (row.kind == RowKind::kBlank) row = {row.line, {""}, RowKind::kEmptyLine};
    return row;
  }
  if (last_ == '\r' && at_ < text_.size() && text_[at_] == '\n') last_ = text_[at_++];
  if (read_plain_line(row)) return row;
  RecordSplitter splitter(delimiter_);
  bool quoted = false;
  for (std::size_t length = 0; length < limits::kFileBytes; ++length) {
    const std::optional<char> c = next_byte();
    if (!c && length == 0) return std::nullopt;
    quoted = quoted || c == '"';
    const bool ended = splitter.add(c.value_or('\n'));
    if (!ended && !c) break;
    if (!ended) continue;
    row.cells = splitter.take();
    row.has_stray_quote = splitter.has_stray_quote();
    row.kind = kind_of_row(row.cells);
    if (row.kind == RowKind::kBlank && row.cells.size() == 1 && !quoted)
      row.kind = RowKind::kEmptyLine;
    return row;
  }
  throw InputError("",
                   fmt::format("line {} has a quote that is never closed, or no end", row.line));
}

std::vector<std::string> split_record(std::string_view record) {
  RecordSplitter splitter(',');
  for (const char c : record) splitter.add(c);
  return splitter.take();
}

std::string text_cell(std::string_view text) {
  const bool formula = would_run_as_formula(text);
  if (!formula && text.find_first_of(",;\"\t\r\n") == std::string_view::npos)
    return std::string(text);
  std::string cell = formula ? "\"'" : "\"";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

}  // namespace stockproof::detail
