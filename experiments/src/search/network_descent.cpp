#include "search/network_descent.hpp"

#include <algorithm>
#include <utility>

namespace stockproof::detail {
namespace {

double priced_cost(const Assessment& assessment, const std::vector<std::size_t>& nodes,
                   double price) {
  double sum = 0;
  for (const std::size_t node : nodes) {
    const LevelOption& option = cheapest_at(assessment.menus[node], price);
    sum += option.cost + price * option.shortage;
  }
  return sum;
}

}  // namespace

void NetworkDescent::Mover::succeed() {
  if (std::exchange(turned, true)) stride += stride / 2 + (std::abs(stride) == 1 ? stride : 0);
}

void NetworkDescent::Mover::fail() {
  stride = turned ? (std::abs(stride) <= finest ? 0 : stride / 2) : -stride;
  turned = !turned;
}

// No node is below another of its height, so their moves can be told apart.
NetworkDescent::NetworkDescent(const NetworkMoves& moves, const Tree& tree, Assess assess,
                               Quantity fineness)
    : moves_(moves), tree_(tree), assess_(std::move(assess)) {
  for (int height = std::ranges::max(tree.height); height >= 0; --height) {
    for (const NodeMove move : moves.all()) {
      if (height == 0 && move.kind == NodeMove::Kind::kLevel) continue;
      Group& group = groups_.emplace_back(Group{move});
      for (const std::size_t node : tree.top_down) {
        const Quantity stride = std::max<Quantity>(moves.scale(node, move) / fineness, 1);
        if (tree.height[node] == height)
          group.movers.push_back({node, move.kind == NodeMove::Kind::kLevel ? -stride : stride,
                                  std::max<Quantity>(stride / 4, 1)});
      }
    }
  }
}

std::vector<std::size_t> NetworkDescent::from_node_down(std::size_t node) const {
  std::vector<std::size_t> nodes{node};
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const std::vector<std::size_t>& below = tree_.supplied[nodes[i]];
    nodes.insert(nodes.end(), below.begin(), below.end());
  }
  return nodes;
}

bool NetworkDescent::try_group(Group& group, Assessment& best) {
  std::vector<Policy> policies = best.policies;
  std::vector<Mover*> moving;
  for (Mover& mover : group.movers) {
    for (; mover.stride != 0; mover.fail()) {
      if (const auto next =
              moves_.moved(mover.node, policies[mover.node], group.move, mover.stride)) {
        policies[mover.node] = *next;
        moving.push_back(&mover);
        break;
      }
    }
  }
  if (moving.empty()) return false;
  Assessment trial = assess_(policies);
  std::vector<Mover*> gainers = moving;
  if (moving.size() > 1 && std::isfinite(trial.cost)) {
    policies = best.policies;
    std::erase_if(gainers, [&](const Mover* mover) {
      const std::vector<std::size_t> nodes = from_node_down(mover->node);
      if (priced_cost(trial, nodes, best.price) >= priced_cost(best, nodes, best.price))
        return true;
      for (const std::size_t node : nodes) policies[node] = trial.policies[node];
      return false;
    });
    if (!gainers.empty() && gainers.size() < moving.size()) {
      Assessment mixed = assess_(policies);
      if (mixed.cost < trial.cost) trial = std::move(mixed);
    }
  }
  const bool improved = trial.cost < best.cost;
  if (improved) best = std::move(trial);
  for (Mover* mover : moving) {
    if (improved && std::ranges::count(gainers, mover) > 0) {
      mover->succeed();
    } else {
      mover->fail();
    }
  }
  return true;
}

void NetworkDescent::scan_levels(Assessment& best, const std::function<bool()>& spent) const {
  constexpr double kHopeless = 1.15;
  const std::vector<Policy> from = best.policies;
  for (int tiers = 1; tiers <= std::ranges::max(tree_.height); ++tiers) {
    std::vector<Policy> policies = from;
    for (const Quantity strides : {1, 2, 3, 4, 6, 8, 12, 16, 24}) {
      if (spent()) return;
      for (std::size_t i = 0; i < from.size(); ++i) {
        if (tree_.height[i] == 0 || tree_.height[i] > tiers) continue;
        policies[i] =
            moves_.moved(i, from[i], {}, strides * moves_.fine_stride(i)).value_or(from[i]);
      }
      Assessment trial = assess_(policies);
      if (trial.cost > kHopeless * best.cost) break;
      policies = trial.policies;
      if (trial.cost < best.cost) best = std::move(trial);
    }
  }
}

bool NetworkDescent::step(Assessment& best, const std::function<bool()>& spent) {
  bool tried = false;
  for (Group& group : groups_) tried = (!spent() && try_group(group, best)) || tried;
  return tried;
}

}  // namespace stockproof::detail
