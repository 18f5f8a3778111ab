#include "paired.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <limits>

#include "stockproof/detail/metric_table.hpp"
#include "stockproof/detail/simulator.hpp"
#include "stockproof/detail/timetable.hpp"

namespace stockproof::detail {
namespace {

using Simulators = std::deque<Simulator>;

using engine::detail::ReplicationBatch;

// Each member has paths of its own, which keep in step. A path's totals are each member's in turn.
class SideBySide final : public ReplicationBatch {
 public:
  SideBySide(const Simulators& simulators, double stride, std::uint64_t seed, std::uint64_t first,
             std::size_t count)
      : simulators_(simulators), stride_(stride / static_cast<double>(count)) {
    for (const Simulator& simulator : simulators) {
      const engine::Model& model = simulator.model();
      firsts_.push_back(batches_.size());
      for (std::size_t done = 0; done < count; done += model.batching.size) {
        batches_.push_back(engine::detail::start_batch(
            model, seed, first + done, std::min(model.batching.size, count - done)));
      }
    }
  }

  std::uint64_t advance(double until, std::uint64_t max_events) override {
    std::uint64_t handled = 0;
    while (now_ < until && handled < max_events) {
      now_ = std::min(until, now_ + std::max(stride_, 1e-6 * now_));
      for (const auto& batch : batches_)
        handled += batch->advance(now_, std::numeric_limits<std::int64_t>::max());
    }
    return handled;
  }

  [[nodiscard]] double now() const override { return now_; }

  void take_totals(std::size_t path, std::span<double> totals) override {
    for (std::size_t i = 0; i < simulators_.size(); ++i) {
      const engine::Model& model = simulators_[i].model();
      batch_of(i, path).take_totals(path % model.batching.size, totals.first(model.total_count));
      totals = totals.subspan(model.total_count);
    }
  }

  void retire(std::size_t path) override {
    for (std::size_t i = 0; i < simulators_.size(); ++i)
      batch_of(i, path).retire(path % simulators_[i].model().batching.size);
  }

 private:
  ReplicationBatch& batch_of(std::size_t member, std::size_t path) {
    return *batches_[firsts_[member] + path / simulators_[member].model().batching.size];
  }

  const Simulators& simulators_;
  double stride_;
  double now_ = 0;
  std::vector<std::unique_ptr<ReplicationBatch>> batches_;
  std::vector<std::size_t> firsts_;  // of each member's batches
};

// After the members' totals come a cost gap and a gap in units served for each pair, if those are
// wanted, and last the sum of the members' targets.
class Compared final : public ReplicationBatch {
 public:
  Compared(const Simulators& simulators, bool has_gaps, std::unique_ptr<ReplicationBatch> members)
      : simulators_(simulators), has_gaps_(has_gaps), members_(std::move(members)) {}

  std::uint64_t advance(double until, std::uint64_t max_events) override {
    return members_->advance(until, max_events);
  }
  [[nodiscard]] double now() const override { return members_->now(); }
  void retire(std::size_t path) override { members_->retire(path); }

  void take_totals(std::size_t path, std::span<double> totals) override {
    const std::size_t count = simulators_.size();
    const std::size_t gaps = has_gaps_ ? 2 * count * count : 0;
    std::span<double> rest = totals.first(totals.size() - gaps - 1);
    members_->take_totals(path, rest);
    own_.clear();
    for (const Simulator& simulator : simulators_) {
      const engine::Model& model = simulator.model();
      own_.push_back(rest.data());
      totals.back() += rest[model.measures[model.target].numerator];
      rest = rest.subspan(model.total_count);
    }
    if (!has_gaps_) return;
    const std::size_t cost = simulators_.front().measure(Metric::kCost).numerator;
    const std::size_t served = simulators_.front().measure(Metric::kFillRate).numerator;
    double* gap = rest.data();
    for (const double* one : own_) {
      for (const double* other : own_) {
        *gap++ += one[cost] - other[cost];
        *gap++ += one[served] - other[served];
      }
    }
  }

