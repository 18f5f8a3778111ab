#include "sweep/results_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "stockproof/detail/csv_reader.hpp"
#include "stockproof/detail/names.hpp"
#include "sweep/rows.hpp"

namespace stockproof::detail {
namespace {

std::string last_error() {
  return std::generic_category().message(errno);
}

// False at the end of the file, and `record` then holds whatever was torn.
bool read_record(std::istream& in, bool quotes_hold_lines, std::string& record) {
  record.clear();
  for (std::string line; std::getline(in, line);) {
    record += line;
    if (in.eof()) break;
    record += '\n';
    if (!quotes_hold_lines || std::ranges::count(record, '"') % 2 == 0) return true;
  }
  return false;
}

}  // namespace

ResultsFile::Descriptor::~Descriptor() {
  if (number >= 0) close(number);
}

ResultsFile::ResultsFile(const SweepOptions& options, const SweepSummary& summary,
                         const std::function<void(const Row&)>& take_saved)
    : summary_(summary),
      shown_(printable(options.out.string())),
      json_(find_name(options.out.extension().string(),
                      std::vector<std::string_view>{".jsonl", ".ndjson"})),
      header_(summary.columns),
      names_in_file_(summary.columns) {
  if (find_name(options.out.extension().string(),
                std::vector<std::string_view>{".json", ".xlsx", ".xls", ".html"}))
    refuse("would be misnamed; results are CSV, or JSON Lines if the name ends in .jsonl");
  open(options);
  const bool regular = std::filesystem::is_regular_file(options.out);
  const std::uint64_t kept = options.resume && regular ? read_saved(options.out, take_saved) : 0;
  if (regular && ftruncate(file_.number, static_cast<off_t>(kept)) != 0) fail_to_write();
  if (kept == 0 && !json_) write(csv_record({header_.begin(), header_.end()}));
}

void ResultsFile::open(const SweepOptions& options) {
  std::error_code absent;
  const bool is_device = std::filesystem::is_other(options.out, absent);
  const int exclusive = options.resume || options.force || is_device ? 0 : O_EXCL;
  file_.number =
      ::open(options.out.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC | exclusive, 0666);
  if (file_.number < 0 && errno == EEXIST)
    refuse("exists; add --resume to complete it or --force to replace it, or give another name");
  if (file_.number < 0) refuse("cannot be written: " + last_error());
  // Some network file systems have no locks, which is no reason to stop.
  if (!is_device && flock(file_.number, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    refuse("is being written by another sweep");
}

std::uint64_t ResultsFile::read_saved(const std::filesystem::path& file,
                                      const std::function<void(const Row&)>& take_saved) {
  std::ifstream in(file, std::ios::binary);
  if (!in) refuse("cannot be read: " + last_error());
  std::string record;
  std::string heading;
  std::uint64_t bytes = 0;
  std::uint64_t rows = 0;
  for (; read_record(in, !json_, record); bytes += record.size()) {
    if (bytes == 0) adopt_columns(json_ ? keys_of_json_record(record) : split_record(record));
    if (!json_ && bytes == 0) {
      heading = record;
      continue;
    }
    const std::optional<Row> row = json_
                                       ? read_json_record(record, names_in_file_, header_, summary_)
                                       : read_csv_record(record, header_, summary_);
    check_saved(row, ++rows);
    take_saved(*row);
  }
  if (in.bad()) refuse("cannot be read: " + last_error());
  if (rows > 0) return bytes;
  if (!begins_as_ours(heading, record.substr(0, record.find('\0')))) check_saved(std::nullopt, 1);
  adopt_columns(summary_.columns);
  return 0;
}

// An input takes a leading # once a later version has a result of the same name.
void ResultsFile::adopt_columns(std::vector<std::string> names) {
  header_ = names_in_file_ = std::move(names);
  for (std::size_t i = 1; i <= summary_.input_count && i < header_.size(); ++i) {
    if (summary_.columns[i] == "#" + header_[i]) header_[i] = summary_.columns[i];
  }
}

// With no row to show whose it is, it must at least begin as this sweep's would. An earlier
// version's heading may lack some results.
bool ResultsFile::begins_as_ours(const std::string& heading, const std::string& torn) const {
  const std::vector<std::string>& ours = summary_.columns;
  const auto is_ours = [&](const std::string& column) {
    return std::ranges::count(ours, column) > 0;
  };
  const auto inputs_end = ours.begin() + static_cast<std::ptrdiff_t>(summary_.input_count) + 1;
  if (!std::ranges::all_of(header_, is_ours) || std::ranges::count(header_, "experiment") == 0 ||
      std::mismatch(ours.begin(), inputs_end, header_.begin(), header_.end()).first != inputs_end)
    return false;
  const std::string start = json_             ? R"({"case":1,)"
                            : heading.empty() ? csv_record({ours.begin(), ours.end()})
                                              : "1,";
  return start.starts_with(torn) || torn.starts_with(start);
}

void ResultsFile::check_saved(const std::optional<Row>& row, std::uint64_t number) const {
  const bool ours = row && text_of(summary_.cell(*row, "experiment")) == summary_.experiment;
  if (ours && row->front() == Cell(static_cast<double>(number)) && number <= summary_.cases) return;
  if (number == 1 && !ours)
    refuse(
        "is from another experiment: the scenario, grid, cases, task or options differ. Give "
        "another name, or --force in place of --resume");
  refuse(
      fmt::format("has been edited, as its row {0} is not case {0} of this experiment; delete that "
                  "row and those after it",
                  number));
}

void ResultsFile::append(const Row& row) {
  const auto write_record = [this](const Row& cells) {
    write(json_ ? json_record(names_in_file_, cells) : csv_record(cells));
  };
  if (header_ == summary_.columns) return write_record(row);
  Row arranged;
  for (const std::string& column : header_) arranged.push_back(summary_.cell(row, column));
  write_record(arranged);
}

void ResultsFile::write(std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = ::write(file_.number, text.data(), text.size());
    if (written < 0 && errno != EINTR) fail_to_write();
    text.remove_prefix(std::max<ssize_t>(written, 0));
  }
}

void ResultsFile::finish() {
  if (fsync(file_.number) != 0 && errno != EINVAL && errno != EROFS) fail_to_write();
}

void ResultsFile::refuse(const std::string& problem) const {
  throw InputError("--out", shown_ + " " + problem);
}

void ResultsFile::fail_to_write() const {
  throw NoAnswer(
      fmt::format("cannot write {}: {}. The rows so far are kept, and --resume completes the sweep",
                  shown_, last_error()));
}

}  // namespace stockproof::detail
