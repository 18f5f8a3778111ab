#pragma once

#include <map>
#include <string>

#include "resources.hpp"
#include "stockproof/detail/field.hpp"
#include "stockproof/scenario.hpp"

namespace stockproof::detail {

/// Each node's place in the list, by id.
using NodePlaces = std::map<std::string, std::size_t>;

/// How the user's amounts become steps of stock.
struct Units {
  double resolution = 1;
  double of_counts = 1;  ///< what one count of a Poisson draw or the like amounts to
};

/// A distribution of numbers of steps.
Distribution read_quantity_distribution(const Field& field, const Units& units);
Distribution read_distribution(const Field& field);
/// A list of this many probabilities, which add up to 1.
std::vector<double> read_chances(const Field& field, std::size_t size);
double read_resolution(const Field& field);
Demand read_demand(const Field& field, const Resources& resources);
Demand read_trace(const Field& field, const Resources& resources);
Demand read_smoothed(const Field& field, const Resources& resources);
Policy read_policy(const Field& field, const Resources& resources);
std::vector<Claim> read_claims(const Field& field, const Scenario& scenario);
Scenario read_scenario(const Field& root, Resources resources);
/// `other_keys` may stand beside the node's own, as they do at the top level.
Node read_node(const Field& field, Names other_keys, const NodePlaces& places,
               Resources& resources);

/// The user's own policy or demand that the object names.
template <class Part>
const Part& custom_part(const Field& field, const std::map<std::string, Part>& parts) {
  if (parts.empty())
    field.at("type").refuse(
        "custom stands for a function, which only a C++ or Python program can supply");
  Names names;
  for (const auto& entry : parts) names.push_back(entry.first);
  const Field name = field.at("name");
  const auto exact = parts.find(name.text());
  return exact != parts.end() ? exact->second
                              : parts.at(std::string(names[name.choice("name", names)]));
}

}  // namespace stockproof::detail
