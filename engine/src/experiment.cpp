#include "stockproof/engine/experiment.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "estimator.hpp"
#include "pilot.hpp"
#include "replicate.hpp"
#include "work_meter.hpp"

namespace stockproof::engine {
namespace {

using detail::Estimator;
using detail::shortfall;

constexpr double kDefaultPrecision = 0.005;
constexpr std::uint64_t kAutomaticWorkLimit = 1'000'000'000;
constexpr std::uint64_t kFixedHorizonWorkLimit = 100'000'000'000;
constexpr double kFewestReplications = 16;
constexpr double kUsualReplications = 64;
constexpr double kMostFirstReplications = 256;
constexpr double kMostFirstPaths = 4096;  // of a finite horizon
constexpr double kCheapRound = 4e6;       // events
constexpr double kCostlyRound = 6e7;
constexpr std::uint64_t kFixedHorizonReplications = 32;
constexpr double kStaggerCycles = 8;
constexpr double kMargin = 1.2;  // aim past the precision, so that one more look is usually enough
constexpr double kFirstRoundShare = 0.4;
constexpr double kMinGrowth = 1.25;
constexpr double kMaxGrowth = 16;
// The precision of the other measures is pursued only while that is quick.
constexpr double kEventsForOthers = 2e7;

double as_real(std::uint64_t count) {
  return static_cast<double>(count);
}

// Three significant bits: short to print, and exact when divided into stretches.
double round_up(double time) {
  if (time <= 0) return 0;
  const double step = std::exp2(std::floor(std::log2(time)) - 2);
  return std::ceil(time / step) * step;
}

// Beside its events, a replication of a finite horizon costs about this many to start and to read.
double overhead_of(const Model& model) {
  return model.finite_horizon > 0 ? 500 + 4 * as_real(model.total_count) : 0;
}

double in_whole_cycles(double time, const Model& model) {
  return model.cycle > 0 ? model.cycle * std::ceil(time / model.cycle * (1 - 1e-9)) : time;
}

Request fitted_to(const Model& model, Request request) {
  if (model.finite_horizon > 0) {
    request.horizon = model.finite_horizon;
    request.warmup = request.stagger = 0;
    if (!request.replications)
      request.max_events = request.max_events.value_or(kAutomaticWorkLimit);
    return request;
  }
  for (std::optional<double>* time : {&request.horizon, &request.warmup, &request.stagger}) {
    if (*time) *time = in_whole_cycles(**time, model);
  }
  return request;
}

class Experiment {
 public:
  Experiment(const Model& model, const Request& request, const Control& control)
      : model_(model),
        request_(fitted_to(model, request)),
        meter_(control),
        event_rate_(model.event_rate),
        plan_(initial_plan(request_)) {}

  Outcome run() {
    if (is_finite() && !request_.replications) {
      // The cost of one path can be far from normal, so its variance needs many.
      const double cheap = std::min(kCheapRound, events_left()) / events_per_replication();
      const double fewest =
          std::clamp(std::min(kCostlyRound, events_left()) / events_per_replication(),
                     kFewestReplications, kMostFirstReplications);
      plan_.replications = static_cast<std::uint64_t>(std::clamp(cheap, fewest, kMostFirstPaths));
    }
    if (!request_.horizon) {
      const detail::Pilot pilot = run_pilot(model_, plan_.seed, plan_.max_events / 4, meter_);
      const Estimator estimator = estimator_over(model_.measures, pilot.batches);
      Plan path = plan_;
      path.warmup = pilot.measured_from;
      path.replications = model_.batching.pilot_paths;
      path.horizon = estimator.time() / as_real(path.replications);
      best_ = summarise(estimator, path);
      best_.diagnosis.from_batches = true;
      best_.diagnosis.settled = pilot.settled;
      best_.diagnosis.drifting = pilot.drifting;
      if (!pilot.settled || !plan_from(pilot, estimator)) return finish(true);
    }
    return replicate();
  }

 private:
  [[nodiscard]] bool is_finite() const { return model_.finite_horizon > 0; }

  [[nodiscard]] double events_spent() const {
    return as_real(meter_.events()) + overhead_of(model_) * as_real(best_.diagnosis.sample_count);
  }

  [[nodiscard]] double events_left() const { return as_real(plan_.max_events) - events_spent(); }

  [[nodiscard]] double events_per_replication() const {
    return std::max(1.0, (plan_.warmup + plan_.stagger + plan_.horizon) * event_rate_) +
           overhead_of(model_);
  }

  [[nodiscard]] double affordable_horizon() const {
    return events_left() / as_real(plan_.replications) / event_rate_ - plan_.warmup - plan_.stagger;
  }

