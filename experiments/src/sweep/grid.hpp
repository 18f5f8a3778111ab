#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "stockproof/scenario_document.hpp"

namespace stockproof::detail {

/// Paths that change together, and their values.
struct Axis {
  std::vector<std::string> paths;
  std::uint64_t size = 0;
  std::vector<std::vector<std::string>> listed;  ///< by step and path; empty for a range
  double from = 0;
  double step = 0;
  bool logarithmic = false;

  /// As they would follow the = of --set.
  [[nodiscard]] std::vector<std::string> values_at(std::uint64_t index) const;
};

inline constexpr double kMostCases = 1e12;

/// The document's `sweep`, if it has one. Throws InputError.
std::vector<Axis> read_grid(const ScenarioDocument& document);

}  // namespace stockproof::detail
