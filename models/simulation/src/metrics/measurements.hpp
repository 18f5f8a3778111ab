#pragma once

#include <span>

#include "metrics/tally.hpp"
#include "stockproof/scenario.hpp"

namespace stockproof::detail {

/// A tally, as a part of a node's own figures or of the whole system's.
struct TallyView {
  const Tally& tally;
  const Node& node;
  /// The system's service is what its customers see. A node's own also counts the points below it.
  bool customers_only;
  const Costs& costs = node.costs;  ///< of the tally's period

  [[nodiscard]] double asked() const;
  [[nodiscard]] double short_units() const;
  [[nodiscard]] double backlog_area() const;
  [[nodiscard]] bool counts_cycles() const;
};

/// How the simulator measures a metric: the long-run ratio of one total to another, or to time.
struct Measurement {
  using Total = double (*)(const TallyView&);

  Metric metric;
  Total numerator;  ///< in steps of the resolution; null for a sum of the parts of the cost
  Total denominator = nullptr;
  double if_undefined = 0;
};

/// In the order of the enum.
std::span<const Measurement> measurements();

}  // namespace stockproof::detail