  // Stopping on a variance from few samples costs coverage, so there are many wherever that is
  // cheap or the warm-ups are a small part of the work.
  [[nodiscard]] std::uint64_t first_round(double total_time, double least_horizon) const {
    const double least_time = plan_.warmup + plan_.stagger + least_horizon;
    const double least_events = least_time * event_rate_;
    const double free = std::max(kCheapRound / least_events, total_time / (2 * least_time));
    const double bearable = std::min(kCostlyRound / least_events, kUsualReplications);
    const double affordable = events_left() / least_events;
    return static_cast<std::uint64_t>(std::clamp(std::min(std::max(free, bearable), affordable),
                                                 kFewestReplications, kMostFirstReplications));
  }

  // Unless asked, controls serve only a staggered run, such as the engine plans, and only where
  // they win by more than chance would. The choice rests on the replications, so a plan repeats it.
  [[nodiscard]] Estimator as_chosen(const Estimator& controlled) const {
    Estimator plain = controlled.without_controls();
    const double least_gain = std::max(0.1, 8 / as_real(plain.count() + 1));
    const bool wins = plan_.stagger > 0 &&
                      std::pow(controlled.estimate(model_.target).half_width, 2) <
                          (1 - least_gain) * std::pow(plain.estimate(model_.target).half_width, 2);
    if (request_.control_variates.value_or(wins)) return controlled;
    return plain;
  }

  // False if the work limit leaves no room for the replications.
  bool plan_from(const detail::Pilot& pilot, const Estimator& estimator) {
    event_rate_ = std::max(pilot.event_rate, model_.event_rate / 1000);
    plan_.warmup = request_.warmup.value_or(in_whole_cycles(round_up(pilot.warmup), model_));
    plan_.stagger = request_.stagger.value_or(
        request_.warmup ? 0
                        : in_whole_cycles(round_up(kStaggerCycles * model_.time_scale), model_));
    const Estimator chosen =
        as_chosen(estimator_over(model_.measures, pilot.batches, model_.controls));
    const double growth = shortfall(chosen.estimate(model_.target), plan_.precision);
    // The pilot's variance is rough, so aim low wherever replications can be added later.
    const double aim = request_.replications ? kMargin : kFirstRoundShare;
    const double total_time = std::max(aim * growth * estimator.time(), model_.min_total_time);
    if (!request_.replications) plan_.replications = first_round(total_time, 2 * pilot.warmup);
    const double wanted = std::max(total_time / as_real(plan_.replications), 2 * pilot.warmup);
    plan_.horizon =
        in_whole_cycles(std::min(round_up(std::min(wanted, 1e300)), affordable_horizon()), model_);
    return plan_.horizon >= pilot.warmup / 4;
  }

  // How many times more data the target needs; at most 1 once it has enough.
  [[nodiscard]] double required_growth() const {
    return std::max(shortfall(best_.estimates[model_.target], plan_.precision),
                    model_.min_total_time / best_time_);
  }

  [[nodiscard]] double desirable_growth() const {
    double growth = 0;
    for (const Estimate& estimate : best_.estimates) {
      growth = std::max(growth, shortfall(estimate, model_.others_leeway * plan_.precision));
    }
    const double quick = kEventsForOthers / events_spent();
    return quick < kMinGrowth ? 0 : std::min(growth, quick);
  }

  Outcome replicate() {
    const bool fixed_work =
        is_finite() ? request_.replications.has_value()
                    : request_.horizon && (request_.replications || !request_.precision);
    detail::ReplicationSet set(model_, plan_);
    std::uint64_t count = plan_.replications;
    while (true) {
      std::optional<Estimate> so_far;
      if (!best_.estimates.empty()) so_far = best_.estimates[model_.target];
      const double planned = std::min(as_real(count) * events_per_replication(), events_left());
      meter_.expect(static_cast<std::uint64_t>(planned), so_far);
      // Twice the even share: a guard against runaway paths that chance does not trip.
      const auto events_each = static_cast<std::uint64_t>(2 * events_left() / as_real(count)) + 1;
      set.extend(count, events_each, meter_);

      if (meter_.stopped() && !is_finite()) return salvage(set);
      adopt(set);
      if (set.cut_short() || meter_.stopped() || best_.estimates.empty()) return finish(true);
      const double required = required_growth();
      const double wanted = std::max(required, desirable_growth());
      if (fixed_work || wanted <= 1) return finish(false);

      const double growth = std::clamp(kMargin * wanted, kMinGrowth, kMaxGrowth);
      if (request_.replications) {
        // Their number is fixed, so they start again, longer.
        const double longer = std::min(round_up(growth * plan_.horizon), affordable_horizon());
        if (longer < 1.1 * plan_.horizon) return finish(required > 1);
        plan_.horizon = in_whole_cycles(longer, model_);
        set = detail::ReplicationSet(model_, plan_);
      } else {
        const double more = std::min(std::ceil((growth - 1) * as_real(plan_.replications)),
                                     events_left() / events_per_replication());
        if (more < 1) return finish(required > 1);
        count = static_cast<std::uint64_t>(more);
        plan_.replications += count;
      }
    }
  }

