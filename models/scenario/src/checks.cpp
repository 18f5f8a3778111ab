#include "stockproof/detail/checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "node_check.hpp"
#include "stockproof/detail/demand_source.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/limits.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_schedule.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/resolution.hpp"
#include "stockproof/detail/smoothed_level.hpp"
#include "stockproof/detail/tree.hpp"

namespace stockproof::detail {
namespace {

void check_lost_sales(const NodeCheck& check) {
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
  const std::optional<Outages>& outages = check.node.supply.outages;
  const double rate =
      check.firm_demand * (outages ? 1 + mean(outages->downtime) / mean(outages->uptime) : 1);
  const double time = mean(machine.production_time);
  // The slack catches a load of exactly 1 that rounding has left just below it.
  if (rate * time >= 1 - 1e-12) {
    check.refuse(
        "supply.production_time",
        fmt::format("the machine's load is {:.6g}, so the backlog would grow without bound; at "
                    "{:.6g} units of demand per time that it is up, the mean must be below {:.6g}",
                    rate * time, rate * check.node.resolution, 1 / rate));
  }
}

void check_horizon(const NodeCheck& check) {
  const Node& node = check.node;
  if (!node.planning_horizon) {
    if (const SmoothedLevel* level = smoothed_level(node.demand);
        level != nullptr && !level->settles()) {
      check.refuse("demand",
                   "has a level that never settles, so it has no long run; give a "
                   "planning_horizon, or a reversion above 0 and a damping below 1");
    }
    if (node.costs.salvage == 0) return;
    check.refuse("costs.salvage", "has no meaning without a planning_horizon, as nothing ends");
  }
  const double horizon = node.planning_horizon.value();
  if (has_periods(node) && horizon != std::floor(horizon))
    throw InputError("planning_horizon",
                     "must be a whole number of periods under per_period demand");
  if (replays(node) && horizon > node.demand.source->length) {
    throw InputError("planning_horizon",
                     fmt::format("runs past the end of the history, which is {:.6g} long",
                                 node.demand.source->length.value()));
  }
}

void check_timetable(const Scenario& scenario) {
  const std::optional<Timetable> timetable = timetable_of(scenario.nodes);
  if (!timetable || timetable->count * scenario.nodes.size() <= limits::kNodePeriods) return;
  throw InputError("nodes",
                   fmt::format("{} nodes with {} periods each are past the limit of {} in all",
                               scenario.nodes.size(), timetable->count, limits::kNodePeriods));
}

void check_node(const NodeCheck& check) {
  const Node& node = check.node;
  check_horizon(check);
  if (!has_customers(node) && !check.supplies_others) {
    check.refuse("demand",
                 "is missing, and no node has this one as its supply.from, so nothing draws on it");
  }
  if (!has_customers(node) && node.shortage == Shortage::kLost) {
    check.refuse("shortage",
                 "has no meaning without customers, as other nodes' orders always wait");
  }
  if (mean_quantity(node.demand.size) < 1e-9) {
    if (node.demand.source)
      check.refuse("demand", "never asks for a unit, once rounded to the resolution");
    check.refuse(has_periods(node) ? "demand.quantity" : "demand.size",
                 "rounds to 0 units, so nothing is ever demanded; give a larger one, or a finer "
                 "top-level resolution");
  }
  if (node.shortage == Shortage::kLost) check_lost_sales(check);
  if (const auto* machine = std::get_if<MachineSupply>(&node.supply.source))
    check_machine(check, *machine);
  check_reviews(check);
  if (const auto check_policy = form_of(node.policy.type).check) check_policy(check);
}

}  // namespace

std::string path_of(const Scenario& scenario, const Node& node, std::string_view key) {
  if (!scenario.nodes_listed) return std::string(key);
  return fmt::format("nodes.{}.{}", printable(node.id), key);
}

void check_combination(const Scenario& scenario) {
  const Tree tree(scenario);
  check_timetable(scenario);
  std::vector<double> firm_demand(scenario.nodes.size());
  for (std::size_t left = tree.top_down.size(); left-- > 0;) {
    const std::size_t i = tree.top_down[left];
    const Node& node = scenario.nodes[i];
    // A history or a horizon ends, so its backlog cannot grow without bound.
    if (node.shortage == Shortage::kBackorder && !replays(node) && !node.planning_horizon)
      firm_demand[i] += unit_rate(node.demand);
    check_node({scenario, node, !tree.supplied[i].empty(), firm_demand[i]});
    if (const auto supplier = supplier_of(node))
      firm_demand[*supplier] += static_cast<double>(node.count) * firm_demand[i];
  }
}

bool never_orders(const Node& node) {
  if (node.shortage != Shortage::kLost) return false;
  // With lost sales the position stays at 0 or above.
  return std::ranges::all_of(entries_of(node.policy), [](const Policy& policy) {
    const std::span<const Quantity> lows = amounts_of(policy, ParameterRole::kReorderPoint);
    const std::span<const Quantity> highs = amounts_of(policy, ParameterRole::kOrderUpTo);
    return (!lows.empty() && std::ranges::max(lows) < 0) ||
           (!highs.empty() && std::ranges::max(highs) < 1) || policy.target == 0.0;
  });
}

std::vector<std::string> notes_on_idle_policies(const Scenario& scenario) {
  std::vector<bool> supplies_others(scenario.nodes.size());
  for (const Node& node : scenario.nodes) {
    if (const auto supplier = supplier_of(node)) supplies_others[*supplier] = true;
  }
  std::vector<std::string> notes;
  for (std::size_t i = 0; i < scenario.nodes.size(); ++i) {
    if (supplies_others[i] || !never_orders(scenario.nodes[i])) continue;
    notes.push_back(fmt::format(
        "The scenario's {} never orders, because with lost sales the position stays at 0 or above.",
        path_of(scenario, scenario.nodes[i], "policy")));
  }
  return notes;
}

void require_complete_policies(const Scenario& scenario) {
  for (const Node& node : scenario.nodes) {
    const std::optional<PolicyAttachment>& attachment = form_of(node.policy.type).attachment;
    if (attachment && !attachment->is_set(node.policy)) {
      throw InputError(path_of(scenario, node, fmt::format("policy.{}", attachment->key)),
                       fmt::format("is missing; {}", attachment->if_missing));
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
