#include "fit/diagnostics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/random/uniform_01.hpp>
#include <cmath>
#include <map>
#include <numeric>

#include "fit/pattern_tests.hpp"
#include "stockproof/detail/special_functions.hpp"
#include "stockproof/engine/random_stream.hpp"

namespace stockproof::detail {
namespace {

constexpr double kWarningRate = 0.002;  // for each test, on data that the model made

// A line through the means of ten parts, which are nearly independent even if demand is bursty.
std::optional<std::string> trend_in(const Series& series) {
  constexpr std::ptrdiff_t kParts = 10;
  Series seen = series;
  std::erase_if(seen, [](double x) { return std::isnan(x); });
  if (std::ssize(seen) < 2 * kParts) return std::nullopt;
  Series means;
  double slope = 0;
  const double spread = (kParts * kParts - 1) / 12.0;
  for (std::ptrdiff_t i = 0; i < kParts; ++i) {
    means.push_back(moments_of({seen.begin() + i * std::ssize(seen) / kParts,
                                seen.begin() + (i + 1) * std::ssize(seen) / kParts})
                        .mean);
    slope += (static_cast<double>(i) - (kParts - 1) / 2.0) * means.back() / kParts / spread;
  }
  const double explained = slope * slope * spread;
  const double unexplained = moments_of(means).variance - explained;
  if (explained * (kParts - 2) <=
      std::pow(engine::student_critical_value(0.01, kParts - 2), 2) * unexplained + 1e-12)
    return std::nullopt;
  return fmt::format(
      "Demand has a trend: from its first third to its last it changes by {:+.0f}% of its mean. No "
      "model here has one, so fit the recent part alone.",
      100 *
          (moments_of({means.end() - 3, means.end()}).mean -
           moments_of({means.begin(), means.begin() + 3}).mean) /
          moments_of(means).mean);
}

std::optional<std::string> pattern_in(const History& history, const Candidate& best) {
  constexpr double kMostDays = 1e6;
  static const std::map<std::string, std::pair<std::ptrdiff_t, const char*>> cycles{
      {"day", {7, "a weekday pattern"}},
      {"period", {7, "a pattern every 7 periods, as of weekdays"}},
      {"hour", {24, "a daily pattern"}},
      {"week", {52, "a seasonal pattern"}},
      {"month", {12, "a seasonal pattern"}},
      {"quarter", {4, "a seasonal pattern"}}};
  const auto cycle = cycles.find(history.time_unit);
  const bool is_followed = !best.means.empty() || best.name == "weekday";
  if (cycle == cycles.end() || is_followed ||
      (!history.in_periods() && history.times.back() - history.times.front() > kMostDays))
    return std::nullopt;
  if (!has_cycle(history.in_periods() ? history.quantities : by_stretch(history, 1),
                 cycle->second.first))
    return std::nullopt;
  return fmt::format(
      "Demand has {}: the best model leaves it out, so a policy from this fit suits an average {}.",
      cycle->second.second, history.time_unit);
}

}  // namespace

Series by_stretch(const History& history, double length) {
  const double origin = history.first_weekday ? 0 : history.times.front();
  Series totals(static_cast<std::size_t>((history.times.back() - origin) / length + 1e-9));
  for (const double time : history.times) {
    const auto stretch = static_cast<std::size_t>((time - origin) / length);
    if (stretch < totals.size()) ++totals[stretch];
  }
  return totals;
}

std::vector<double> autocorrelation_of(const Series& series, std::size_t lags) {
  const Moments moments = moments_of(series);
  std::vector<double> correlations;
  for (std::size_t lag = 1; lag <= lags; ++lag) {
    double sum = 0;
    for (std::size_t i = lag; i < series.size(); ++i) {
      const double product = (series[i] - moments.mean) * (series[i - lag] - moments.mean);
      if (!std::isnan(product)) sum += product;
    }
    const bool varies = moments.variance > 1e-12 * moments.mean * moments.mean;
    correlations.push_back(varies ? sum / moments.count / moments.variance : 0);
  }
  return correlations;
}

std::vector<std::string> warnings_on_history(const History& history, const Series& series,
                                             const Candidate& best) {
  constexpr double kStretches = 100;
  std::vector<std::string> warnings;
  const double count = moments_of(series).count;
  const auto with_demand = std::ranges::count_if(series, [](double x) { return x > 0; });
  if (count < 30) {
    warnings.push_back(fmt::format("Too little data: {} {} cannot tell the models apart.", count,
                                   history.in_periods() ? "periods" : "gaps"));
  } else if (with_demand < 10) {
    warnings.push_back(
        fmt::format("Too little data: demand came in only {} of the periods.", with_demand));
  }
  const double span = history.in_periods() ? 0 : history.times.back() - history.times.front();
  Series levels = span > 0 ? by_stretch({.times = history.times}, span / kStretches) : series;
  for (std::size_t period = 0; period < best.means.size(); ++period)
    levels[period] /= best.means[period];
  for (auto& warning : {trend_in(levels), pattern_in(history, best)}) {
    if (warning) warnings.push_back(*warning);
  }
  return warnings;
}

// Under the right model, each observation's rank given the past is uniform and independent.
std::vector<std::string> warnings_on_model(const Candidate& model, const Series& series,
                                           bool in_periods) {
  engine::RandomStream stream(engine::StreamKey{});
  std::map<double, Rank> known;
  Series ranks;
  for (const double x : series) {
    if (std::isnan(x)) continue;
    if (model.ranks.empty() && !known.contains(x))
      known[x] = {model.cdf(in_periods ? x - 1 : x), model.cdf(x)};
    const auto [low, high] = model.ranks.empty() ? known[x] : model.ranks[ranks.size()];
    ranks.push_back(low + (high - low) * boost::random::uniform_01<double>()(stream));
  }
  const auto count = static_cast<double>(ranks.size());
  const std::size_t lags = std::clamp<std::size_t>(ranks.size() / 5, 1, 10);
  double ljung_box = 0;
  double lag = 0;
  for (const double correlation : autocorrelation_of(ranks, lags))
    ljung_box += count * (count + 2) * correlation * correlation / (count - ++lag);
  std::ranges::sort(ranks);
  double distance = 0;
  for (std::size_t i = 0; i < ranks.size(); ++i)
    distance = std::max(distance,
                        std::abs(ranks[i] - (static_cast<double>(i) + 0.5) / count) + 0.5 / count);

  std::vector<std::string> warnings = model.warnings;
  // Kolmogorov and Smirnov's 5% point, which a model fitted to these data passes far more easily.
  if (distance * std::sqrt(count) > 1.36)
    warnings.push_back(fmt::format(
        "Even the best model misses the data's distribution, by up to {:.2g} percentage points.",
        100 * distance));
  if (count >= 10 && gamma_q(lag / 2, ljung_box / 2) < kWarningRate)
    warnings.emplace_back(
        "Successive demands are correlated in a way that the best model leaves out.");
  return warnings;
}

}  // namespace stockproof::detail
