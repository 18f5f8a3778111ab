#include "paired.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <limits>

#include "stockproof/detail/metric_table.hpp"
#include "stockproof/detail/simulator.hpp"

namespace stockproof::detail {
namespace {

using Simulators = std::deque<Simulator>;

// The totals are each member's own in turn, then a cost gap and a gap in units served for each
// pair, and last the sum of the members' targets.
class SideBySide final : public engine::Replication {
 public:
  SideBySide(const Simulators& simulators, double stride, std::uint64_t seed,
             std::uint64_t replication)
      : simulators_(simulators), stride_(stride) {
    for (const Simulator& simulator : simulators)
      paths_.push_back(simulator.start(seed, replication));
  }

  std::uint64_t advance(double until, std::uint64_t max_events) override {
    std::uint64_t handled = 0;
    while (now() < until && handled < max_events) {
      const double end = std::min(until, now() + std::max(stride_, 1e-6 * now()));
      for (const auto& path : paths_)
        handled += path->advance(end, std::numeric_limits<std::int64_t>::max());
    }
    return handled;
  }

  [[nodiscard]] double now() const override { return paths_.front()->now(); }

  void take_totals(std::span<double> totals) override {
    std::vector<std::span<double>> own;
    for (std::size_t i = 0; i < paths_.size(); ++i) {
      const engine::Model& model = simulators_[i].model();
      own.push_back(totals.first(model.total_count));
      totals = totals.subspan(model.total_count);
      paths_[i]->take_totals(own.back());
      totals.back() += own.back()[model.measures[model.target].numerator];
    }
    auto gap = totals.begin();
    for (const std::span<double> one : own) {
      for (const std::span<double> other : own) {
        for (const Metric metric : {Metric::kCost, Metric::kFillRate}) {
          const std::size_t total = simulators_.front().measure(metric).numerator;
          *gap++ += one[total] - other[total];
        }
      }
    }
  }

 private:
  const Simulators& simulators_;
  double stride_;
  std::vector<std::unique_ptr<engine::Replication>> paths_;
};

// Those that every scenario has.
std::vector<Metric> paired_metrics() {
  std::vector<Metric> metrics;
  for (const MetricForm& form : metric_forms()) {
    if (form.measured_at == nullptr) metrics.push_back(form.metric);
  }
  return metrics;
}

engine::Model side_by_side(const Simulators& simulators) {
  constexpr double kEventsInStride = 8192;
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
    model.min_total_time = std::max(model.min_total_time, own.min_total_time);
  }
  for (std::size_t pair = 0; pair < simulators.size() * simulators.size(); ++pair) {
    model.measures.push_back({model.total_count++});
    model.measures.push_back(
        {model.total_count++, simulators.front().measure(Metric::kFillRate).denominator});
  }
  model.target = model.measures.size();
  model.measures.push_back({model.total_count++});
  model.others_leeway = HUGE_VAL;  // a gap near 0 has no relative precision to reach
  const double stride = kEventsInStride * static_cast<double>(simulators.size()) / model.event_rate;
  model.start = [&simulators, stride](std::uint64_t seed, std::uint64_t replication) {
    return std::make_unique<SideBySide>(simulators, stride, seed, replication);
  };
  return model;
}

}  // namespace

Paired simulate_paired(std::span<const Scenario> scenarios, const RunSettings& run,
                       const engine::Control& control) {
  const Simulators simulators(scenarios.begin(), scenarios.end());
  const engine::Outcome outcome = run_as_set(side_by_side(simulators), run, control);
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
  for (std::size_t i = 0; i < scenarios.size(); ++i) {
    paired.cost_gaps.emplace_back();
    paired.fill_gaps.emplace_back();
    for (std::size_t j = 0; j < scenarios.size(); ++j) {
      paired.cost_gaps[i].push_back(*estimate++);
      paired.fill_gaps[i].push_back(*estimate++);
    }
  }
  return paired;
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
