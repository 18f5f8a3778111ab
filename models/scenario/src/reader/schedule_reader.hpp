#pragma once

#include <type_traits>
#include <vector>

#include "resources.hpp"
#include "stockproof/detail/field.hpp"

namespace stockproof::detail {

/// Whether the value has the form {"by_period": [...]}.
bool is_schedule(const Field& field);

/// Settles `resources.dates` before any node is read. Adds a note on each choice that it makes.
void settle_dates(const Field& root, Resources& resources, std::vector<std::string>& notes);

/// Which of the entries holds in each period from the scenario's time 0.
Schedule<std::size_t> read_turns(const Field& field, std::size_t entries,
                                 const Resources& resources);

/// `read` gives the value of one entry.
template <class Read>
auto read_schedule(const Field& field, const Resources& resources, const Read& read) {
  using Value = std::invoke_result_t<Read, const Field&>;
  std::vector<Value> values;
  for (const Field& entry : field.at("by_period").list(1, limits::kPeriods)) {
    if (is_schedule(entry)) entry.refuse("is a schedule within a schedule; write one longer list");
    values.push_back(read(entry));
  }
  const Schedule<std::size_t> turns = read_turns(field, values.size(), resources);
  Schedule<Value> schedule{{}, turns.length};
  schedule.by_period.reserve(turns.by_period.size());
  for (const std::size_t entry : turns.by_period) schedule.by_period.push_back(values[entry]);
  return schedule;
}

}  // namespace stockproof::detail
