#pragma once

// An item's plan as bytes, which pass between threads and processes.

#include <cstring>
#include <string>
#include <string_view>
#include <type_traits>

#include "stockproof/detail/plan.hpp"

namespace stockproof::detail {

void for_each_part(auto& item, const auto& visit) {
  auto& [name, problem, model, demand, policy, today, flags, notes, orders, holdout, paths] = item;
  auto& [first, sales, low, high, stock] = paths;
  [&](auto&... parts) { (visit(parts), ...); }(name, problem, model, demand, policy, today, flags,
                                               notes, orders, holdout, first, sales, low, high,
                                               stock);
}

template <class Part>
void put_part(const Part& part, std::string& bytes) {
  if constexpr (std::is_trivially_copyable_v<Part>) {
    bytes.append(reinterpret_cast<const char*>(&part), sizeof part);
  } else {
    put_part(part.size(), bytes);
    for (const auto& entry : part) put_part(entry, bytes);
  }
}

template <class Part>
void take_part(std::string_view& bytes, Part& part) {
  if constexpr (std::is_trivially_copyable_v<Part>) {
    std::memcpy(&part, bytes.data(), sizeof part);
    bytes.remove_prefix(sizeof part);
  } else {
    std::size_t size = 0;
    take_part(bytes, size);
    part.resize(size);
    for (auto& entry : part) take_part(bytes, entry);
  }
}

inline std::string pack_item(const ItemPlan& item) {
  std::string bytes;
  for_each_part(item, [&](const auto& part) { put_part(part, bytes); });
  return bytes;
}

inline ItemPlan unpack_item(std::string_view bytes) {
  ItemPlan item;
  for_each_part(item, [&](auto& part) { take_part(bytes, part); });
  return item;
}

}  // namespace stockproof::detail
