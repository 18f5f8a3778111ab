#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>

#include "stockproof/detail/history_list.hpp"
#include "stockproof/detail/names.hpp"

namespace stockproof::detail {
namespace {

using Finding = std::optional<std::string>;

std::string when(const History& history, std::size_t index) {
  const double time = history.in_periods() ? static_cast<double>(index) : history.times[index];
  if (history.reading) return history.reading->label(time);
  return history.in_periods() ? fmt::format("period {}", index + 1)
                              : fmt::format("time {:g}", time);
}

std::vector<double> sorted_sales(const History& history) {
  std::vector<double> sales = history.quantities;
  std::erase_if(sales, [](double quantity) { return !(quantity > 0); });
  std::ranges::sort(sales);
  return sales;
}

// Under an exponential tail, one value in 60,000 lies past this limit.
Finding outliers_in(const History& history, const std::vector<double>& sales) {
  constexpr std::size_t kFewestSales = 8;
  if (sales.size() < kFewestSales) return std::nullopt;
  const double high = sales[9 * (sales.size() - 1) / 10];
  const double spread = std::max(high - sales[sales.size() / 10], std::sqrt(high * sales.front()));
  const double limit = std::max(3 * high, high + 4 * spread);
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < history.quantities.size(); ++i) {
    if (history.quantities[i] > limit) places.push_back(i);
  }
  if (places.empty()) return std::nullopt;
  std::ranges::stable_sort(places, std::greater(),
                           [&](std::size_t i) { return history.quantities[i]; });
  std::vector<std::string> named;
  named.reserve(places.size());
  for (const std::size_t i : places)
    named.push_back(fmt::format("{:g} ({})", history.quantities[i], when(history, i)));
  return fmt::format(
      "Outliers: {}, where 9 in 10 of the quantities above 0 are at most {:g}. Nothing was left "
      "out for this, so correct any mistake in the data.",
      short_list(named, 3), high);
}

// A free tail thins out, so its last value is the rarest.
Finding ceiling_in(std::vector<double> sales) {
  const auto all = static_cast<double>(sales.size());
  const double top = sales.empty() ? 0 : sales.back();
  std::vector<double> counts;  // of the highest values
  while (!sales.empty() && counts.size() < 4) {
    const auto first = std::ranges::lower_bound(sales, sales.back());
    counts.push_back(static_cast<double>(sales.end() - first));
    sales.erase(first, sales.end());
  }
  if (counts.size() < 4) return std::nullopt;
  const double below = (counts[1] + counts[2]) / 2;
  if (counts[0] < std::max({6.0, 0.03 * all, below + 1.5 * std::sqrt(below)})) return std::nullopt;
  return fmt::format(
      "Sales pile up at a ceiling: {} periods have exactly {:g}, and none has more. If the item "
      "sold out then, the sales are censored and true demand is higher.",
      counts[0], top);
}

Finding running_total_in(std::vector<double> quantities) {
  constexpr std::size_t kFewestRises = 10;
  std::erase_if(quantities, [](double quantity) { return std::isnan(quantity); });
  if (!std::ranges::is_sorted(quantities) ||
      std::set(quantities.begin(), quantities.end()).size() <= kFewestRises)
    return std::nullopt;
  return "The quantities never fall: they may be a running total, where demand is the rise in each "
         "period.";
}

Finding idle_periods_in(const History& history, double with_sales) {
  constexpr std::size_t kShortest = 6;
  const std::vector<double>& quantities = history.quantities;
  std::size_t longest = 0;
  std::size_t end = 0;
  double known = 0;
  for (std::size_t i = 0, run = 0; i < quantities.size(); ++i) {
    known += std::isnan(quantities[i]) ? 0 : 1;
    run = quantities[i] == 0 ? run + 1 : 0;
    if (run > longest) end = i;
    longest = std::max(longest, run);
  }
  // The chance that any run is this long, if the other periods are a guide.
  const auto length = static_cast<double>(longest);
  const double chance = with_sales * std::pow(1 - with_sales / (known - length + 2), length);
  if (longest < kShortest || with_sales == 0 || chance > 1e-5) return std::nullopt;
  return fmt::format(
      "A long gap: there is no demand in the {} periods from {} to {}, which lowers the rate. If "
      "the item was not on sale then, leave those periods blank or out.",
      longest, when(history, end + 1 - longest), when(history, end));
}

Finding idle_time_in(const History& history) {
  std::vector<double> times = history.times;
  if (history.window) {
    times.insert(times.begin(), history.window->first);
    times.push_back(history.window->second);
  }
  double longest = 0;
  std::size_t end = 0;
  for (std::size_t i = 1; i < times.size(); ++i) {
    if (times[i] - times[i - 1] > longest) end = i;
    longest = std::max(longest, times[i] - times[i - 1]);
  }
  const double span = times.back() - times.front();
  const auto count = static_cast<double>(times.size());
  if (longest <= span / 10 || count * std::pow(1 - longest / span, count - 2) > 1e-5)
    return std::nullopt;
  const auto label = [&](double time) {
    return history.reading ? history.reading->label(time) : fmt::format("time {:g}", time);
  };
  return fmt::format("A long gap: there is no demand from {} to {}, which lowers the rate.",
                     label(times[end - 1]), label(times[end]));
}

}  // namespace

std::optional<std::string> note_on_outliers(const History& history) {
  return outliers_in(history, sorted_sales(history));
}

std::vector<std::string> oddities_in(const History& history) {
  const std::vector<double> sales = sorted_sales(history);
  const std::vector<Finding> findings =
      history.in_periods()
          ? std::vector{outliers_in(history, sales), ceiling_in(sales),
                        running_total_in(history.quantities),
                        idle_periods_in(history, static_cast<double>(sales.size()))}
          : std::vector{outliers_in(history, sales), idle_time_in(history)};
  std::vector<std::string> found;
  for (const Finding& finding : findings) {
    if (finding) found.push_back(*finding);
  }
  return found;
}

}  // namespace stockproof::detail
