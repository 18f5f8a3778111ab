#include "stockproof/stress.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stockproof/detail/demand_source.hpp"
#include "stockproof/detail/features.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/timetable.hpp"
#include "stress/short_paths.hpp"

namespace stockproof {
namespace detail {
namespace {

constexpr double kStressPrecision = 0.01;
constexpr std::uint64_t kEventsForVariant = 200'000'000;

// One significant digit.
double rounded_up(double time) {
  const double unit = std::pow(10.0, std::floor(std::log10(time)));
  return std::ceil(time / unit - 1e-9) * unit;
}

// Ten order cycles or so. A long season is taken once, and a short one in whole cycles.
double usual_risk_horizon(const Scenario& scenario, double time_scale) {
  const std::optional<Timetable> timetable = timetable_of(scenario.nodes);
  if (!timetable) return rounded_up(10 * time_scale);
  if (timetable->horizon) return *timetable->horizon;
  return timetable->length() *
         std::ceil((timetable->count < 12 ? 10 : 1) * time_scale / timetable->length() - 1e-9);
}

class StressRun {
 public:
  StressRun(const ScenarioDocument& document, const engine::Control& control)
      : plan_(read_stress_plan(document)),
        example_(plan_.policies.front().document.scenario()),
        progress_(control) {
    if (replay_length(example_))
      throw InputError(
          "demand",
          "is a trace, which has no long run to stress; use the model that fit gives for it");
    result_.notes = example_.notes;
    result_.seed = example_.run.seed;
    double cycle = in_periods() ? 1 : 0;
    for (const NamedPolicy& policy : plan_.policies) {
      const Scenario scenario = policy.document.scenario();
      result_.policies.push_back(policy.name);
      cycle = std::max(cycle, Simulator(scenario).model().time_scale);
      if (const PolicyType type = scenario.nodes.front().policy.type;
          type == PolicyType::kMyopic || type == PolicyType::kProjected)
        result_.notes.push_back(fmt::format("{} is {}, and so is told each variant's true demand.",
                                            policy.name, name(type)));
    }
    result_.is_finite = horizon_of(example_).has_value();
    result_.risk_horizon = plan_.horizon.value_or(usual_risk_horizon(example_, cycle));
  }

  Stress run() {
    for (const VariantPlan& variant : plan_.variants)
      result_.variants.push_back(run_variant(variant));
    for (std::size_t policy = 0; policy < plan_.policies.size(); ++policy)
      result_.worst_cases.push_back(worst_case(policy));
    for (const ShockPlan& shock : plan_.shocks) {
      ShockTest test{shock.name, shock.description, shock.shock.duration};
      for (const NamedPolicy& policy : plan_.policies)
        test.responses.push_back(
            follow_shock(policy.document.scenario(), base_paths_, shock, progress_));
      result_.shocks.push_back(std::move(test));
      end_step();
    }
    for (const BreakingPlan& question : plan_.breaking_points) {
      BreakingTest test{question.name, question.description};
      for (const NamedPolicy& policy : plan_.policies)
        test.points.push_back(find_breaking_point(policy.document, question, progress_));
      result_.breaking_points.push_back(std::move(test));
      end_step();
    }
    result_.events = progress_.events();
    return result_;
  }

 private:
  [[nodiscard]] bool in_periods() const { return std::ranges::any_of(example_.nodes, has_periods); }

  void end_step() {
    progress_.set_share_done(++steps_done_ /
                             static_cast<double>(plan_.variants.size() + plan_.shocks.size() +
                                                 plan_.breaking_points.size()));
  }

  Variant run_variant(const VariantPlan& plan) {
    Variant variant{plan.name, plan.description, std::vector<Trial>(plan_.policies.size())};
    std::vector<Scenario> scenarios;
    std::vector<std::size_t> policies;  // of those that can run
    double event_rate = 0;
    for (std::size_t i = 0; i < plan_.policies.size(); ++i) {
      try {
        Scenario scenario = plan.apply(plan_.policies[i].document);
        const Simulator simulator(scenario);
        // Its first review shows whether it reads a field that this variant lacks.
        if (features_of(scenario).has(Feature::kBatchedReviews))
          simulator.start(0, 0)->advance(1e-9, 1000);
        event_rate = std::max(event_rate, simulator.model().event_rate);
        scenarios.push_back(std::move(scenario));
        policies.push_back(i);
      } catch (const InputError& error) {
        variant.trials[i].problem = error.what();
      }
    }
    if (!scenarios.empty()) {
      compare(scenarios, policies, variant);
      const PathPlan paths{fresh_seed(variant.run.seed, 0),
                           variant.run.warmup,
                           variant.run.stagger,
                           std::ranges::any_of(scenarios.front().nodes, has_periods),
                           event_rate,
                           plan_.paths};
      if (plan.name == "base") base_paths_ = paths;
      for (std::size_t i = 0; i < scenarios.size(); ++i)
        variant.trials[policies[i]].risk =
            assess_risk(scenarios[i], paths, result_.risk_horizon, progress_);
    }
    end_step();
    return variant;
  }

  void compare(const std::vector<Scenario>& scenarios, const std::vector<std::size_t>& policies,
               Variant& variant) {
    RunSettings run = scenarios.front().run;
    if (!run.horizon || horizon_of(scenarios.front())) {
      run.precision = run.precision.value_or(kStressPrecision);
      run.max_events = run.max_events.value_or(kEventsForVariant);
    }
    const Paired paired = simulate_paired(scenarios, run, progress_.control());
    progress_.count(paired.members.front().events);
    const auto cost = [](const Simulation& member) {
      return member.metrics.at(Metric::kCost).mean;
    };
    const auto best = static_cast<std::size_t>(std::ranges::min_element(paired.members, {}, cost) -
                                               paired.members.begin());
    variant.best = policies[best];
    variant.run = paired.members.front().run;
    for (std::size_t i = 0; i < scenarios.size(); ++i) {
      variant.trials[policies[i]] = {"", paired.members[i].metrics, paired.cost_gaps[i][best],
                                     paired.fill_gaps[i][best]};
      for (const std::string& note : paired.members[i].notes) {
        if (std::ranges::count(variant.notes, note) == 0) variant.notes.push_back(note);
      }
    }
  }

  [[nodiscard]] WorstCase worst_case(std::size_t policy) const {
    WorstCase worst;
    for (std::size_t i = 0; i < result_.variants.size(); ++i) {
      const Trial& trial = result_.variants[i].trials[policy];
      if (!trial.problem.empty()) {
        worst.fails_in.push_back(i);
        continue;
      }
      const auto keep_worse = [&](std::optional<std::size_t>& variant, const auto& badness) {
        if (!variant || badness(trial) > badness(result_.variants[*variant].trials[policy]))
          variant = i;
      };
      keep_worse(worst.cost, [](const Trial& t) { return t.metrics.at(Metric::kCost).mean; });
      keep_worse(worst.regret, [](const Trial& t) { return t.regret.mean; });
      keep_worse(worst.fill_rate,
                 [](const Trial& t) { return -t.metrics.at(Metric::kFillRate).mean; });
    }
    return worst;
  }

  StressPlan plan_;
  Scenario example_;
  ProgressMeter progress_;
  PathPlan base_paths_;
  double steps_done_ = 0;
  Stress result_;
};

}  // namespace
}  // namespace detail

Stress stress(const ScenarioDocument& document, const engine::Control& control) {
  return detail::StressRun(document, control).run();
}

}  // namespace stockproof
