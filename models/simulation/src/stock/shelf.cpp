#include "stock/shelf.hpp"

#include "stockproof/detail/distribution_math.hpp"

namespace stockproof::detail {
namespace {

bool is_memoryless(const Node& node) {
  const Distribution& life = node.shelf_life.value();
  return std::holds_alternative<dist::Exponential>(life.family) && life.shift == 0 &&
         node.initial.on_hand_by_life.empty();
}

}  // namespace

double Shelf::receive_initial(const Initial& initial, Quantity on_hand) {
  if (initial.on_hand_by_life.empty()) return on_hand > 0 ? receive(on_hand, 0) : kNever;
  double next = kNever;
  double life = 0;
  for (const Quantity units : initial.on_hand_by_life) {
    ++life;
    if (units > 0) next = receive_aged(units, life, 0);
  }
  return next;
}

bool tracks_each_unit(const Node& node) {
  return node.shelf_life && !constant_value(*node.shelf_life) && !is_memoryless(node);
}

ShelfFactory make_shelf_factory(const Node& node, Timing timing) {
  if (!node.shelf_life) return {};
  const Distribution& life = *node.shelf_life;
  if (const auto fixed = constant_value(life)) return fixed_life_shelf(*fixed, node.issue, timing);
  if (is_memoryless(node)) return decaying_shelf(mean(life), timing);
  return random_life_shelf(life, node.issue, timing);
}

}  // namespace stockproof::detail
