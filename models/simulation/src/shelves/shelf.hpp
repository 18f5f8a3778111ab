#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <span>

#include "agenda.hpp"
#include "stockproof/scenario.hpp"
#include "streams.hpp"

namespace stockproof::detail {

struct Expiry {
  Quantity units = 0;
  double next = kNever;
};

/// Which of a site's units on hand expire when. A time that it gives may prove to be too early, and
/// then nothing expires at it. `sold` is what has left since it last heard, to be issued first.
class Shelf {
 public:
  virtual ~Shelf() = default;

  /// Fresh units. Returns when to call `expire`.
  virtual double receive(Quantity sold, Quantity units, double now) = 0;
  /// Units with a known life left, which is no shorter than that of any such units before.
  virtual double receive_aged(Quantity units, double life, double now) = 0;
  virtual void issue(Quantity units) = 0;
  virtual Expiry expire(Quantity sold, double now) = 0;

  /// Adds each unit to the entry for its remaining periods of life, less 1. For a fixed life only.
  virtual void count_by_life(std::span<Quantity> /*counts*/, double /*now*/) const {}
};

/// When a life that starts now ends.
struct Ageing {
  bool in_periods = false;
  double tie_slack = 0;

  /// In periods, that is the start of the last period that the life reaches into, after its demand.
  [[nodiscard]] double end(double now, double life) const {
    return in_periods ? std::max(now, round_up(now + life) - 1) : (now + life) * (1 + tie_slack);
  }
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
