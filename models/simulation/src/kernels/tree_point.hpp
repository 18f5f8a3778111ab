#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "allocation/backorder_queue.hpp"
#include "demand/customers.hpp"
#include "kernels/decision_table.hpp"
#include "kernels/order_cycle.hpp"
#include "kernels/requests.hpp"
#include "ring.hpp"

namespace stockproof::detail {

struct Shipment {
  double time;
  Quantity units;
};

/// A stock point of the tree kernel. What its supplier touches comes first.
struct alignas(64) TreePoint {
  TreePoint(const NodeModel& node, const DecisionTable& decisions, const Streams& streams,
            Index place)
      : lead_time(node.lead_time.constant),
        timing(node.timing),
        net_stock(node.initial_stock),
        position(node.initial_stock),
        reorder_point(decisions.reorder_point()),
        table(&decisions),
        model(&node),
        number(place),
        customers(node, streams) {}

  /// Sends it units, which arrive in the order they were sent.
  void ship(Quantity units, double now) {
    pipeline.push_back({end_of_positive_wait(timing, now, lead_time), units});
  }

  Ring<Shipment> pipeline;
  double lead_time;
  Timing timing;
  double waited = 0;  ///< the area of the waits that began and ended in one window
  Level waiting;      ///< its units in the supplier's `backorders`

  Quantity net_stock;
  Quantity position;
  Quantity reorder_point;
  double delay_end = kNever;
  const DecisionTable* table;
  const NodeModel* model;
  TreePoint* supplier = nullptr;
  Index number;
  Tally tally;

  /// Only at a point that supplies no other. It then needs no list of requests.
  std::optional<OrderCycle> cycle;
  std::size_t first_demand = 0;  ///< in the window's list
  std::size_t demand_count = 0;

  std::vector<Request> requests;  ///< in the window
  BackorderQueue backorders;      ///< the requests that outlast their window
  Level backlog;                  ///< the units of those
  Customers customers;
};

}  // namespace stockproof::detail
