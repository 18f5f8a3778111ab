#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "allocation/backorder_queue.hpp"
#include "demand/customers.hpp"
#include "kernels/decision_table.hpp"
#include "kernels/net_stock.hpp"
#include "kernels/order_cycle.hpp"
#include "kernels/requests.hpp"
#include "ring.hpp"

namespace stockproof::detail {

/// A stock point of the tree kernel. What its supplier touches comes first.
struct alignas(64) TreePoint {
  struct Shipment {
    double time;
    Quantity units;
  };

  TreePoint(const NodeModel& node, const DecisionTable& decisions, const Streams& streams,
            Index place)
      : lead_time(node.lead_time.constant),
        timing(node.timing),
        stock(node.initial_stock),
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
  Level waiting;

  NetStock stock;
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
  BackorderQueue backorders;
  Customers customers;
};

}  // namespace stockproof::detail
