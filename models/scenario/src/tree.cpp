#include "stockproof/detail/tree.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>

#include "stockproof/detail/checks.hpp"
#include "stockproof/detail/limits.hpp"
#include "stockproof/detail/names.hpp"

namespace stockproof::detail {
namespace {

[[noreturn]] void refuse_loop(const Scenario& scenario, std::size_t start) {
  const auto next = [&](std::size_t node) { return supplier_of(scenario.nodes[node]).value(); };
  for (std::size_t step = 0; step < scenario.nodes.size(); ++step)
    start = next(start);  // into the loop
  std::string loop = in_quotes(scenario.nodes[start].id);
  std::size_t node = start;
  do {
    node = next(node);
    loop += " from " + in_quotes(scenario.nodes[node].id);
  } while (node != start && loop.size() < 300);
  throw InputError(
      path_of(scenario, scenario.nodes[start], "supply.from"),
      "makes a loop, " + loop + "; every chain of supply must end at a node with no from");
}

}  // namespace

std::optional<std::size_t> supplier_of(const Node& node) {
  const auto* supply = std::get_if<LeadTimeSupply>(&node.supply.source);
  return supply == nullptr ? std::nullopt : supply->from;
}

bool has_targets(const Node& node) {
  return node.service.fill_rate || node.service.cycle_service;
}

bool has_customers(const Node& node) {
  return !std::holds_alternative<NoArrivals>(node.demand.arrivals);
}

bool can_wait(const Node& node) {
  return supplier_of(node) ||
         (node.supply.outages && std::holds_alternative<LeadTimeSupply>(node.supply.source));
}

Tree::Tree(const Scenario& scenario)
    : supplied(scenario.nodes.size()),
      copies(scenario.nodes.size()),
      height(scenario.nodes.size()) {
  for (std::size_t i = 0; i < scenario.nodes.size(); ++i) {
    const std::optional<std::size_t> supplier = supplier_of(scenario.nodes[i]);
    (supplier ? supplied[*supplier] : top_down).push_back(i);
  }
  std::int64_t total = 0;
  for (std::size_t done = 0; done < top_down.size(); ++done) {
    const std::size_t i = top_down[done];
    const Node& node = scenario.nodes[i];
    const std::optional<std::size_t> supplier = supplier_of(node);
    total += copies[i] = node.count * (supplier ? copies[*supplier] : 1);
    if (total > limits::kCopies) {
      throw InputError(
          path_of(scenario, node, "count"),
          fmt::format("takes the system past the limit of {} copies of nodes", limits::kCopies));
    }
    top_down.insert(top_down.end(), supplied[i].begin(), supplied[i].end());
  }
  if (const auto unreached = std::ranges::find(copies, 0); unreached != copies.end()) {
    refuse_loop(scenario, unreached - copies.begin());
  }
  for (std::size_t left = top_down.size(); left-- > 0;) {
    const std::size_t i = top_down[left];
    for (const std::size_t below : supplied[i]) height[i] = std::max(height[i], height[below] + 1);
    if (height[i] < limits::kLevels) continue;
    throw InputError(path_of(scenario, scenario.nodes[i], "id"),
                     fmt::format("heads more than the limit of {} levels", limits::kLevels));
  }
}

}  // namespace stockproof::detail
