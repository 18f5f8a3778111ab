#pragma once

#include <array>
#include <string_view>

#include "stockproof/scenario.hpp"

namespace stockproof::detail {

struct CostRate {
  std::string_view key;
  double Costs::*member;
  bool is_for_each_unit;
};

inline constexpr std::array<CostRate, 8> kCostRates{{
    {"holding", &Costs::holding, true},
    {"backorder", &Costs::backorder, true},
    {"shortage", &Costs::shortage, true},
    {"order", &Costs::order, false},
    {"unit", &Costs::unit, true},
    {"waste", &Costs::waste, true},
    {"review", &Costs::review, false},
    {"salvage", &Costs::salvage, true},
}};

/// Multiplies a node's rates in every period: those for each unit by one factor, and the rest by
/// the other.
inline void scale_costs(Node& node, double for_each_unit, double for_each_event) {
  for (const CostRate& rate : kCostRates) {
    const double factor = rate.is_for_each_unit ? for_each_unit : for_each_event;
    node.costs.*rate.member *= factor;
    for (Costs& entry : node.costs_by_period.by_period) entry.*rate.member *= factor;
  }
}

}  // namespace stockproof::detail
