#include "csv/records.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <sstream>
#include <utility>

#include "stockproof/detail/limits.hpp"
#include "stockproof/scenario.hpp"

namespace stockproof::detail {
namespace {

bool would_run_as_formula(std::string_view text) {
  const std::size_t start = text.find_first_not_of(' ');
  return start != std::string_view::npos &&
         std::string_view("=+-@\t\r\n").find(text[start]) != std::string_view::npos;
}

std::string tidied(std::string_view cell) {
  for (bool trimmed = true; trimmed;) {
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
      cell_ += c;
      state_ = State::kPlain;
    }
    return false;
  }

  std::vector<std::string> take() { return std::exchange(cells_, {}); }

 private:
  enum class State { kStart, kPlain, kQuoted, kClosed };

  char delimiter_;
  State state_ = State::kStart;
  std::string cell_;
  std::vector<std::string> cells_;
};

}  // namespace

Records::Records(const std::filesystem::path& file) {
  std::error_code absent;
  if (file != "-" && std::filesystem::is_regular_file(file, absent))
    in_ = std::make_unique<std::ifstream>(file, std::ios::binary);
  if (!in_ || !*in_) in_ = std::make_unique<std::istringstream>(read_bytes(file));
  const std::string start = read_block();
  encoding_ = detect_encoding(start);
  const bool narrow = encoding_.name == std::string_view("UTF-8");
  if (start.starts_with("PK\x03\x04") || (narrow && start.find('\0') != std::string::npos))
    throw InputError("", "is not a text file; save the sheet as CSV");
  if (is_valid_throughout()) return;
  const char* const marked = encoding_.name;
  if (narrow && encoding_.mark.empty()) encoding_.name = "WINDOWS-1252";
  if (!is_valid_throughout())
    throw InputError("", fmt::format("is not valid {} text; save the file as UTF-8", marked));
}

std::string Records::read_block() {
  std::string block(1U << 15U, '\0');
  in_->read(block.data(), std::ssize(block));
  if (in_->bad()) throw InputError("", "cannot be read");
  block.resize(static_cast<std::size_t>(in_->gcount()));
  return block;
}

bool Records::is_valid_throughout() {
  restart(delimiter_);
  for (std::string block = read_block(); !block.empty(); block = read_block()) {
    text_.clear();
    if (!decoder_->append(block, text_)) return false;
  }
  return !decoder_->in_mid_letter();
}

void Records::restart(char delimiter) {
  in_->clear();
  in_->seekg(std::ssize(encoding_.mark));
  decoder_.emplace(encoding_.name);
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

std::optional<CsvRow> Records::next() {
  RecordSplitter splitter(delimiter_);
  CsvRow row{line_};
  for (std::size_t length = 0; length < limits::kFileBytes; ++length) {
    const std::optional<char> c = next_byte();
    const bool ended = splitter.add(c.value_or('\n'));
    if (!ended && !c) break;
    if (!ended) continue;
    row.cells = splitter.take();
    if (!std::ranges::all_of(row.cells, &std::string::empty)) return row;
    if (!c) return std::nullopt;
    row.line = line_;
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
