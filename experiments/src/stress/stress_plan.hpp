#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "stockproof/detail/simulator.hpp"
#include "stockproof/scenario_document.hpp"

namespace stockproof::detail {

struct NamedPolicy {
  std::string name;
  ScenarioDocument document;
};

struct VariantPlan {
  std::string name;
  std::string description;
  /// From a policy's document. Throws InputError if the two have no steady state together.
  std::function<Scenario(const ScenarioDocument&)> apply;
};

struct ShockPlan {
  std::string name;
  std::string description;
  Shock shock;
  std::optional<double> observe;
  std::optional<double> at;  ///< within a planning horizon
};

struct BreakingPlan {
  std::string name;
  std::string description;
  std::function<Scenario(const ScenarioDocument&, double value)> apply;
  double from = 1;
  double to = 1;
  bool whole = false;
  Metric metric = Metric::kFillRate;
  double limit = 0;
  bool breaks_below = true;
};

struct StressPlan {
  std::vector<NamedPolicy> policies;
  std::vector<VariantPlan> variants;
  std::vector<ShockPlan> shocks;
  std::vector<BreakingPlan> breaking_points;
  std::optional<double> horizon;
  std::optional<std::uint64_t> paths;
};

/// Throws InputError.
StressPlan read_stress_plan(const ScenarioDocument& document);

std::vector<VariantPlan> standard_variants(const Scenario& scenario);
std::vector<ShockPlan> standard_shocks(const Scenario& scenario);
std::string describe(const Shock& shock);
std::string describe_shift(double later);

}  // namespace stockproof::detail
