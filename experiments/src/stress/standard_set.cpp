#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stockproof/detail/checks.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/timetable.hpp"
#include "stress/distortions.hpp"
#include "stress/patterns.hpp"
#include "stress/stress_plan.hpp"

namespace stockproof::detail {
namespace {

auto changed_by(std::function<void(Scenario&)> change) {
  return [change = std::move(change)](const ScenarioDocument& document) {
    Scenario scenario = document.scenario();
    change(scenario);
    check_combination(scenario);
    return scenario;
  };
}

}  // namespace

std::vector<VariantPlan> standard_variants(const Scenario& scenario) {
  constexpr double kOutageShare = 0.05;
  std::vector<VariantPlan> variants;
  const auto add = [&](const char* name, const char* description, StressFactor stressed,
                       double factor) {
    if (applies(stressed, scenario))
      variants.push_back(
          {name, description, changed_by([=](Scenario& s) { turn(stressed, factor, s); })});
  };
  add("demand_up", "20% more demand", StressFactor::kDemand, 1.2);
  add("demand_down", "20% less demand", StressFactor::kDemand, 0.8);
  add("bursty", "burstiness 2, at the same mean demand", StressFactor::kBurstiness, 2);
  add("lead_time_longer", "50% longer lead times", StressFactor::kLeadTime, 1.5);
  add("lead_time_variable", "lead times halved or doubled, at the same mean",
      StressFactor::kLeadTimeSpread, 2);
  add("production_slower", "10% longer production times", StressFactor::kProductionTime, 1.1);
  add("life_shorter", "30% shorter shelf life", StressFactor::kShelfLife, 0.7);
  add("pattern_stronger", "50% wider swings of demand, at the same mean",
      StressFactor::kPatternStrength, 1.5);
  if (const double shift = usual_shift(scenario); shift > 0) {
    for (const double later : {-shift, shift}) {
      variants.push_back({later < 0 ? "pattern_early" : "pattern_late", describe_shift(later),
                          changed_by([later](Scenario& s) { delay_patterns(later, s); })});
    }
  }
  if (Scenario trial = scenario; add_outages(kOutageShare, trial)) {
    variants.push_back(
        {"outages",
         fmt::format("supply down 5% of the time, for {:.3g} on average", response_time(scenario)),
         changed_by([](Scenario& s) { add_outages(kOutageShare, s); })});
  }
  return variants;
}

std::vector<ShockPlan> standard_shocks(const Scenario& scenario) {
  double duration =
      std::min(2 * response_time(scenario), horizon_of(scenario).value_or(HUGE_VAL) / 3);
  if (std::ranges::any_of(scenario.nodes, has_periods)) duration = std::ceil(duration);
  std::vector<ShockPlan> plans;
  for (const auto& [name, shock] :
       {std::pair{"surge", Shock{ShockKind::kDemandSurge, 0, duration, 2}},
        {"outage", {ShockKind::kOutage, 0, duration}},
        {"loss", {ShockKind::kStockLoss, 0, 0, 1}}}) {
    plans.push_back({name, describe(shock), shock});
  }
  return plans;
}

std::string describe_shift(double later) {
  return fmt::format("the pattern of demand {:g} {}", std::abs(later),
                     later < 0 ? "earlier" : "later");
}

std::string describe(const Shock& shock) {
  const std::string place = shock.node.empty() ? "" : " at " + printable(shock.node);
  switch (shock.kind) {
    case ShockKind::kDemandSurge:
      return fmt::format("{:g} times the demand{} for {:.4g}", shock.size, place, shock.duration);
    case ShockKind::kOutage: return fmt::format("no supply{} for {:.4g}", place, shock.duration);
    case ShockKind::kStockLoss:
      return fmt::format("{:g}% of the stock{} is lost", 100 * shock.size, place);
  }
  return {};
}

}  // namespace stockproof::detail
