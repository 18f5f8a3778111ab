#pragma once

#include <optional>

#include "stockproof/scenario.hpp"

namespace stockproof::detail {

/// Stock that is counted in lumps of many units, for the parts of a simulation whose work follows
/// the units: a machine, a random shelf life and the myopic policy. A lump is small beside the
/// safety stock or the lot, so costs change little.
class Lumps {
 public:
  /// Empty where they would not help. The node's policy is a complete one that is near the best.
  static std::optional<Lumps> of(const Node& node);

  [[nodiscard]] Quantity size() const { return size_; }
  /// Its metrics are still in the user's unit.
  [[nodiscard]] Scenario applied_to(Scenario scenario) const;

 private:
  Lumps(Quantity size, Demand demand);

  Quantity size_;
  Demand demand_;
};

}  // namespace stockproof::detail
