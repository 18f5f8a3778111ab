#include "stockproof/detail/resolution.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stockproof/detail/checks.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/metric_table.hpp"
#include "stockproof/detail/numbers.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/tree.hpp"

namespace stockproof::detail {
namespace {

bool moves_mean(double mean, double rounded_mean) {
  return std::abs(rounded_mean - mean) > 0.01 * mean;
}

std::optional<std::string> ceiling_note(const std::string& path, const Distribution& time) {
  constexpr int kSummed = 200;  // beyond this, one more period is under 1% of the time
  double rounded = excess(time, kSummed);
  for (int periods = 0; periods < kSummed; ++periods) {
    const double term = survival(time, periods);
    if (term < 1e-9) break;
    rounded += term;
  }
  if (!moves_mean(mean(time), rounded)) return std::nullopt;
  return fmt::format("Rounding {} up to whole periods moves its mean from {:.4g} to {:.4g}.", path,
                     mean(time), rounded);
}

}  // namespace

double resolution_of(const Scenario& scenario) {
  return scenario.nodes.empty() ? 1 : scenario.nodes.front().resolution;
}

double in_units(Quantity steps, double resolution) {
  const auto count = static_cast<double>(steps);
  if (resolution == std::floor(resolution)) return count * resolution;
  if (const double in_one = std::round(1 / resolution); 1 / in_one == resolution)
    return count / in_one;
  return parse_number<double>(fmt::format("{:.15g}", count * resolution)).value_or(NAN);
}

std::string units_text(Quantity steps, double resolution) {
  return resolution == 1 ? std::to_string(steps) : fmt::to_string(in_units(steps, resolution));
}

std::optional<Quantity> whole_steps(double amount, double resolution) {
  const double steps = amount / resolution;
  const double slack = resolution == 1 ? 0 : 1e-6;
  if (!(std::abs(steps - std::round(steps)) <= slack && std::abs(steps) < 1e18))
    return std::nullopt;
  return std::llround(steps);
}

bool counts_stock(Metric metric) {
  return form_of(metric).unit == MetricUnit::kStock;
}

std::optional<std::string> rounding_note(const std::string& what, double mean, double rounded_mean,
                                         double resolution) {
  if (!moves_mean(mean, rounded_mean)) return std::nullopt;
  const double finer =
      std::pow(10.0, std::floor(std::log10(std::min(mean, 1.0) * resolution / 10)));
  return fmt::format(
      "Rounding {} to {} moves its mean from {:.4g} to {:.4g}; give a finer top-level resolution, "
      "such as {:g}.",
      what, resolution == 1 ? "whole units" : fmt::format("multiples of {:g}", resolution),
      mean * resolution, rounded_mean * resolution, finer);
}

std::vector<std::string> rounding_notes(const Scenario& scenario) {
  constexpr std::size_t kMostNotes = 10;
  std::vector<std::string> notes;
  std::size_t more = 0;
  const auto add = [&](const std::optional<std::string>& note) {
    more += note && notes.size() == kMostNotes ? 1 : 0;
    if (note && notes.size() < kMostNotes) notes.push_back(*note);
  };
  for (const Node& node : scenario.nodes) {
    const Distribution& size = node.demand.size;
    // Rounding moves a draw by half a step at most.
    if (has_customers(node) && !node.demand.source && mean(size) < 50)
      add(rounding_note(
          path_of(scenario, node, has_periods(node) ? "demand.quantity" : "demand.size"),
          mean(size), mean_quantity(size), node.resolution));
    if (!has_periods(node)) continue;
    if (const auto* supply = std::get_if<LeadTimeSupply>(&node.supply.source))
      add(ceiling_note(path_of(scenario, node, "supply.lead_time"), supply->lead_time));
    if (node.shelf_life) add(ceiling_note(path_of(scenario, node, "shelf_life"), *node.shelf_life));
  }
  if (more > 0) notes.push_back(fmt::format("Rounding moves {} more means by over 1%.", more));
  return notes;
}

}  // namespace stockproof::detail
