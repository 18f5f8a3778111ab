#pragma once

// What a scenario's schedules and its planning horizon come to together.

#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "stockproof/detail/features.hpp"
#include "stockproof/scenario.hpp"

namespace stockproof::detail {

/// Equal periods within which nothing changes. They make up one cycle, or the planning horizon.
struct Timetable {
  double step = 1;
  std::size_t count = 1;
  std::optional<double> horizon;  ///< it may cut the last period short

  [[nodiscard]] double start_of(std::size_t period) const {
    return step * static_cast<double>(period);
  }
  [[nodiscard]] double length() const { return horizon.value_or(start_of(count)); }

  /// The metrics by period have a row for so many periods together, to keep the rows few.
  [[nodiscard]] std::size_t periods_in_row() const;
  [[nodiscard]] std::size_t rows() const { return (count - 1) / periods_in_row() + 1; }
  [[nodiscard]] double start_of_row(std::size_t row) const;
};

/// Empty if nothing varies and there is no horizon. Throws InputError if it would be too long.
std::optional<Timetable> timetable_of(std::span<const Node> nodes);
inline std::optional<Timetable> timetable_of(const Node& node) {
  return timetable_of({&node, 1});
}

/// Whether each node has metrics by period, beside the system's. A single node is the system, and a
/// large network would have too many.
bool has_nodes_by_period(const Scenario& scenario);

bool varies_in_time(const Node& node);
bool varies_in_time(const Scenario& scenario);
std::optional<double> horizon_of(const Scenario& scenario);

/// The longest time of which both are whole multiples, to nine digits.
double common_step(double a, double b);

/// The step and the number of entries of one schedule that can stand for two with these. Throws
/// InputError, which names `path`, if that is too many.
Timetable joint_timetable(const Timetable& a, const Timetable& b, std::string_view path);

template <class Value>
Timetable timetable_of(const Schedule<Value>& schedule) {
  return {schedule.length, schedule.by_period.size()};
}

/// `set(entry, value)` puts each of the values into the entries that hold at its time. An empty
/// schedule first becomes one whose entries are all `constant`.
template <class Entry, class Value, class Set>
void vary(Schedule<Entry>& entries, const Entry& constant, const Schedule<Value>& values,
          std::string_view path, const Set& set) {
  if (entries.empty()) entries = {{constant}, values.cycle()};
  const Timetable joint = joint_timetable(timetable_of(entries), timetable_of(values), path);
  Schedule<Entry> varied{{}, joint.step};
  varied.by_period.reserve(joint.count);
  for (std::size_t period = 0; period < joint.count; ++period) {
    varied.by_period.push_back(entries.at(joint.start_of(period)));
    set(varied.by_period.back(), values.at(joint.start_of(period)));
  }
  entries = std::move(varied);
}

/// Makes each entry hold this much later.
template <class Value>
void delay(double time, Schedule<Value>& schedule, std::string_view path) {
  const double shift = time - schedule.cycle() * std::floor(time / schedule.cycle());
  if (schedule.by_period.size() < 2 || shift < 1e-9 * schedule.length) return;
  const double step = common_step(schedule.length, shift);
  const Timetable parts = joint_timetable(timetable_of(schedule), {step, 1}, path);
  Schedule<Value> delayed{{}, parts.step};
  delayed.by_period.reserve(parts.count);
  for (std::size_t part = 0; part < parts.count; ++part)
    delayed.by_period.push_back(
        schedule.at(parts.start_of(part) + parts.step / 2 + schedule.cycle() - shift));
  schedule = std::move(delayed);
}

const Costs& costs_at(const Node& node, double time);
/// Of a period's demand, which has no hidden states.
const Distribution& quantity_at(const Demand& demand, double time);

/// Customers who come at a Poisson rate that may vary.
class MeanArrivals {
 public:
  explicit MeanArrivals(const PoissonArrivals& arrivals);

  [[nodiscard]] double rate_at(double time) const { return rates_.at(time); }
  [[nodiscard]] double between(double from, double to) const { return up_to(to) - up_to(from); }
  /// The mean count since time 0.
  [[nodiscard]] double up_to(double time) const;

 private:
  Schedule<double> rates_;
  std::vector<double> before_;  // each entry, and then the next cycle
};

/// The mean units that are demanded from one time to before another, by a schedule or not.
class MeanDemand {
 public:
  explicit MeanDemand(const Demand& demand);

  [[nodiscard]] double between(double from, double to) const { return units_.between(from, to); }

 private:
  MeanArrivals units_;
};

/// Whether every period's quantity, or every gap and size, is known in advance.
bool is_certain(const Demand& demand);

}  // namespace stockproof::detail
