#pragma once

#include <fmt/format.h>

#include "scenarios.hpp"

namespace stockproof::test {

struct EchelonCase {
  int count;
  int batch;
  int reorder_point;
  int supplier_lot;
  int supplier_reorder_point;
  double delay;
  double supplier_lead_time;
};

inline Scenario echelon(const EchelonCase& c, Changes changes = {}) {
  changes.insert(
      changes.begin(),
      {fmt::format("nodes.retailer.count={}", c.count),
       fmt::format(
           R"(nodes.retailer.policy={{"type": "rQ", "reorder_point": {}, "order_quantity": {}}})",
           c.reorder_point, c.batch),
       fmt::format(
           R"(nodes.supplier.policy={{"type": "QRT", "reorder_point": {}, "order_quantity": {}, "delay": {}}})",
           c.supplier_reorder_point, c.supplier_lot, c.delay),
       fmt::format("nodes.supplier.supply.lead_time={}", c.supplier_lead_time)});
  return example("two-echelon", changes);
}

}  // namespace stockproof::test
