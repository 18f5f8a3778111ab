#include "metrics/period_totals.hpp"

#include <array>
#include <functional>
#include <vector>

#include "metrics/block.hpp"

namespace stockproof::detail {
namespace {

// A row has its time, and then a part for the system and for each node that is measured. A part has
// these two, and then the numerator of each metric.
enum FirstOfPart : std::size_t { kAsked, kOrdered, kFirstOfMetrics };

const std::vector<Metric>& period_metrics() {
  static const std::vector<Metric> metrics = [] {
    std::vector<Metric> listed;
    for (const MetricForm& form : metric_forms()) {
      if (form.by_period) listed.push_back(form.metric);
    }
    return listed;
  }();
  return metrics;
}

std::size_t totals_in_part() {
  return kFirstOfMetrics + period_metrics().size();
}

std::size_t first_of_row(const NetworkModel& network, std::size_t row) {
  return (network.nodes.size() + 1) * totals_in_block() +
         row * (1 + network.measured_by_period * totals_in_part());
}

void add_to_part(const TallyView& view, double share, std::span<const double> block,
                 std::span<double> part) {
  part[kAsked] += view.asked() * share * view.node.resolution;
  part[kOrdered] += view.tally.units_ordered * share * view.node.resolution;
  std::size_t next = kFirstOfMetrics;
  for (const Metric metric : period_metrics()) {
    // The fill rate is the one ratio, and its denominator is in the user's unit here.
    part[next++] +=
        block[numerator_of(metric)] * (metric == Metric::kFillRate ? view.node.resolution : 1);
  }
}

PeriodMetrics<Estimate> read_part(std::span<const Estimate> part, bool has_refund) {
  PeriodMetrics<Estimate> period{.demand = part[kAsked], .ordered = part[kOrdered]};
  period.ordered.mean = std::max(period.ordered.mean, 0.0);
  std::size_t next = kFirstOfMetrics;
  for (const Metric metric : period_metrics())
    keep_in_bounds(form_of(metric), has_refund, period.metrics[metric] = part[next++]);
  return period;
}

}  // namespace

void add_period_tally(const Tally& tally, const NetworkModel& network, std::size_t node,
                      std::size_t period, std::span<double> totals) {
  constexpr std::size_t kRoom = 48;
  const NodeModel& model = network.nodes[node];
  const Timetable& timetable = network.timetable.value();
  const Costs& costs = costs_at(*model.node, timetable.start_of(period));
  const std::size_t row = first_of_row(network, period / timetable.periods_in_row());
  std::array<double, kRoom> room{};
  const std::span<double> block = std::span(room).first(totals_in_block());
  // `place` is 0 for the system, and 1 more than its own for a node.
  const auto add_at = [&](std::size_t place, const TallyView& view, double share) {
    const std::span<double> whole = totals.subspan(place * block.size(), block.size());
    std::ranges::transform(block, whole, whole.begin(), std::plus());
    if (place < network.measured_by_period)
      add_to_part(view, share, block, totals.subspan(row + 1 + place * totals_in_part()));
  };
  const TallyView own{tally, *model.node, false, costs};
  const double share = 1 / static_cast<double>(model.copies);
  add_to_block(own, share, block);
  add_at(node + 1, own, share);
  if (network.places.size() == 1) return add_at(0, own, 1);
  const TallyView in_system{tally, *model.node, true, costs};
  room.fill(0);
  add_to_block(in_system, 1, block);
  add_at(0, in_system, 1);
}

void add_period_times(const NetworkModel& network, double from, double to,
                      std::span<double> totals) {
  if (network.measured_by_period == 0) return;
  const Timetable& timetable = network.timetable.value();
  const double length = timetable.length();
  const double first_cycle = std::floor(from / length);
  const double last_cycle = std::floor(to / length);
  for (std::size_t row = 0; row < timetable.rows(); ++row) {
    const double start = timetable.start_of_row(row);
    const double end = timetable.start_of_row(row + 1);
    totals[first_of_row(network, row)] += (last_cycle - first_cycle) * (end - start) +
                                          std::clamp(to - last_cycle * length, start, end) -
                                          std::clamp(from - first_cycle * length, start, end);
  }
}

std::size_t total_count_of(const NetworkModel& network) {
  return first_of_row(network, network.measured_by_period > 0 ? network.timetable->rows() : 0);
}

void describe_period_totals(const NetworkModel& network, engine::Model& model) {
  if (network.measured_by_period == 0) return;
  const std::size_t rows = network.timetable->rows();
  for (std::size_t row = 0; row < rows; ++row) {
    const std::size_t time = first_of_row(network, row);
    for (std::size_t place = 0; place < network.measured_by_period; ++place) {
      const std::size_t part = time + 1 + place * totals_in_part();
      model.measures.push_back({part + kAsked, time});
      model.measures.push_back({part + kOrdered, time});
      std::size_t next = part + kFirstOfMetrics;
      for (const Metric metric : period_metrics()) {
        model.measures.push_back(metric == Metric::kFillRate
                                     ? engine::Measure{next, part + kAsked, 1}
                                     : engine::Measure{next, time});
        ++next;
      }
    }
  }
  model.total_count = total_count_of(network);
}

void assign_period_metrics(const NetworkModel& network, std::span<const Estimate> estimates,
                           Simulation& simulation) {
  if (network.measured_by_period == 0) return;
  const Timetable& timetable = network.timetable.value();
  const bool has_refund = simulation.metrics.contains(Metric::kSalvageCost);
  estimates = estimates.last(timetable.rows() * network.measured_by_period * totals_in_part());
  for (std::size_t row = 0; row < timetable.rows(); ++row) {
    for (std::size_t place = 0; place < network.measured_by_period; ++place) {
      PeriodMetrics<Estimate> period = read_part(estimates, has_refund);
      estimates = estimates.subspan(totals_in_part());
      period.time = timetable.start_of_row(row);
      period.length = timetable.start_of_row(row + 1) - period.time;
      (place == 0 ? simulation.by_period : simulation.nodes[place - 1].by_period)
          .push_back(std::move(period));
    }
  }
}

}  // namespace stockproof::detail
