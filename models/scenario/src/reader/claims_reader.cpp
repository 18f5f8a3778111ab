#include <algorithm>
#include <cmath>

#include "readers.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/numbers.hpp"

namespace stockproof::detail {
namespace {

double half_of_last_digit(const std::string& number) {
  const std::size_t end = std::min(number.find_first_of("eE"), number.find_last_not_of(" \t") + 1);
  const std::size_t point = number.find('.');
  const double decimals = point < end ? static_cast<double>(end - point - 1) : 0;
  const double exponent =
      end < number.size() ? parse_number<double>(number.substr(end + 1)).value_or(0) : 0;
  return 0.5 * std::pow(10.0, exponent - decimals);
}

// `place` is the scenario, or one node of it.
void add_claims(const Field& field, const std::string& node, const auto& place,
                std::vector<Claim>& claims) {
  Names keys = metric_names();
  if (node.empty()) keys.emplace_back("nodes");
  field.allow_keys(keys);
  for (const auto& [key, value] : field.members()) {
    const std::optional<std::size_t> index = find_name(key, metric_names());
    if (!index) continue;
    const auto metric = static_cast<Metric>(*index);
    if (const MetricForm& form = form_of(metric); !form.applies_to(place))
      value.refuse("is not measured here, as " + std::string(form.why_not_measured));
    claims.push_back({metric, value.number(-1e30, 1e30), half_of_last_digit(value.text()), node});
  }
}

}  // namespace

std::vector<Claim> read_claims(const Field& field, const Scenario& scenario) {
  std::vector<Claim> claims;
  add_claims(field, "", scenario, claims);
  if (const std::optional<Field> nodes = field.find("nodes")) {
    for (const auto& [id, values] : nodes->members()) {
      add_claims(values, id, scenario.nodes[place_of_node(scenario, id, values)], claims);
    }
  }
  return claims;
}

std::size_t place_of_node(const Scenario& scenario, const std::string& id, const Field& field) {
  constexpr std::size_t kMostListed = 20;
  const auto node = std::ranges::find(scenario.nodes, id, &Node::id);
  if (node != scenario.nodes.end()) return node - scenario.nodes.begin();
  Names ids;
  for (std::size_t i = 0; i < std::min(kMostListed, scenario.nodes.size()); ++i)
    ids.push_back(scenario.nodes[i].id);
  field.refuse(printable(unknown_name("node", id, ids)));
}

}  // namespace stockproof::detail
