#pragma once

#include <functional>
#include <memory>
#include <span>

#include "port.hpp"
#include "stockproof/scenario.hpp"
#include "streams.hpp"

namespace stockproof::detail {

/// Which of a site's units on hand expire when. It schedules its own kExpiry events.
class Shelf {
 public:
  virtual ~Shelf() = default;

  /// Fresh units.
  virtual void receive(Quantity units, const Port& port) = 0;
  /// Units with a known life left, which is no shorter than that of any such units before.
  virtual void receive_aged(Quantity units, double life, const Port& port) = 0;
  virtual void issue(Quantity units, const Port& port) = 0;
  /// Handles one of its events, and returns how many units expired.
  virtual Quantity expire(const Event& event, const Port& port) = 0;

  /// Adds each unit to the entry for its remaining periods of life, less 1. For a fixed life only.
  virtual void count_by_life(std::span<Quantity> /*counts*/, double /*now*/) const {}
};

/// When a life that starts now ends.
struct Ageing {
  bool in_periods = false;
  double tie_slack = 0;

  /// In periods, that is the start of the last period that the life reaches into, after its demand.
  [[nodiscard]] double end(double now, double life) const;
};

/// It must outlive the shelves, which share its tables.
using ShelfFactory = std::function<std::unique_ptr<Shelf>(const engine::StreamKey&)>;

/// Empty for stock that keeps.
ShelfFactory make_shelf_factory(const Node& node, Ageing ageing);

ShelfFactory fixed_life_shelf(double life, Issue issue, Ageing ageing);
ShelfFactory decaying_shelf(double mean_life, Ageing ageing);
ShelfFactory random_life_shelf(const Distribution& life, Issue issue, Ageing ageing);

/// Whether the node's shelf keeps a record of every unit.
bool tracks_each_unit(const Node& node);

}  // namespace stockproof::detail
