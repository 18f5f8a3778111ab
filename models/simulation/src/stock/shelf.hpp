#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "order_rule.hpp"
#include "random/streams.hpp"
#include "stockproof/scenario.hpp"
#include "world/timing.hpp"

namespace stockproof::detail {

struct Expiry {
  Quantity units = 0;
  double next = kNever;
};

/// Which of the units on hand expire when. A time that it gives may prove to be too early, and then
/// nothing expires at it.
class Shelf {
 public:
  virtual ~Shelf() = default;

  /// Fresh units. Returns when to call `expire`.
  virtual double receive(Quantity units, double now) = 0;
  /// Units with a known life left, which is no shorter than that of any such units before.
  virtual double receive_aged(Quantity units, double life, double now) = 0;
  virtual void issue(Quantity units) = 0;
  virtual Expiry expire(double now) = 0;

  [[nodiscard]] virtual Quantity count() const = 0;
  /// Adds each unit to the entry for its remaining periods of life, less 1. For a fixed life only.
  virtual void count_by_life(std::span<Quantity> /*counts*/, double /*now*/) const {}
  /// Appends the units on hand, with the time from `start` to their end. For a fixed life only.
  virtual void list_lots(std::vector<Lot>& /*lots*/, double /*start*/) const {}

  /// Takes the stock that the node starts with. Returns when to call `expire`.
  double receive_initial(const Initial& initial, Quantity on_hand);
};

/// It must outlive the shelves, which share its tables.
using ShelfFactory = std::function<std::unique_ptr<Shelf>(const engine::StreamKey&)>;

/// Empty for stock that keeps.
ShelfFactory make_shelf_factory(const Node& node, Timing timing);

ShelfFactory fixed_life_shelf(double life, Issue issue, Timing timing);
ShelfFactory decaying_shelf(double mean_life, Timing timing);
ShelfFactory random_life_shelf(const Distribution& life, Issue issue, Timing timing);

/// Whether the node's shelf keeps a record of every unit.
bool tracks_each_unit(const Node& node);

}  // namespace stockproof::detail
