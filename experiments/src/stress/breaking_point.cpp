#include <algorithm>
#include <cmath>
#include <map>

#include "stockproof/analyze.hpp"
#include "stress/short_paths.hpp"

namespace stockproof::detail {
namespace {

class BreakingSearch {
 public:
  BreakingSearch(const ScenarioDocument& policy, const BreakingPlan& plan, ProgressMeter& progress,
                 bool exact)
      : policy_(policy), plan_(plan), progress_(progress), exact_(exact) {}

  BreakingPoint run() {
    const double at = first_broken(0);
    if (is_broken(plan_.from, 0)) return {Breaking::kAlreadyBroken, {at, at, at}, exact_};
    if (!is_broken(at, 0)) return {Breaking::kNotReached, {at, at, at}, exact_};
    if (exact_) return {Breaking::kFound, {at, at, at}, true};
    // Where each end of the metric's interval crosses the limit.
    const double early = first_broken(1);
    double late = first_broken(-1);
    if (!is_broken(late, -1)) late = std::copysign(HUGE_VAL, plan_.to - plan_.from);
    return {
        Breaking::kFound, {at, std::min({early, at, late}), std::max({early, at, late})}, false};
  }

 private:
  // Empty where the system has no steady state.
  std::optional<Estimate> measure(double value) {
    constexpr std::uint64_t kEventsForEach = 40'000'000;
    try {
      Scenario scenario = plan_.apply(policy_, value);
      if (exact_) {
        const Analysis analysis = analyze(scenario);
        if (!analysis.exact) throw NoAnswer("the solver is an approximation");
        return Estimate{analysis.metrics.at(plan_.metric)};
      }
      if (!scenario.run.horizon && !scenario.run.max_events)
        scenario.run.max_events = kEventsForEach;
      const Simulation simulation = simulate_overall(scenario, progress_.control());
      progress_.count(simulation.events);
      return simulation.metrics.at(plan_.metric);
    } catch (const InputError&) {
      return std::nullopt;
    }
  }

  // `doubt` is how many half-widths count against the policy.
  bool is_broken(double value, double doubt) {
    auto known = measured_.find(value);
    if (known == measured_.end()) known = measured_.emplace(value, measure(value)).first;
    if (!known->second) return true;
    const double past_limit = (plan_.breaks_below ? -1 : 1) * (known->second->mean - plan_.limit);
    return past_limit + (doubt == 0 ? 0 : doubt * known->second->half_width) > 0;
  }

  [[nodiscard]] double between(double near, double far, double share) const {
    const double value = near + share * (far - near);
    return plan_.whole ? std::round(value) : value;
  }

  // Steps out from the start, since far values are slow and may be broken for other reasons.
  double first_broken(double doubt) {
    double sound = plan_.from;
    double broken = sound;
    for (double share = 1.0 / 256; !is_broken(broken, doubt); share *= 2) {
      if (share > 1) return plan_.to;
      sound = std::exchange(broken, between(plan_.from, plan_.to, share));
    }
    const int halvings = exact_ || plan_.whole ? 30 : 8;
    for (int i = 0;
         i < halvings && std::abs(broken - sound) > (plan_.whole ? 1 : 1e-6 * std::abs(broken));
         ++i) {
      const double middle = between(sound, broken, 0.5);
      (is_broken(middle, doubt) ? broken : sound) = middle;
    }
    return doubt > 0 && !plan_.whole ? sound : broken;
  }

  const ScenarioDocument& policy_;
  const BreakingPlan& plan_;
  ProgressMeter& progress_;
  bool exact_;
  std::map<double, std::optional<Estimate>> measured_;
};

}  // namespace

BreakingPoint find_breaking_point(const ScenarioDocument& policy, const BreakingPlan& plan,
                                  ProgressMeter& progress) {
  try {
    return BreakingSearch(policy, plan, progress, true).run();
  } catch (const NoAnswer&) {
    return BreakingSearch(policy, plan, progress, false).run();
  }
}

}  // namespace stockproof::detail
