#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "stockproof/detail/history_list.hpp"
#include "stockproof/scenario.hpp"

namespace stockproof::detail {

/// Spares a sweep from reading one file again for each case.
class HistoryCache {
 public:
  /// The one item that the options pick. Throws InputError.
  History item(const std::filesystem::path& file, const HistoryOptions& options);

 private:
  struct Entry {
    HistoryList list;
    std::map<std::string, std::size_t> places;
    std::string problem;
  };

  const Entry& read(const std::filesystem::path& file, const HistoryOptions& options);

  std::mutex mutex_;
  std::map<std::vector<std::string>, Entry> files_;
};

/// What a scenario can name outside its own text.
struct Resources {
  std::filesystem::path folder;
  std::shared_ptr<HistoryCache> histories = std::make_shared<HistoryCache>();
  std::map<std::string, OrderFunction> policies;
  std::map<std::string, Demand> demands;
  double resolution = 1;  ///< of the scenario being read
  struct Dates {
    bool has_schedules = false;
    std::optional<StartDate> start;
    std::optional<double> first_entry;  ///< the day for a schedule that has none of its own
  };
  Dates dates;
  bool in_periods = false;  ///< the node being read has per_period demand
};

}  // namespace stockproof::detail
