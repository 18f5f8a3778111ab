#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "allocation/backorder_queue.hpp"
#include "kernels/decision_table.hpp"
#include "kernels/demand_runs.hpp"
#include "kernels/net_stock.hpp"
#include "kernels/pipeline.hpp"

namespace stockproof::detail {

/// A stock point of the tree kernel. What most events touch comes first.
struct alignas(64) TreePoint {
  TreePoint(const NodeModel& node, const DecisionTable& decisions, const Streams& streams,
            Index place)
      : stock(node.initial_stock),
        position(node.initial_stock),
        reorder_point(decisions.reorder_point()),
        lead_time(node.lead_time.constant),
        timing(node.timing),
        table(&decisions),
        model(&node),
        number(place),
        customers(node, streams) {}

  NetStock stock;
  Quantity position;
  Quantity reorder_point;
  double delay_end = kNever;
  double lead_time;
  Timing timing;
  const DecisionTable* table;
  const NodeModel* model;
  TreePoint* supplier = nullptr;
  Index number;
  OrderedPipeline pipeline;
  Level waiting;
  Tally tally;
  Customers customers;
  BackorderQueue backorders;  // at a supplier
};

/// How many demands can come before one that may order.
inline Quantity room_of(const TreePoint& leaf) {
  return std::max<Quantity>(leaf.position - leaf.reorder_point - 1, 0);
}

/// Takes a leaf's demands and deliveries before `now`, and returns their number.
inline std::uint64_t catch_up(TreePoint& leaf, double now) {
  NetStock stock = leaf.stock;
  auto level = static_cast<double>(stock.net());
  Quantity served = stock.on_hand();  // less what is on hand at the end
  Quantity booked = 0;                // the demands that `stock` has been set by
  std::uint64_t deliveries = 0;
  const auto deliver = [&](Quantity demands) {
    stock.hold(level, leaf.pipeline.time());
    stock.set(stock.net() - (demands - std::exchange(booked, demands)));
    served -= stock.on_hand();
    stock.set(stock.net() + leaf.pipeline.take());
    served += stock.on_hand();
    level = static_cast<double>(stock.net());
    ++deliveries;
  };
  const DemandRun run = scan_demands<Features{}>(
      leaf.customers, now, room_of(leaf), [&](Quantity before, Quantity /*size*/, double time) {
        while (leaf.pipeline.time() <= time) deliver(before);
        stock.hold(level--, time);
      });
  while (leaf.pipeline.time() < now) deliver(run.units);
  leaf.customers.skip(run.demands, run.next_time);
  stock.set(stock.net() - (run.units - booked));
  leaf.tally.demanded += static_cast<double>(run.units);
  leaf.tally.short_units += static_cast<double>(run.units - (served - stock.on_hand()));
  leaf.position -= run.units;
  leaf.stock = stock;
  return run.demands + deliveries;
}

/// A large tree fetches a leaf from memory before its turn, and then its next demands.
inline void prefetch_point(const TreePoint& point) {
  const auto* const first = reinterpret_cast<const char*>(&point);
  const auto* const last = reinterpret_cast<const char*>(&point.customers) + 16;
  for (const char* line = first; line <= last; line += 64) __builtin_prefetch(line);
}

inline void prefetch_gaps(const TreePoint& point) {
  constexpr std::size_t kInLine = 8;
  const double* const gaps = point.customers.block().gaps.data();
  __builtin_prefetch(gaps + point.customers.index());
  __builtin_prefetch(gaps + std::min(point.customers.index() + kInLine, kBlock));
}

}  // namespace stockproof::detail
