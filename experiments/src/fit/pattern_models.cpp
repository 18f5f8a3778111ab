#include "fit/pattern_models.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "fit/pattern_calendar.hpp"
#include "stockproof/detail/policy_json.hpp"
#include "stockproof/detail/special_functions.hpp"
#include "stockproof/detail/timetable.hpp"

namespace stockproof::detail {
namespace {

/// How the quantities spread about the mean of their period.
struct Noise {
  /// The variance is the mean times 1, `size`, or 1 + mean / `size`. Below 1 it is a normal one.
  enum class Form { kPoisson, kProportional, kSharedShape };
  Form form = Form::kPoisson;
  double size = 1;

  [[nodiscard]] double dispersion(double mean) const {
    return form == Form::kSharedShape ? 1 + mean / size : size;
  }

  [[nodiscard]] Distribution about(double mean) const {
    const double sd = std::sqrt(mean * dispersion(mean));
    if (mean == 0) return {dist::Constant{0}};
    if (dispersion(mean) < 1) return {dist::Normal{mean, sd}};
    return dispersion(mean) < 1 + 1e-6 ? Distribution{dist::Poisson{mean}}
                                       : Distribution{dist::NegativeBinomial{mean, sd}};
  }

  [[nodiscard]] Json json_about(double mean) const {
    if (mean == 0) return 0;
    const double sd = shortened(std::sqrt(mean * dispersion(mean)));
    if (dispersion(mean) >= 1 && dispersion(mean) < 1 + 1e-6)
      return {{"type", "poisson"}, {"mean", shortened(mean)}};
    return {{"type", dispersion(mean) < 1 ? "normal" : "negative_binomial"},
            {"mean", shortened(mean)},
            {"sd", sd}};
  }

  [[nodiscard]] double log_chance(double x, double mean) const {
    const double excess = dispersion(mean) - 1;
    if (mean == 0) return 0;
    if (excess < 0) {
      const double sd = std::sqrt(mean * dispersion(mean));
      const double far = std::abs(x - mean);
      return std::log(normal_survival((far - 0.5) / sd) - normal_survival((far + 0.5) / sd) +
                      1e-300);
    }
    if (excess < 1e-6) return x * std::log(mean) - mean - log_gamma(x + 1);
    const double shape = mean / excess;
    return log_gamma(x + shape) - log_gamma(shape) - log_gamma(x + 1) - shape * std::log1p(excess) -
           x * std::log1p(1 / excess);
  }
};

struct PatternFit {
  std::vector<double> means;
  Noise noise;
  int parameters = 0;
  double log_likelihood = -HUGE_VAL;

