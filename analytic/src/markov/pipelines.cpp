#include "markov/pipelines.hpp"

#include <algorithm>
#include <utility>

namespace stockproof::detail {
namespace {

void apply_change(Pipelines::Groups& groups, Pipelines::Group change) {
  const auto place = std::lower_bound(groups.begin(), groups.end(),
                                      Pipelines::Group{change.phase, change.size, 0});
  if (place == groups.end() || place->phase != change.phase || place->size != change.size) {
    groups.insert(place, change);
  } else if ((place->count += change.count) == 0) {
    groups.erase(place);
  }
}

}  // namespace

std::size_t Pipelines::Hash::operator()(const Groups& groups) const {
  std::size_t hash = 0;
  for (const Group& group : groups) {
    for (const Quantity part : {group.phase, group.size, group.count})
      hash = hash * 1'000'003 + static_cast<std::size_t>(part);
  }
  return hash;
}

Quantity Pipelines::number_of(Groups groups) {
  const auto [entry, added] = numbers_.try_emplace(std::move(groups), std::ssize(groups_));
  if (added) {
    groups_.push_back(&entry->first);
    Quantity& units = units_.emplace_back();
    for (const Group& group : entry->first) units += group.size * group.count;
    bytes_ += static_cast<double>(130 + sizeof(Group) * entry->first.capacity());
  }
  return entry->second;
}

Quantity Pipelines::with(Quantity number, Group change) {
  Groups groups = (*this)[number];
  apply_change(groups, change);
  return number_of(std::move(groups));
}

Quantity Pipelines::with_moved(Quantity number, const Group& from, Quantity phase) {
  Groups groups = (*this)[number];
  apply_change(groups, {from.phase, from.size, -1});
  apply_change(groups, {phase, from.size, 1});
  return number_of(std::move(groups));
}

}  // namespace stockproof::detail
