#include "stockproof/fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "fit/diagnostics.hpp"
#include "fit/gaps.hpp"
#include "fit/pattern_models.hpp"
#include "fit/resolution.hpp"
#include "stockproof/detail/history_list.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/engine/detail/ordered_parallel.hpp"
#include "stockproof/errors.hpp"

namespace stockproof {
namespace detail {
namespace {

void check_models(const FitOptions& options) {
  const std::vector<std::string_view> names{"poisson",        "negative_binomial",
                                            "empirical",      "exponential",
                                            "erlang",         "gamma",
                                            "weibull",        "lognormal",
                                            "mmpp",           "mmpp2",
                                            "mmpp3",          "mmpp4",
                                            "mmnb",           "mmnb2",
                                            "mmnb3",          "mmnb4",
                                            "weekday",        "yearly",
                                            "weekday_yearly", "hourly",
                                            "hourly_weekday"};
  for (const std::string& name : options.models) {
    if (!find_name(name, names)) throw InputError("--models", unknown_name("model", name, names));
  }
}

void rank_models(std::vector<Candidate>& models, double observations) {
  std::erase_if(models,
                [](const Candidate& model) { return !std::isfinite(model.log_likelihood); });
  std::ranges::stable_sort(models, {},
                           [&](const Candidate& model) { return model.bic(observations); });
}

// The best model of what a demand takes beyond the least; null if each takes one unit.
Json size_model(Series sizes) {
  std::erase_if(sizes, [](double size) { return std::isnan(size); });
  if (sizes.empty()) return {};
  const auto [least, most] = std::ranges::minmax(sizes);
  if (least == most) return least == 1 ? Json() : Json(least);
  const int shift = least > 0 ? 1 : 0;
  for (double& size : sizes) size -= shift;
  std::vector<Candidate> models = fit_quantities(sizes);
  rank_models(models, static_cast<double>(sizes.size()));
  Json size = models.front().demand["quantity"];
  if (shift > 0) size["shift"] = shift;
  return size;
}

Histogram histogram_of(Series series, bool whole) {
  constexpr double kBins = 30;
  std::erase_if(series, [](double x) { return std::isnan(x); });
  std::ranges::sort(series);
  const double bottom = whole ? series.front() - 0.5 : 0;
  const double top = whole ? series.back() : series[series.size() * 99 / 100];
  const double width = whole ? std::ceil((top - bottom) / kBins) : top / kBins;
  Histogram histogram{{bottom}};
  const auto up_to = [&](double edge) {
    return static_cast<double>(std::ranges::upper_bound(series, edge) - series.begin());
  };
  for (double bin = 1; histogram.edges.back() < top; ++bin) {
    const double edge = bottom + bin * width;
    histogram.shares.push_back((up_to(edge) - up_to(histogram.edges.back())) /
                               static_cast<double>(series.size()));
    histogram.edges.push_back(edge);
  }
  return histogram;
}

void describe_series(const Series& series, Fit& result) {
  constexpr std::size_t kMostLags = 21;
  const Moments moments = moments_of(series);
  if (moments.count < 2)
    throw NoAnswer(fmt::format("too little data: a fit needs at least {}",
                               result.in_periods ? "2 periods" : "3 events at different times"));
  result.observations = static_cast<std::uint64_t>(moments.count);
  result.missing = series.size() - result.observations;
  result.dispersion = moments.variance * moments.count / (moments.count - 1) /
                      std::pow(moments.mean, result.in_periods ? 1 : 2);
  result.autocorrelation =
      autocorrelation_of(series, std::clamp<std::size_t>(result.observations / 4, 1, kMostLags));
  result.histogram = histogram_of(series, result.in_periods);
}

FittedModel fitted(Candidate model, const Json& size, double mean, const Fit& result) {
  if (!size.is_null()) model.demand["size"] = size;
  put_in_units(model.demand, result.resolution);
  FittedModel found{model.name, json_text(model.demand), model.parameters, model.log_likelihood,
                    model.bic(static_cast<double>(result.observations))};
  const double ratio = model.mean.value_or(mean) / mean;
  found.unit_rate = result.unit_rate * (result.in_periods ? ratio : 1 / ratio);
  for (const double in_steps : model.means) found.means.push_back(in_steps * result.resolution);
  const std::vector<double>& edges = result.histogram.edges;
  for (std::size_t i = 1; i < edges.size(); ++i)
    found.shares.push_back(model.cdf(edges[i]) - model.cdf(edges[i - 1]));
  return found;
}

}  // namespace
}  // namespace detail

Fit fit(const History& history, const FitOptions& options, const engine::Control& control) {
  using namespace detail;
  check_models(options);
  if (!history.problem.empty()) throw InputError("", history.problem);
  const double resolution = resolution_for(history);
  const History in_steps = in_whole_steps(history, resolution);
  Fit result{.name = in_steps.name,
             .time_unit = in_steps.time_unit,
             .in_periods = in_steps.in_periods(),
             .notes = in_steps.notes,
             .resolution = resolution};
  const Demands demands = result.in_periods ? Demands() : demands_of(in_steps, result.notes);
  const Series& series = result.in_periods ? in_steps.quantities : demands.gaps;
  const Moments quantities = moments_of(result.in_periods ? series : demands.sizes);
  if (quantities.mean == 0)
    throw NoAnswer("there is no demand to fit: every quantity is 0 or missing");
  describe_series(series, result);
  result.unit_rate =
      resolution * quantities.mean / (result.in_periods ? 1 : moments_of(series).mean);

  std::vector<Candidate> models = result.in_periods ? fit_quantities(series) : fit_gaps(series);
  add_state_models(series, result.in_periods, options.models, control, models);
  for (Candidate& model : fit_patterns(in_steps, series, options.models))
    models.push_back(std::move(model));
  std::erase_if(models,
                [&](const Candidate& model) { return !is_wanted(model.name, options.models); });
  rank_models(models, static_cast<double>(result.observations));
  if (models.empty())
    throw NoAnswer(fmt::format("none of --models suits {} {}", result.observations,
                               result.in_periods ? "periods" : "gaps"));
  const Json size = size_model(demands.sizes);
  const double mean = moments_of(series).mean;
  for (const Candidate& model : models) result.models.push_back(fitted(model, size, mean, result));

  for (double& edge : result.histogram.edges) edge *= result.in_periods ? resolution : 1;

  result.warnings = oddities_in(history);
  for (std::string& warning : warnings_on_history(in_steps, series, models.front()))
    result.warnings.push_back(std::move(warning));
  for (std::string& warning : warnings_on_model(models.front(), series, result.in_periods))
    result.warnings.push_back(std::move(warning));
  const double own_rate = result.models.front().unit_rate;
  if (std::abs(own_rate / result.unit_rate - 1) > 0.03)
    result.warnings.push_back(
        fmt::format("The best model's long-run rate is {:.4g}, where the history's is {:.4g}.",
                    own_rate, result.unit_rate));
  result.notes.insert(result.notes.end(), models.front().notes.begin(), models.front().notes.end());
  if (!result.in_periods)
    result.notes.emplace_back(
        "A model of events runs in continuous time, so a policy watches it without pause unless it "
        "has a review_period.");
  return result;
}

std::vector<Fit> fit_each(const std::vector<History>& histories, const FitOptions& options,
                          const engine::Control& control) {
  return detail::fit_list(
      {std::vector<std::string>(histories.size()), [&](std::size_t i) { return histories[i]; }},
      options, control);
}

std::vector<Fit> detail::fit_list(const HistoryList& histories, const FitOptions& options,
                                  const engine::Control& control) {
  check_models(options);
  std::vector<Fit> fits(histories.names.size());
  const auto fit_one = [&](std::uint64_t i) -> std::function<void()> {
    const History history = histories.at(i);
    try {
      fits[i] = fit(history, options, {1, control.stop});
      for (FittedModel& model : fits[i].models) model.means = std::vector<double>();
    } catch (const InputError& error) {
      fits[i] = {.name = history.name, .problem = error.what(), .notes = history.notes};
    } catch (const NoAnswer& error) {
      fits[i] = {.name = history.name, .problem = error.what(), .notes = history.notes};
    }
    return [] {};
  };
  engine::detail::run_in_order(
      0, fits.size(), control.threads, fit_one, [&] { return control.stopped(); }, 64);
  if (control.stopped()) throw NoAnswer("interrupted before every item was fitted");
  return fits;
}

}  // namespace stockproof
