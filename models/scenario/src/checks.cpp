#include "stockproof/detail/checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/policy_table.hpp"

namespace stockproof::detail {
namespace {

class NodeCheck {
 public:
  NodeCheck(const Scenario& scenario, const Node& node) : scenario_(scenario), node_(node) {}

  void run() const {
    if (mean_quantity(node_.demand.size) < 1e-9) {
      refuse("demand.size", "rounds to 0 units, so nothing is ever demanded; give a larger size");
    }
    if (node_.policy.type == PolicyType::kDynamicSS) check_states();
    if (node_.shortage == Shortage::kLost) check_lost_sales();
    if (const auto* machine = std::get_if<MachineSupply>(&node_.supply.source)) {
      check_machine(*machine);
    }
  }

 private:
  [[noreturn]] void refuse(std::string_view key, const std::string& problem) const {
    throw InputError(path_of(scenario_, node_, key), problem);
  }

  void require_reachable(std::string_view key, std::optional<Quantity> level,
                         Quantity least) const {
    if (level.value_or(least) >= least) return;
    refuse(key,
           fmt::format("at {} the policy can never order, because with lost sales the position "
                       "stays at 0 or above; it must be at least {}",
                       *level, least));
  }

  void check_states() const {
    const auto* arrivals = std::get_if<MarkovArrivals>(&node_.demand.arrivals);
    if (arrivals == nullptr) {
      refuse("policy.type",
             "dynamic_sS follows the state of mmpp or map demand; use sS for other demand");
    }
    for (const auto& [key, levels] :
         {std::pair{"policy.reorder_point", node_.policy.reorder_point_by_state},
          {"policy.order_up_to", node_.policy.order_up_to_by_state}}) {
      if (!levels || levels->size() == arrivals->d0.size()) continue;
      refuse(key, fmt::format("must have one entry for each of the demand's {} states, got {}",
                              arrivals->d0.size(), levels->size()));
    }
  }

  void check_lost_sales() const {
    if (const auto& levels = node_.policy.reorder_point_by_state) {
      require_reachable("policy.reorder_point", std::ranges::max(*levels), 0);
    }
    require_reachable("policy.reorder_point", node_.policy.reorder_point, 0);
    require_reachable("policy.order_up_to", node_.policy.order_up_to, 1);
    if (node_.initial.on_hand.value_or(0) < 0) {
      refuse("initial.on_hand",
             "is a backlog, which lost sales cannot have; it must be at least 0");
    }
  }

  void check_machine(const MachineSupply& machine) const {
    if (!node_.initial.pipeline.empty()) {
      refuse("initial.pipeline", "has no meaning with a machine, which has nothing in transit");
    }
    const double rate = unit_rate(node_.demand);
    const double time = mean(machine.production_time);
    // The slack catches a load of exactly 1 that rounding has left just below it.
    if (node_.shortage == Shortage::kBackorder && rate * time >= 1 - 1e-12) {
      refuse(
          "supply.production_time",
          fmt::format("the machine's load is {:.6g}, so the backlog would grow without bound; at "
                      "{:.6g} units of demand per time, the mean must be below {:.6g}",
                      rate * time, rate, 1 / rate));
    }
  }

  const Scenario& scenario_;
  const Node& node_;
};

}  // namespace

std::string path_of(const Scenario& scenario, const Node& node, std::string_view key) {
  if (!scenario.nodes_listed) return std::string(key);
  return fmt::format("nodes.{}.{}", printable(node.id), key);
}

void check_combination(const Scenario& scenario) {
  for (const Node& node : scenario.nodes) NodeCheck(scenario, node).run();
}

void require_complete_policies(const Scenario& scenario) {
  for (const Node& node : scenario.nodes) {
    for (const PolicyParameter& parameter : form_of(node.policy.type).parameters) {
      if (is_set(node.policy, parameter)) continue;
      throw InputError(path_of(scenario, node, fmt::format("policy.{}", parameter.name)),
                       fmt::format("is missing; a policy of type {} needs it, except for optimize",
                                   name(node.policy.type)));
    }
  }
}

}  // namespace stockproof::detail
