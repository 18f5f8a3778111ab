#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "stockproof/sweep.hpp"

namespace stockproof::detail {

/// A sweep's rows on disk, one write for each, so that a kill can tear only the last.
class ResultsFile {
 public:
  /// Gives `take_saved` each row that a resumed file already holds. Throws InputError, and then
  /// leaves an existing file as it was.
  ResultsFile(const SweepOptions& options, const SweepSummary& summary,
              const std::function<void(const Row&)>& take_saved);

  /// These two throw NoAnswer if the disk refuses.
  void append(const Row& row);
  void finish();

 private:
  struct Descriptor {
    Descriptor() = default;
    Descriptor(const Descriptor&) = delete;
    Descriptor& operator=(const Descriptor&) = delete;
    ~Descriptor();
    int number = -1;
  };

  void open(const SweepOptions& options);
  /// Returns how many bytes hold the header and whole rows.
  std::uint64_t read_saved(const std::filesystem::path& file,
                           const std::function<void(const Row&)>& take_saved);
  void adopt_columns(std::vector<std::string> names);
  [[nodiscard]] bool begins_as_ours(const std::string& heading, const std::string& torn) const;
  void check_saved(const std::optional<Row>& row, std::uint64_t number) const;
  void write(std::string_view text);
  [[noreturn]] void refuse(const std::string& problem) const;
  [[noreturn]] void fail_to_write() const;

  const SweepSummary& summary_;
  std::string shown_;
  bool json_;
  // A resumed file keeps its own columns, and its own names for them.
  std::vector<std::string> header_;
  std::vector<std::string> names_in_file_;
  Descriptor file_;
};

}  // namespace stockproof::detail
