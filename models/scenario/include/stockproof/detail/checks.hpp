#pragma once

#include <string>
#include <string_view>

#include "stockproof/scenario.hpp"

namespace stockproof::detail {

/// The path of one of a node's keys, as the user would write it.
std::string path_of(const Scenario& scenario, const Node& node, std::string_view key);

/// Throws InputError for parts that are each valid but have no meaning or no steady state together.
void check_combination(const Scenario& scenario);

/// Throws InputError if a policy lacks a parameter.
void require_complete_policies(const Scenario& scenario);

/// Whether it loses sales and its levels are too low ever to be reached, if it supplies no other.
bool never_orders(const Node& node);
/// A note for each such node, as a slip of the pen can have the same effect.
std::vector<std::string> notes_on_idle_policies(const Scenario& scenario);

}  // namespace stockproof::detail
