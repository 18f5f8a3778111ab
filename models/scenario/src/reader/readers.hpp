#pragma once

#include <map>
#include <string>

#include "stockproof/detail/field.hpp"
#include "stockproof/scenario.hpp"

namespace stockproof::detail {

/// Each node's place in the list, by id.
using NodePlaces = std::map<std::string, std::size_t>;

Distribution read_distribution(const Field& field);
/// A distribution of numbers of units.
Distribution read_quantity_distribution(const Field& field);
Demand read_demand(const Field& field);
Policy read_policy(const Field& field);
std::vector<Claim> read_claims(const Field& field, const Scenario& scenario);
Scenario read_scenario(const Field& root);
/// `other_keys` may stand beside the node's own, as they do at the top level.
Node read_node(const Field& field, Names other_keys, const NodePlaces& places);

}  // namespace stockproof::detail
