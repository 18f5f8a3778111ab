#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>

#include "stockproof/scenario.hpp"

namespace stockproof::detail {

/// The first five are as in StockState. The last two have several entries for each path.
enum class StockField {
  kPosition,
  kOnHand,
  kBackorders,
  kOnOrder,
  kDemandState,
  kOnHandByLife,  ///< the units with 1, 2, ... periods left; one entry for stock that keeps
  kPipeline,      ///< the units due in 1, 2, ... periods
};

/// How many entries each path has in those two fields. Empty where the node cannot show one.
struct FieldWidths {
  std::optional<std::size_t> lives;
  std::optional<std::size_t> waits;
};

/// For a node whose reviews are batched.
FieldWidths field_widths(const Node& node);

/// One stock point at one review, on several paths. It is valid only during the call that gets it.
class StockBatch {
 public:
  StockBatch(double now, std::size_t path_count, double step, FieldWidths field_widths)
      : time(now), paths(path_count), resolution(step), widths(field_widths) {}
  virtual ~StockBatch() = default;

  /// Throws InputError for a field that the node cannot show.
  [[nodiscard]] std::size_t width_of(StockField field) const;
  /// Fills in each path's entries in turn. A field costs nothing until it is read.
  virtual void read(StockField field, std::span<Quantity> values) const = 0;

  double time;
  std::size_t paths;
  double resolution;
  FieldWidths widths;
};

/// An OrderFunction that can decide for many paths in one call. Each batch of paths, at each stock
/// point, calls a copy of its own, and a path keeps its place in the batch.
struct BatchPolicy {
  /// A batch of one.
  Quantity operator()(const StockState& stock) const;
  /// Throws InputError for an order that is negative or too large.
  void order(const StockBatch& stock, std::span<Quantity> orders) const;

  std::function<void(const StockBatch&, std::span<Quantity> orders)> decide;
};

/// The node's policy, if it is a BatchPolicy whose reviews come at the same times on every path.
const BatchPolicy* batched_policy(const Node& node);

/// What a user's function ordered. Throws InputError if that is negative or too large.
Quantity checked_order(Quantity quantity, Quantity position, double resolution);

}  // namespace stockproof::detail