  [[nodiscard]] double bic(double count) const {
    return parameters * std::log(count) - 2 * log_likelihood;
  }
};

PatternFit best_fit(const Series& series, const CalendarPattern& pattern) {
  std::map<std::pair<std::size_t, double>, double> frequencies;
  for (std::size_t period = 0; period < series.size(); ++period) {
    if (!std::isnan(series[period])) ++frequencies[{pattern.entry_of(period), series[period]}];
  }
  const Moments moments = moments_of(series);
  PatternFit best;
  for (const int waves :
       pattern.outer.count > 13 ? std::vector{1, 2, 3, 5, 8, 0} : std::vector{0}) {
    const std::vector<double> means = pattern_means(series, pattern.inner, pattern.outer, waves);
    const auto consider = [&](Noise::Form form, double least, double most) {
      const auto log_likelihood = [&](double size) {
        double sum = 0;
        for (const auto& [seen, times] : frequencies)
          sum += times * Noise{form, size}.log_chance(seen.second, means[seen.first]);
        return sum;
      };
      const double size = least < most ? likeliest(log_likelihood, least, most) : least;
      const auto places = static_cast<int>(pattern.inner.count - 1 +
                                           (waves > 0 ? 1 + 2 * waves : pattern.outer.count));
      const PatternFit fit{
          means, {form, size}, places + (least < most ? 1 : 0), log_likelihood(size)};
      if (fit.bic(moments.count) < best.bic(moments.count)) best = fit;
    };
    consider(Noise::Form::kPoisson, 1, 1);
    consider(Noise::Form::kProportional, 1, 1e3 * (1 + moments.variance / moments.mean));
    consider(Noise::Form::kSharedShape, 1e-4, 1e5 * moments.mean);
    // A normal distribution near 0 would lose its mean to the rounding.
    const bool is_clear_of_zero =
        std::ranges::all_of(means, [](double mean) { return mean == 0 || mean > 5; });
    if (best.noise.form == Noise::Form::kPoisson && is_clear_of_zero)
      consider(Noise::Form::kProportional, 1e-4, 0.99);
  }
  return best;
}

std::vector<std::string> notes_on(const Series& series, const CalendarPattern& pattern) {
  std::vector<bool> is_known(pattern.inner.count + pattern.outer.count);
  for (std::size_t period = 0; period < series.size(); ++period) {
    if (!std::isnan(series[period]))
      is_known[pattern.inner.at(period)] =
          is_known[pattern.inner.count + pattern.outer.at(period)] = true;
  }
  std::vector<std::string> notes;
  if (const auto unknown = std::ranges::count(is_known, false); unknown > 0)
    notes.push_back(
        fmt::format("The history has no figure for {} of the places in the cycle, which are taken "
                    "to have no demand, as on a day of closing.",
                    unknown));
  if (!pattern.first_entry)
    notes.emplace_back("The history has no dates, so the pattern starts with its first period.");
  return notes;
}

Candidate quantities_by_period(const Series& series, const CalendarPattern& pattern) {
  const PatternFit fit = best_fit(series, pattern);
  Json entries = Json::array();
  for (const double mean : fit.means) entries.push_back(fit.noise.json_about(mean));
  Candidate model{.name = pattern.name,
                  .demand = {{"type", "per_period"},
                             {"quantity", schedule_json(std::move(entries), pattern.length,
                                                        pattern.first_entry)}},
                  .parameters = fit.parameters,
                  .log_likelihood = fit.log_likelihood,
                  .mean = std::reduce(fit.means.begin(), fit.means.end()) /
                          static_cast<double>(fit.means.size()),
                  .notes = notes_on(series, pattern)};
  dist::Mixture seen{std::vector<double>(fit.means.size())};
  for (const double mean : fit.means) seen.components.push_back(fit.noise.about(mean));
  const double count = moments_of(series).count;
  for (std::size_t period = 0; period < series.size(); ++period) {
    const std::size_t entry = pattern.entry_of(period);
    model.means.push_back(fit.means[entry]);
    if (std::isnan(series[period])) continue;
    seen.weights[entry] += 1 / count;
    model.ranks.emplace_back(cdf(seen.components[entry], series[period] - 0.5),
                             cdf(seen.components[entry], series[period] + 0.5));
  }
  model.cdf = [mixture = Distribution{std::move(seen)}](double x) { return cdf(mixture, x); };
  return model;
}

// The likelihood is of the same gaps as the other models'.
Candidate rates_by_weekday(const History& history, const Series& gaps, double monday) {
  const double start = history.first_day.value() + history.times.front() - monday;
  Schedule<double> rates{std::vector<double>(7)};
  std::vector<double> events(7);
  double time = start;
  for (const double gap : gaps) ++events[rates.index_at(time += gap)];
  for (std::size_t day = 0; day < 7; ++day) {
    Schedule<double> only{std::vector<double>(7)};
    only.by_period[day] = 1;
    rates.by_period[day] =
        events[day] > 0 ? shortened(events[day] / MeanArrivals({1, only}).between(start, time)) : 0;
  }
  const auto count = static_cast<double>(gaps.size());
  const std::vector<double>& list = rates.by_period;
  Candidate model{
      .name = "weekday", .parameters = 7, .mean = 7 / std::reduce(list.begin(), list.end())};
  model.demand = {{"type", "poisson"}, {"rate", schedule_json(list, 1, StartDate{monday})}};
  const MeanArrivals arrivals({1, rates});
  time = start;
  for (const double gap : gaps) {
    const double expected = arrivals.between(time, time + gap);
    model.log_likelihood += std::log(rates.at(time += gap)) - expected;
    model.ranks.emplace_back(-std::expm1(-expected), -std::expm1(-expected));
  }
  model.cdf = [list, events, count](double gap) {  // as if no gap passed midnight
    return std::transform_reduce(
        list.begin(), list.end(), events.begin(), 0.0, std::plus(),
        [&](double rate, double seen) { return -seen / count * std::expm1(-rate * gap); });
  };
  return model;
}

}  // namespace

std::vector<Candidate> fit_patterns(const History& history, const Series& series,
                                    const std::vector<std::string>& wanted) {
  std::vector<Candidate> models;
  for (const CalendarPattern& pattern : calendar_patterns(history)) {
    if (wanted.empty() ? !pattern.repeats : !is_wanted(pattern.name, wanted)) continue;
    models.push_back(history.in_periods()
                         ? quantities_by_period(series, pattern)
                         : rates_by_weekday(history, series, pattern.first_entry.value().day));
  }
  return models;
}

}  // namespace stockproof::detail