 private:
  const Simulators& simulators_;
  bool has_gaps_;
  std::unique_ptr<ReplicationBatch> members_;
  std::vector<const double*> own_;
};

engine::detail::Batching batches_of(const Simulators& simulators, double event_rate) {
  constexpr double kEventsInStride = 8192;
  std::vector<const Simulator*> all;
  std::size_t size = 1;
  std::size_t pilot_paths = 1;
  for (const Simulator& simulator : simulators) {
    all.push_back(&simulator);
    size = std::max(size, simulator.model().batching.size);
    pilot_paths = std::max(pilot_paths, simulator.model().batching.pilot_paths);
  }
  if (engine::detail::Batching shared = Simulator::share_demands(all); shared.start) return shared;
  const double stride = kEventsInStride * static_cast<double>(simulators.size()) / event_rate;
  return {size,
          [&simulators, stride](std::uint64_t seed, std::uint64_t first, std::size_t count) {
            return std::make_unique<SideBySide>(simulators, stride, seed, first, count);
          },
          pilot_paths};
}

// Those that every scenario has.
std::vector<Metric> paired_metrics() {
  std::vector<Metric> metrics;
  for (const MetricForm& form : metric_forms()) {
    if (form.measured_at == nullptr) metrics.push_back(form.metric);
  }
  return metrics;
}

engine::Model joint_model(const Simulators& simulators, bool has_gaps) {
  engine::Model model{.event_rate = 0};
  for (const Simulator& simulator : simulators) {
    const engine::Model& own = simulator.model();
    for (const Metric metric : paired_metrics()) {
      engine::Measure& measure = model.measures.emplace_back(simulator.measure(metric));
      measure.numerator += model.total_count;
      if (measure.denominator) *measure.denominator += model.total_count;
    }
    for (const std::size_t total : own.watched) model.watched.push_back(model.total_count + total);
    model.total_count += own.total_count;
    model.event_rate += own.event_rate;
    model.time_scale = std::max(model.time_scale, own.time_scale);
    model.finite_horizon = own.finite_horizon;
    if (own.cycle > 0)
      model.cycle = model.cycle > 0 ? model.cycle / common_step(model.cycle, own.cycle) * own.cycle
                                    : own.cycle;
    model.min_total_time = std::max(model.min_total_time, own.min_total_time);
  }
  for (std::size_t pair = 0; has_gaps && pair < simulators.size() * simulators.size(); ++pair) {
    model.measures.push_back({model.total_count++});
    model.measures.push_back(
        {model.total_count++, simulators.front().measure(Metric::kFillRate).denominator});
  }
  model.target = model.measures.size();
  model.measures.push_back({model.total_count++});
  model.others_leeway = HUGE_VAL;  // a gap near 0 has no relative precision to reach
  model.batching = batches_of(simulators, model.event_rate);
  model.batching.start = [&simulators, has_gaps, start = model.batching.start](
                             std::uint64_t seed, std::uint64_t first, std::size_t count) {
    return std::make_unique<Compared>(simulators, has_gaps, start(seed, first, count));
  };
  return model;
}

Paired simulate_jointly(std::span<const Scenario> scenarios, bool has_gaps, const RunSettings& run,
                        const engine::Control& control) {
  const Simulators simulators(scenarios.begin(), scenarios.end());
  const engine::Outcome outcome = run_as_set(joint_model(simulators, has_gaps), run, control);
  auto estimate = outcome.estimates.begin();
  Paired paired;
  for (std::size_t i = 0; i < scenarios.size(); ++i) {
    Simulation member{.run = outcome.plan,
                      .diagnosis = outcome.diagnosis,
                      .events = outcome.events,
                      .kernel = std::string(simulators[i].kernel())};
    for (const Metric metric : paired_metrics()) member.metrics[metric] = *estimate++;
    member.notes = notes_on(member);
    paired.members.push_back(std::move(member));
  }
  for (std::size_t i = 0; has_gaps && i < scenarios.size(); ++i) {
    paired.cost_gaps.emplace_back();
    paired.fill_gaps.emplace_back();
    for (std::size_t j = 0; j < scenarios.size(); ++j) {
      paired.cost_gaps[i].push_back(*estimate++);
      paired.fill_gaps[i].push_back(*estimate++);
    }
  }
  return paired;
}

}  // namespace

Paired simulate_paired(std::span<const Scenario> scenarios, const RunSettings& run,
                       const engine::Control& control) {
  return simulate_jointly(scenarios, true, run, control);
}

std::vector<Simulation> simulate_together(std::span<const Scenario> scenarios,
                                          const RunSettings& run, const engine::Control& control) {
  return simulate_jointly(scenarios, false, run, control).members;
}

std::uint64_t fresh_seed(std::uint64_t seed, std::uint64_t part) {
  return seed + (part + 1) * 0x9e3779b97f4a7c15U;
}

ProgressMeter::ProgressMeter(const engine::Control& outer) : outer_(outer), inner_(outer) {
  inner_.on_progress = [this](const engine::Progress& run) { report(events_ + run.events); };
}

void ProgressMeter::count(std::uint64_t events) {
  events_ += events;
  report(events_);
  if (outer_.stopped()) throw NoAnswer("interrupted before the experiment was complete");
}

void ProgressMeter::report(std::uint64_t events) const {
  if (!outer_.on_progress) return;
  const double planned = static_cast<double>(events + 1) / std::max(share_, 0.001);
  outer_.on_progress({events, static_cast<std::uint64_t>(planned)});
}

}  // namespace stockproof::detail
