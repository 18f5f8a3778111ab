#include "shelves/shelf.hpp"

#include "stockproof/detail/distribution_math.hpp"

namespace stockproof::detail {
namespace {

bool is_memoryless(const Node& node) {
  const Distribution& life = node.shelf_life.value();
  return std::holds_alternative<dist::Exponential>(life.family) && life.shift == 0 &&
         node.initial.on_hand_by_life.empty();
}

}  // namespace

bool tracks_each_unit(const Node& node) {
  return node.shelf_life && !constant_value(*node.shelf_life) && !is_memoryless(node);
}

ShelfFactory make_shelf_factory(const Node& node, Ageing ageing) {
  if (!node.shelf_life) return {};
  const Distribution& life = *node.shelf_life;
  if (const auto fixed = constant_value(life)) return fixed_life_shelf(*fixed, node.issue, ageing);
  if (is_memoryless(node)) return decaying_shelf(mean(life), ageing);
  return random_life_shelf(life, node.issue, ageing);
}

}  // namespace stockproof::detail
