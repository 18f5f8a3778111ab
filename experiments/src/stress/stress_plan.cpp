#include "stress/stress_plan.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "stockproof/detail/checks.hpp"
#include "stockproof/detail/field.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/timetable.hpp"
#include "stockproof/detail/tree.hpp"
#include "stress/distortions.hpp"
#include "stress/patterns.hpp"

namespace stockproof::detail {
namespace {

constexpr std::size_t kMostPolicies = 50;
constexpr double kLargestFactor = 1000;

using Settings = std::vector<std::string>;

// A fault in what `field` sets is the field's, and is named so.
template <class Action>
auto blaming(const Field& field, const Action& action) {
  try {
    return action();
  } catch (const InputError& error) {
    field.refuse(error.what());
  }
}

std::vector<NamedPolicy> read_policies(const Field& field, const ScenarioDocument& base) {
  std::vector<NamedPolicy> policies;
  for (const auto& [name, entry] : field.members()) {
    Settings settings;
    for (const auto& [path, value] : entry.members()) {
      if (!entry.find("type") && fold_name(path).find("policy") == std::string::npos)
        value.refuse(
            "is not a path to a policy; give a policy with its type, or paths such as "
            "policy.reorder_point");
      settings.push_back(path + "=" + value.as_setting());
    }
    if (entry.find("type")) {
      if (root_of(base).find("nodes"))
        entry.refuse(R"(needs paths in a network, as in {"nodes.ID.policy": {...}})");
      settings = {"policy=" + entry.as_setting()};
    }
    const ScenarioDocument document = blaming(entry, [&] { return base.with(settings); });
    blaming(entry, [&] { require_complete_policies(document.scenario()); });
    policies.push_back({name, document});
  }
  if (policies.empty() || policies.size() > kMostPolicies)
    field.refuse(fmt::format("must name from 1 to {} policies", kMostPolicies));
  return policies;
}

double least_factor(StressFactor stressed) {
  if (stressed == StressFactor::kPatternStrength) return 0;
  return stressed == StressFactor::kBurstiness || stressed == StressFactor::kLeadTimeSpread
             ? 1
             : 1 / kLargestFactor;
}

void require_applies(StressFactor stressed, const Scenario& scenario, const Field& field) {
  if (!applies(stressed, scenario)) field.refuse("has nothing to act on in this scenario");
}

double read_shift(const Field& field, const Scenario& scenario) {
  require_applies(StressFactor::kPatternStrength, scenario, field);
  const double time = field.real();
  if (time != std::floor(time) && std::ranges::any_of(scenario.nodes, has_periods))
    field.expected("a whole number of periods");
  return time;
}

VariantPlan read_variant(const std::string& name, const Field& field,
                         const ScenarioDocument& example) {
  if (name == "base") field.refuse("is the name of the unchanged scenario, which is always run");
  Settings settings;
  for (const auto& [path, value] : field.members()) {
    if (fold_name(path) != "scale" && fold_name(path) != fold_name("pattern_shift"))
      settings.push_back(path + "=" + value.as_setting());
  }
  const Scenario scenario = blaming(field, [&] { return read_unchecked(example.with(settings)); });
  Settings words = settings;
  std::vector<std::pair<StressFactor, double>> turns;
  if (const std::optional<Field> scale = field.find("scale")) {
    scale->allow_keys(stress_factor_names());
    for (const auto& [key, value] : scale->members()) {
      const auto stressed =
          static_cast<StressFactor>(find_name(key, stress_factor_names()).value());
      require_applies(stressed, scenario, value);
      turns.emplace_back(stressed, value.number(least_factor(stressed), kLargestFactor));
      words.push_back(fmt::format("{} x {:g}", key, turns.back().second));
    }
  }
  const std::optional<Field> given_shift = field.find("pattern_shift");
  const double shift = given_shift ? read_shift(*given_shift, scenario) : 0;
  if (given_shift) words.push_back(describe_shift(shift));
  return {name, fmt::to_string(fmt::join(words, ", ")),
          [settings, turns, shift](const ScenarioDocument& document) {
            Scenario changed = read_unchecked(document.with(settings));
            for (const auto& [stressed, factor] : turns) turn(stressed, factor, changed);
            delay_patterns(shift, changed);
            check_combination(changed);
            return changed;
          }};
}

double read_time(const Field& field, const Scenario& scenario) {
  const double time = field.positive();
  if (time != std::floor(time) && std::ranges::any_of(scenario.nodes, has_periods))
    field.expected("a whole number of periods");
  return time;
}

ShockPlan read_shock(const std::string& name, const Field& field, const Scenario& scenario) {
  Shock shock{static_cast<ShockKind>(field.type({"demand_surge", "outage", "stock_loss"}))};
  Names keys{"type", "node", horizon_of(scenario) ? "at" : "observe",
             shock.kind == ShockKind::kStockLoss ? "share" : "duration"};
  if (shock.kind == ShockKind::kDemandSurge) keys.emplace_back("factor");
  field.allow_keys(keys);
  if (shock.kind != ShockKind::kStockLoss)
    shock.duration = read_time(field.at("duration"), scenario);
  if (shock.kind == ShockKind::kDemandSurge)
    shock.size = field.at("factor").number(1 / kLargestFactor, kLargestFactor);
  if (const auto share = field.find("share")) shock.size = share->number(0, 1);
  if (const auto id = field.find("node")) {
    const Node& node = scenario.nodes[place_of_node(scenario, id->text(), *id)];
    if (shock.kind == ShockKind::kDemandSurge && !has_customers(node))
      id->refuse("has no customers for a surge to bring");
    shock.node = node.id;
  }
  ShockPlan plan{name, describe(shock), shock};
  if (const auto observe = field.find("observe")) plan.observe = read_time(*observe, scenario);
  if (const auto at = field.find("at")) {
    plan.at = at->non_negative() > 0 ? read_time(*at, scenario) : 0;
    if (plan.at >= horizon_of(scenario)) at->expected("a time within the planning_horizon");
  }
  return plan;
}

void vary_factor(StressFactor stressed, const Field& field, BreakingPlan& plan) {
  const auto bound = [&](const char* key, double usual) {
    return field.find(key) ? field.at(key).number(least_factor(stressed), kLargestFactor) : usual;
  };
  plan.from = bound("from", 1);
  plan.to = bound("to", stressed == StressFactor::kShelfLife ? 0.05 : 20);
  plan.apply = [stressed](const ScenarioDocument& document, double factor) {
    Scenario scenario = document.scenario();
    turn(stressed, factor, scenario);
    check_combination(scenario);
    return scenario;
  };
}

// It moves by whole periods, so that no schedule has to be split.
void vary_shift(const Field& field, const Scenario& example, BreakingPlan& plan) {
  const auto whole_shift = [&](const Field& given) {
    if (given.real() != std::floor(given.real())) given.expected("a whole number");
    return read_shift(given, example);
  };
  plan.from = field.find("from") ? whole_shift(field.at("from")) : 0;
  plan.to = whole_shift(field.at("to"));
  plan.whole = true;
  plan.apply = [](const ScenarioDocument& document, double shift) {
    Scenario scenario = document.scenario();
    delay_patterns(shift, scenario);
    return scenario;
  };
}

void vary_path(const std::string& path, const Field& field, const ScenarioDocument& example,
               BreakingPlan& plan) {
  plan.from = field.at("from").real();
  plan.to = field.at("to").real();
  const auto with_value = [path](const ScenarioDocument& document, double value) {
    return document.with(std::vector{fmt::format("{}={}", path, value)});
  };
  blaming(field, [&] { return read_unchecked(with_value(example, plan.from)); });
  try {
    read_unchecked(with_value(example, plan.from + (plan.to - plan.from) * 1e-7));
  } catch (const InputError&) {
    plan.whole = true;
  }
  plan.apply = [=](const ScenarioDocument& document, double value) {
    return with_value(document, value).scenario();
  };
}

BreakingPlan read_breaking_point(const std::string& name, const Field& field,
                                 const ScenarioDocument& example) {
  field.allow_keys({"vary", "from", "to", "metric", "below", "above"});
  const std::optional<Field> below = field.find("below");
  if (below.has_value() == field.find("above").has_value())
    field.refuse("needs either below or above, and not both");
  BreakingPlan plan{.name = name,
                    .limit = field.at(below ? "below" : "above").non_negative(),
                    .breaks_below = below.has_value()};
  if (const auto metric = field.find("metric")) plan.metric = metric->metric();
  const MetricForm& form = form_of(plan.metric);
  if (form.unit == MetricUnit::kShare && plan.limit > 1)
    field.refuse(fmt::format("needs {} as a share, such as 0.95", form.name));
  if (!form.applies_to(example.scenario()))
    field.at("metric").refuse("is not measured in this scenario");
  const Field vary = field.at("vary");
  const bool is_shift = fold_name(vary.text()) == fold_name("pattern_shift");
  const bool is_factor = !is_shift && vary.text().find('.') == std::string::npos;
  if (is_shift) {
    vary_shift(field, example.scenario(), plan);
  } else if (is_factor) {
    const auto stressed = static_cast<StressFactor>(vary.choice("factor", stress_factor_names()));
    require_applies(stressed, example.scenario(), vary);
    vary_factor(stressed, field, plan);
  } else {
    vary_path(vary.text(), field, example, plan);
  }
  if (plan.from == plan.to) field.refuse("needs from and to to differ");
  plan.description =
      fmt::format("the {}{} at which {} {} {:g}", is_factor ? "factor on " : "", vary.text(),
                  stockproof::name(plan.metric), below ? "falls below" : "rises above", plan.limit);
  return plan;
}

std::vector<std::pair<std::string, Field>> entries_of(const std::optional<Field>& section,
                                                      std::string_view key) {
  const std::optional<Field> field = section ? section->find(key) : std::nullopt;
  return field ? field->members() : std::vector<std::pair<std::string, Field>>();
}

}  // namespace

StressPlan read_stress_plan(const ScenarioDocument& document) {
  const std::optional<Field> section = root_of(document).find("stress");
  const auto given = [&](std::string_view key) {
    return section ? section->find(key) : std::nullopt;
  };
  if (section)
    section->allow_keys({"policies", "variants", "horizon", "paths", "shocks", "breaking_points"});
  const ScenarioDocument base = without(without(document, "stress"), "claims");
  StressPlan plan{.policies = given("policies") ? read_policies(*given("policies"), base)
                                                : std::vector<NamedPolicy>{{"current", base}}};
  const ScenarioDocument& example = plan.policies.front().document;
  const Scenario scenario = example.scenario();
  require_complete_policies(scenario);

  if (!given("variants")) plan.variants = standard_variants(scenario);
  for (const auto& [name, field] : entries_of(section, "variants"))
    plan.variants.push_back(read_variant(name, field, example));
  plan.variants.insert(plan.variants.begin(),
                       {"base", "the scenario as it is", &ScenarioDocument::scenario});
  if (!given("variants") && !given("shocks")) plan.shocks = standard_shocks(scenario);
  for (const auto& [name, field] : entries_of(section, "shocks"))
    plan.shocks.push_back(read_shock(name, field, scenario));
  for (const auto& [name, field] : entries_of(section, "breaking_points"))
    plan.breaking_points.push_back(read_breaking_point(name, field, example));
  if (const auto horizon = given("horizon")) plan.horizon = read_time(*horizon, scenario);
  if (plan.horizon > horizon_of(scenario) && horizon_of(scenario))
    given("horizon")->refuse("runs past the planning_horizon");
  if (const auto paths = given("paths")) plan.paths = paths->whole(100, 100'000);
  return plan;
}

}  // namespace stockproof::detail
