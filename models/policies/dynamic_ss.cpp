#include <fmt/format.h>

#include <utility>

#include "node_check.hpp"
#include "stockproof/detail/policy_schedule.hpp"
#include "up_to_rule.hpp"

namespace stockproof::detail {
namespace {

void check_states(const NodeCheck& check) {
  const auto* arrivals = std::get_if<MarkovArrivals>(&check.node.demand.arrivals);
  if (arrivals == nullptr) {
    check.refuse("policy.type",
                 "dynamic_sS follows the state of mmpp or map demand; use sS for other demand");
  }
  for (const Policy& entry : entries_of(check.node.policy)) {
    for (const auto& [key, levels] :
         {std::pair{"policy.reorder_point", entry.reorder_point_by_state},
          {"policy.order_up_to", entry.order_up_to_by_state}}) {
      if (!levels || levels->size() == arrivals->d0.size()) continue;
      check.refuse(key,
                   fmt::format("must have one entry for each of the demand's {} states, got {}",
                               arrivals->d0.size(), levels->size()));
    }
  }
}

}  // namespace

PolicyForm dynamic_ss_policy() {
  return {.type = PolicyType::kDynamicSS,
          .name = "dynamic_sS",
          .parameters = {{"reorder_point", ParameterRole::kReorderPoint,
                          &Policy::reorder_point_by_state},
                         {"order_up_to", ParameterRole::kOrderUpTo, &Policy::order_up_to_by_state}},
          .make_rule = rule_of<UpToRule>,
          .features = {Feature::kLevelsByState},
          .check = check_states};
}

}  // namespace stockproof::detail
