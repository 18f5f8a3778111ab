#include "markov/pipelines.hpp"

#include <algorithm>
#include <bit>
#include <memory>
#include <utility>

namespace stockproof::detail {
namespace {

void apply_change(std::vector<Pipelines::Group>& groups, Pipelines::Group change) {
  const auto place = std::lower_bound(groups.begin(), groups.end(),
                                      Pipelines::Group{change.phase, change.size, 0});
  if (place == groups.end() || place->phase != change.phase || place->size != change.size) {
    groups.insert(place, change);
  } else if ((place->count += change.count) == 0) {
    groups.erase(place);
  }
}

std::uint32_t hash_of(Pipelines::Groups groups) {
  std::uint64_t hash = 0;
  for (const Pipelines::Group& group : groups) {
    for (const Quantity part : {group.phase, group.size, group.count})
      hash = (std::rotl(hash, 23) + static_cast<std::uint64_t>(part)) * 0x9e3779b97f4a7c15;
  }
  return static_cast<std::uint32_t>(hash >> 32U) | 1U << 31U;
}

}  // namespace

Quantity Pipelines::number_draft() {
  const std::uint32_t hash = hash_of(draft_);
  const std::size_t mask = slots_.size() - 1;
  std::size_t place = hash & mask;
  for (; slots_[place].hash != 0; place = (place + 1) & mask) {
    const Slot slot = slots_[place];
    if (slot.hash == hash && std::ranges::equal(groups_[slot.number], draft_)) return slot.number;
  }
  const auto number = static_cast<std::uint32_t>(groups_.size());
  slots_[place] = {hash, number};
  Group* const kept = std::pmr::polymorphic_allocator<Group>(&store_).allocate(draft_.size());
  std::uninitialized_copy(draft_.begin(), draft_.end(), kept);
  groups_.emplace_back(kept, draft_.size());
  Quantity& units = units_.emplace_back();
  for (const Group& group : draft_) units += group.size * group.count;
  bytes_ += static_cast<double>(130 + sizeof(Group) * draft_.size());
  if (2 * groups_.size() > slots_.size()) double_slots();
  return number;
}

void Pipelines::double_slots() {
  const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(2 * slots_.size()));
  const std::size_t mask = slots_.size() - 1;
  for (const Slot slot : old) {
    if (slot.hash == 0) continue;
    std::size_t place = slot.hash & mask;
    while (slots_[place].hash != 0) place = (place + 1) & mask;
    slots_[place] = slot;
  }
}

Quantity Pipelines::with(Quantity number, Group change) {
  draft_.assign(groups_[number].begin(), groups_[number].end());
  apply_change(draft_, change);
  return number_draft();
}

Quantity Pipelines::with_moved(Quantity number, const Group& from, Quantity phase) {
  draft_.assign(groups_[number].begin(), groups_[number].end());
  apply_change(draft_, {from.phase, from.size, -1});
  apply_change(draft_, {phase, from.size, 1});
  return number_draft();
}

}  // namespace stockproof::detail
