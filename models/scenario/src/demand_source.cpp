#include "stockproof/detail/demand_source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <span>

#include "stockproof/detail/calendar_dates.hpp"
#include "stockproof/detail/limits.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/resolution.hpp"

namespace stockproof::detail {
namespace {

// Poisson demand with the same rate and sizes, from which a run takes its time scales.
Demand stand_in_for(std::span<const Arrival> arrivals, double time) {
  std::map<Quantity, double> counts;
  for (const Arrival& arrival : arrivals) ++counts[arrival.size];
  const auto total = static_cast<double>(arrivals.size());
  dist::Discrete sizes;
  for (const auto& [size, count] : counts) {
    sizes.values.push_back(static_cast<double>(size));
    sizes.probabilities.push_back(count / total);
  }
  return {PoissonArrivals{total / time}, {sizes}};
}

Arrival checked_arrival(const Arrival& arrival) {
  if (!(arrival.gap >= 0) || arrival.size < 0 || arrival.size > limits::kQuantity) {
    throw InputError(
        "demand", fmt::format("the process gave a gap of {:g} and a size of {}; each must be 0 or "
                              "more, and a size at most {:g}",
                              arrival.gap, arrival.size, static_cast<double>(limits::kQuantity)));
  }
  return arrival;
}

std::vector<Arrival> arrivals_of(const History& history, double resolution,
                                 std::vector<std::string>& notes) {
  std::vector<Arrival> arrivals;
  std::size_t previous = 0;
  double steps = 0;
  double rounded_steps = 0;
  for (std::size_t i = 0; i < history.quantities.size(); ++i) {
    if (std::isnan(history.quantities[i])) continue;
    double gap = history.window ? history.times[i] - history.window->first : 0;
    if (!arrivals.empty())
      gap = history.in_periods() ? 1 : history.times[i] - history.times[previous];
    const double size = history.quantities[i] / resolution;
    if (size > limits::kQuantity)
      throw InputError(
          "", fmt::format("a quantity of {:g} is over 1e9 times the resolution; give a coarser one",
                          history.quantities[i]));
    arrivals.push_back(checked_arrival({gap, std::llround(size)}));
    steps += size;
    rounded_steps += std::round(size);
    previous = i;
  }
  const auto count = static_cast<double>(arrivals.size());
  if (const auto note =
          rounding_note("the history", steps / count, rounded_steps / count, resolution)) {
    notes.push_back(*note);
  } else if (!std::ranges::all_of(history.quantities, [&](double quantity) {
               return std::isnan(quantity) || whole_steps(quantity, resolution);
             })) {
    notes.push_back(fmt::format("Quantities were rounded to the resolution, {:g}.", resolution));
  }
  if (const std::size_t missing = history.quantities.size() - arrivals.size(); missing > 0) {
    notes.push_back(fmt::format("The replay skips {} {} whose quantity is missing.", missing,
                                history.in_periods() ? "periods" : "events"));
  }
  return arrivals;
}

void fill_in_skipped_time(History& history, std::vector<std::string>& notes) {
  if (!history.in_periods()) {
    if (!history.first_day) return;
    const double last = history.window ? history.window->second : history.times.back();
    history.window = {0, std::floor(last) + 1};
    return;
  }
  const auto is_missing = [](double quantity) { return std::isnan(quantity); };
  const auto missing = std::ranges::count_if(history.quantities, is_missing);
  if (missing == 0) return;
  std::ranges::replace_if(history.quantities, is_missing, 0);
  notes.push_back(fmt::format(
      "To keep the schedules aligned, the replay has no demand in {} whose quantity is missing.",
      counted(missing, "period")));
}

// Empty if the replay's times do not run with the calendar.
std::optional<StartDate> start_of_replay(const History& history) {
  if (!history.first_day || std::ranges::count(calendar_units(), history.time_unit) == 0)
    return std::nullopt;
  if (!history.in_periods())
    return StartDate{*history.first_day +
                     (history.window ? history.window->first : history.times.front())};
  if (std::ranges::any_of(history.quantities, [](double quantity) { return std::isnan(quantity); }))
    return std::nullopt;
  return StartDate{*history.first_day, history.time_unit};
}

}  // namespace

void DemandSource::replay(std::vector<Arrival> arrivals) {
  history = std::make_shared<const std::vector<Arrival>>(std::move(arrivals));
  start = [all = history](std::uint64_t /*seed*/) -> DemandPath {
    return [all, next = std::size_t{0}]() mutable {
      return next < all->size() ? (*all)[next++] : Arrival{HUGE_VAL, 0};
    };
  };
}

Demand replay_of(History history, double resolution, bool keeps_dates) {
  if (!history.problem.empty()) throw InputError("", history.problem);
  DemandSource source{.notes = history.notes, .reading = history.reading};
  if (history.reading) source.account = history.reading->account();
  if (history.reading && history.reading->items > 1)
    source.account.push_back(fmt::format("The replay is of {}.", in_quotes(history.name)));
  if (history.reading) {
    const auto file_notes = std::ssize(history.reading->notes);  // they come first
    source.account.insert(source.account.end(), history.notes.begin(),
                          history.notes.begin() + file_notes);
  }
  for (std::string& oddity : oddities_in(history)) source.notes.push_back(std::move(oddity));
  if (keeps_dates) fill_in_skipped_time(history, source.notes);
  source.start_date = start_of_replay(history);
  source.replay(arrivals_of(history, resolution, source.notes));
  const auto arrivals = source.history;
  double span = 0;
  std::uint64_t hash = 0;
  for (const Arrival& arrival : *arrivals) {
    span += arrival.gap;
    hash = (std::rotl(hash, 23) ^ std::bit_cast<std::uint64_t>(arrival.gap)) * 0x100000001b3 +
           arrival.size;
  }
  if (!(span > 0)) throw InputError("", "needs demand at two different times at least");
  // The last demand is followed by an average gap, as the others are.
  const auto count = static_cast<double>(arrivals->size());
  source.length = history.in_periods() ? count : span * count / (count - 1);
  if (history.window) {  // an event at the very end still counts
    const double whole = history.window->second - history.window->first;
    source.length = whole * (1 + 1e-9);
  }
  source.fingerprint = fmt::format("{:x}", hash);
  source.notes.push_back(fmt::format("The history's unit of time is the {}.", history.time_unit));
  Demand demand = stand_in_for(*arrivals, *source.length);
  if (history.in_periods()) demand.arrivals = PeriodArrivals{};
  demand.source = std::make_shared<const DemandSource>(std::move(source));
  return demand;
}

Demand custom_demand(const DemandProcess& process) {
  constexpr std::size_t kSample = 20'000;
  const DemandProcess start = [process](std::uint64_t seed) -> DemandPath {
    return [path = process(seed)] { return checked_arrival(path()); };
  };
  std::vector<Arrival> sample(kSample);
  std::ranges::generate(sample, start(0));
  double time = 0;
  for (const Arrival& arrival : sample) time += arrival.gap;
  if (!(time > 0) || std::isinf(time))
    throw InputError(
        "demand",
        fmt::format("the process's first {} gaps add up to {:g}; time must pass, and demand go on",
                    kSample, time));
  Demand demand = stand_in_for(sample, time);
  demand.source = std::make_shared<const DemandSource>(DemandSource{start});
  return demand;
}

bool replays(const Node& node) {
  return node.demand.source && node.demand.source->length;
}

std::vector<std::string> replay_account(const Scenario& scenario) {
  std::vector<std::string> lines;
  for (const Node& node : scenario.nodes) {
    if (!replays(node)) continue;
    for (const std::string& line : node.demand.source->account) {
      if (std::ranges::count(lines, line) == 0) lines.push_back(line);
    }
  }
  return lines;
}

std::optional<double> replay_length(const Scenario& scenario) {
  std::optional<double> shortest;
  for (const Node& node : scenario.nodes) {
    if (replays(node))
      shortest = std::min(shortest.value_or(HUGE_VAL), node.demand.source->length.value_or(0));
  }
  return shortest;
}

}  // namespace stockproof::detail
