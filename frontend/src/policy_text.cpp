#include "policy_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "stockproof/detail/order_table.hpp"
#include "stockproof/detail/overloaded.hpp"
#include "stockproof/detail/policy_schedule.hpp"
#include "stockproof/detail/resolution.hpp"

namespace stockproof::detail {
namespace {

std::string list_text(const auto& values, const auto& text_of) {
  std::vector<std::string> texts(values.size());
  std::ranges::transform(values, texts.begin(), text_of);
  return fmt::format("[{}]", fmt::join(texts, ", "));
}

std::string schedule_text(const Policy& policy, const PolicyParameter& parameter,
                          double resolution) {
  constexpr std::size_t kMostListed = 14;
  const std::vector<Policy>& entries = policy.schedule.by_period;
  if (entries.size() > kMostListed) return fmt::format("for each of {} periods", entries.size());
  return "by period " + list_text(entries, [&](const Policy& entry) {
           return value_text(entry, parameter, resolution);
         });
}

}  // namespace

std::string value_text(const Policy& policy, const PolicyParameter& parameter, double resolution) {
  const auto amount = [&](Quantity steps) { return units_text(steps, resolution); };
  const Overloaded text{
      [&](double real) { return format_number(parameter.shown(real, resolution)); }, amount,
      [&](const std::vector<Quantity>& levels) { return list_text(levels, amount); }};
  return std::visit([&](auto member) { return text((policy.*member).value()); }, parameter.member);
}

std::string describe(const Policy& policy, double resolution) {
  std::vector<std::string> parts;
  if (varies(policy, "table")) {
    parts.push_back(
        fmt::format("a table for each of {} periods", policy.schedule.by_period.size()));
  } else if (policy.table) {
    parts.push_back(fmt::format("a table of {} rows", policy.table->rows().size()));
  }
  for (const PolicyParameter& parameter : parameters_and_settings(policy.type)) {
    if (!is_set(policy, parameter)) continue;
    parts.push_back(fmt::format("{} {}", parameter.name,
                                varies(policy, parameter.name)
                                    ? schedule_text(policy, parameter, resolution)
                                    : value_text(policy, parameter, resolution)));
  }
  return parts.empty() ? "no parameters" : fmt::to_string(fmt::join(parts, ", "));
}

Sheet::Lines found_policies(const Scenario& scenario, const std::vector<Policy>& policies,
                            Optimality optimality) {
  Sheet::Lines lines;
  for (std::size_t i = 0; i < policies.size(); ++i) {
    lines.push_back(
        fmt::format("{}{} policy: {}", scenario.nodes.size() > 1 ? scenario.nodes[i].id + ", " : "",
                    name(policies[i].type), describe(policies[i], resolution_of(scenario))));
  }
  lines.push_back(fmt::format("Optimality: {}.", name(optimality)));
  return lines;
}

}  // namespace stockproof::detail
