#include "stockproof/detail/checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "node_check.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_table.hpp"

namespace stockproof::detail {
namespace {

void require_reachable(const NodeCheck& check, std::string_view key, std::optional<Quantity> level,
                       Quantity least) {
  if (level.value_or(least) >= least) return;
  check.refuse(key,
               fmt::format("at {} the policy can never order, because with lost sales the position "
                           "stays at 0 or above; it must be at least {}",
                           *level, least));
}

void check_states(const NodeCheck& check) {
  const auto* arrivals = std::get_if<MarkovArrivals>(&check.node.demand.arrivals);
  if (arrivals == nullptr) {
    check.refuse("policy.type",
                 "dynamic_sS follows the state of mmpp or map demand; use sS for other demand");
  }
  for (const auto& [key, levels] :
       {std::pair{"policy.reorder_point", check.node.policy.reorder_point_by_state},
        {"policy.order_up_to", check.node.policy.order_up_to_by_state}}) {
    if (!levels || levels->size() == arrivals->d0.size()) continue;
    check.refuse(key, fmt::format("must have one entry for each of the demand's {} states, got {}",
                                  arrivals->d0.size(), levels->size()));
  }
}

void check_lost_sales(const NodeCheck& check) {
  if (const auto& levels = check.node.policy.reorder_point_by_state) {
    require_reachable(check, "policy.reorder_point", std::ranges::max(*levels), 0);
  }
  require_reachable(check, "policy.reorder_point", check.node.policy.reorder_point, 0);
  require_reachable(check, "policy.order_up_to", check.node.policy.order_up_to, 1);
  if (check.node.initial.on_hand.value_or(0) < 0) {
    check.refuse("initial.on_hand",
                 "is a backlog, which lost sales cannot have; it must be at least 0");
  }
}

void check_machine(const NodeCheck& check, const MachineSupply& machine) {
  if (!check.node.initial.pipeline.empty()) {
    check.refuse("initial.pipeline", "has no meaning with a machine, which has nothing in transit");
  }
  if (check.node.policy.max_order) {
    check.refuse("policy.max_order", "has no meaning with a machine, which places no orders");
  }
  const double rate = unit_rate(check.node.demand);
  const double time = mean(machine.production_time);
  // The slack catches a load of exactly 1 that rounding has left just below it.
  if (check.node.shortage == Shortage::kBackorder && rate * time >= 1 - 1e-12) {
    check.refuse(
        "supply.production_time",
        fmt::format("the machine's load is {:.6g}, so the backlog would grow without bound; at "
                    "{:.6g} units of demand per time, the mean must be below {:.6g}",
                    rate * time, rate, 1 / rate));
  }
}

void check_node(const NodeCheck& check) {
  const Node& node = check.node;
  if (mean_quantity(node.demand.size) < 1e-9) {
    check.refuse(has_periods(node) ? "demand.quantity" : "demand.size",
                 "rounds to 0 units, so nothing is ever demanded; give a larger one");
  }
  if (node.policy.type == PolicyType::kDynamicSS) check_states(check);
  if (node.shortage == Shortage::kLost) check_lost_sales(check);
  if (const auto* machine = std::get_if<MachineSupply>(&node.supply.source))
    check_machine(check, *machine);
  check_reviews(check);
}

}  // namespace

std::string path_of(const Scenario& scenario, const Node& node, std::string_view key) {
  if (!scenario.nodes_listed) return std::string(key);
  return fmt::format("nodes.{}.{}", printable(node.id), key);
}

void check_combination(const Scenario& scenario) {
  for (const Node& node : scenario.nodes) check_node({scenario, node});
}

void require_complete_policies(const Scenario& scenario) {
  for (const Node& node : scenario.nodes) {
    if (node.policy.type == PolicyType::kOptimal && !node.policy.table) {
      throw InputError(path_of(scenario, node, "policy.table"),
                       "is missing; optimize with --save FILE writes a scenario that has it");
    }
    for (const PolicyParameter& parameter : form_of(node.policy.type).parameters) {
      if (is_set(node.policy, parameter)) continue;
      throw InputError(path_of(scenario, node, fmt::format("policy.{}", parameter.name)),
                       fmt::format("is missing; a policy of type {} needs it, except for optimize",
                                   name(node.policy.type)));
    }
  }
}

}  // namespace stockproof::detail
