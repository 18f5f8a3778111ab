#pragma once

// A policy whose parameters vary by period holds a plain policy for each period.

#include <algorithm>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "stockproof/detail/timetable.hpp"

namespace stockproof::detail {

inline const Policy& policy_at(const Policy& policy, double time) {
  return policy.schedule.empty() ? policy : policy.schedule.at(time);
}

/// The policy of each period, or just the policy if it does not vary.
inline std::span<const Policy> entries_of(const Policy& policy) {
  return policy.schedule.empty() ? std::span(&policy, 1) : std::span(policy.schedule.by_period);
}

inline bool varies(const Policy& policy, std::string_view key) {
  return std::ranges::count(policy.scheduled_keys, key) > 0;
}

/// The entries are plain policies, which differ in these keys at most.
inline Policy scheduled_policy(Schedule<Policy> entries, std::vector<std::string> keys) {
  Policy policy = entries.by_period.front();
  if (keys.empty()) return policy;
  policy.schedule = std::move(entries);
  policy.scheduled_keys = std::move(keys);
  return policy;
}

/// Makes the same change in every period.
template <class Change>
void change_entries(Policy& policy, const Change& change) {
  change(policy);
  for (Policy& entry : policy.schedule.by_period) change(entry);
}

/// Makes one key follow the values, each of which `set(entry, value)` puts in its place.
template <class Value, class Set>
void vary(Policy& policy, std::string_view key, const Schedule<Value>& values, const Set& set) {
  std::vector<std::string> keys = std::exchange(policy.scheduled_keys, {});
  if (std::ranges::count(keys, key) == 0) keys.emplace_back(key);
  Schedule<Policy> entries = std::exchange(policy.schedule, {});
  vary(entries, policy, values, "policy." + std::string(key), set);
  policy = scheduled_policy(std::move(entries), std::move(keys));
}

}  // namespace stockproof::detail
