#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <tuple>

#include "stockproof/detail/demand_law.hpp"
#include "stockproof/scenario.hpp"

namespace stockproof::detail {

/// The best policies for steady demand, on a grid of means and dispersions. Each is found once by
/// `optimize`'s own search, and is then shared by the items with the same setting.
class SearchedLevels {
 public:
  struct Steady {
    double mean = 0;  ///< of a period
    double variance = 0;
    Policy policy;
  };

  /// For the point of the grid that is nearest to such a period. `key` stands for the scenario.
  /// Throws NoAnswer.
  const Steady& near(const Scenario& scenario, const std::string& key, std::size_t review_period,
                     TotalDemand period);

 private:
  struct Entry {
    std::mutex mutex;
    std::optional<Steady> steady;
    std::string problem;
  };

  std::mutex mutex_;
  std::map<std::tuple<std::string, long, long>, Entry> entries_;
};

}  // namespace stockproof::detail