  // The longest record that gives a sound interval or, failing that, the means alone.
  Outcome salvage(const detail::ReplicationSet& set) {
    constexpr std::size_t kFewestStretches = 4;
    const Estimator& whole = set.estimator();
    const Estimator& batches = set.over_batches();
    const auto as_one_path = [&](const Estimator& estimator) {
      Plan path = plan_;
      path.horizon = estimator.time();
      path.replications = 1;
      best_ = summarise(estimator, path);
      best_.diagnosis.from_batches = true;
    };
    const bool enough = whole.count() >= detail::kFewestSamples;
    if (!enough && batches.count() >= detail::kFewestSamples && batches.time() > best_time_) {
      as_one_path(batches);
    } else if (enough ? whole.time() > best_time_ : whole.count() > 1 && best_.estimates.empty()) {
      adopt(set);
    } else if (best_.estimates.empty() && set.first_batches().size() >= kFewestStretches) {
      as_one_path(estimator_over(model_.measures, set.first_batches()));
    } else if (best_.estimates.empty()) {
      const Estimator& seen = whole.count() > 0 ? whole : set.fragments();
      if (seen.count() > 0) as_one_path(seen);
      for (Estimate& estimate : best_.estimates)
        estimate.half_width = estimate.standard_error = HUGE_VAL;
      best_.diagnosis.precision_reached = best_.diagnosis.from_batches = false;
    }
    return finish(true);
  }

  void adopt(const detail::ReplicationSet& set) {
    const std::uint64_t count = set.estimator().count();
    if (count == 0) return;
    Plan plan = plan_;
    plan.replications = count;
    best_ = summarise(count == 1 ? estimator_over(model_.measures, set.first_batches())
                                 : as_chosen(set.estimator()),
                      plan);
    Diagnosis& diagnosis = best_.diagnosis;
    if (is_finite()) return;  // it has nothing to settle to
    diagnosis.from_batches = count == 1;
    // A warm-up that the pilot chose needs no second test, which would only add false alarms.
    if (request_.horizon || request_.warmup) {
      const bool drifting = set.drifting();
      diagnosis.settled = count == 1 ? !drifting : !set.halves_differ();
      diagnosis.drifting = drifting && !diagnosis.settled;
    }
  }

  Outcome summarise(const Estimator& estimator, const Plan& plan) {
    best_time_ = estimator.time();
    Outcome outcome{estimator.estimates(), plan};
    outcome.plan.control_variates = estimator.uses_controls();
    Diagnosis& diagnosis = outcome.diagnosis;
    diagnosis.sample_count = estimator.count();
    diagnosis.rare_inputs_met = estimator.time() >= model_.min_total_time * (1 - 1e-9);
    diagnosis.precision_reached =
        estimator.count() > 1 && shortfall(outcome.estimates[model_.target], plan.precision) <= 1;
    return outcome;
  }

  [[nodiscard]] Outcome finish(bool stopped_early) const {
    Outcome outcome = best_;
    if (stopped_early) {
      outcome.diagnosis.ending =
          meter_.stopped() ? StopReason::kInterrupted : StopReason::kWorkLimit;
    }
    outcome.events = meter_.events();
    return outcome;
  }

  const Model& model_;
  Request request_;
  detail::WorkMeter meter_;
  double event_rate_;
  Plan plan_;
  Outcome best_{{}, plan_};  // the best answer so far
  double best_time_ = 0;
};

}  // namespace

Plan initial_plan(const Request& request) {
  const bool automatic = !request.horizon;
  return {request.seed,
          request.horizon.value_or(0),
          request.warmup.value_or(0),
          request.stagger.value_or(0),
          request.replications.value_or(automatic ? 0 : kFixedHorizonReplications),
          request.precision.value_or(kDefaultPrecision),
          request.max_events.value_or(automatic ? kAutomaticWorkLimit : kFixedHorizonWorkLimit)};
}

Outcome run_experiment(const Model& model, const Request& request, const Control& control) {
  return Experiment(model, request, control).run();
}

}  // namespace stockproof::engine
