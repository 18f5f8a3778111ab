// Which models with states are worth fitting, and what their fits share.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "fit/diagnostics.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/engine/detail/ordered_parallel.hpp"

namespace stockproof::detail {
namespace {

constexpr double kObservationsForParameter = 10;
constexpr double kDemandsForParameter = 5;

// Twice the rise in log likelihood that correlation at the first lags promises, beyond chance.
double gain_from_correlation(Series series, double count) {
  constexpr std::size_t kLags = 7;
  for (double& value : series) value = std::sqrt(value);  // or a few spikes would hide it
  double squares = 0;
  for (const double correlation : autocorrelation_of(series, kLags))
    squares += correlation * correlation;
  return std::max(0.0, count * squares - kLags);
}

// With no correlation, states give one more independent distribution, and none is likelier than the
// empirical one. An MMPP's gaps vary at least as much as exponential ones.
bool may_have_states(const Series& series, bool in_periods, const std::vector<Candidate>& models) {
  const Moments moments = moments_of(series);
  const double correlated = gain_from_correlation(series, moments.count);
  if (!in_periods) {
    const double excess = moments.variance / (moments.mean * moments.mean) - 1;
    return excess * std::sqrt(moments.count) > 2 || correlated > 2 * std::log(moments.count);
  }
  double highest = -HUGE_VAL;
  double least_bic = HUGE_VAL;
  for (const Candidate& model : models) {
    highest = std::fmax(highest, model.log_likelihood);
    least_bic = std::fmin(least_bic, model.bic(moments.count));
  }
  return 4 * std::log(moments.count) - 2 * (highest + correlated) < least_bic;
}

}  // namespace

bool is_wanted(const std::string& model, const std::vector<std::string>& wanted) {
  return wanted.empty() || std::ranges::any_of(wanted, [&](const std::string& name) {
           return fold_name(model).starts_with(fold_name(name)) ||
                  (model == "exponential" && fold_name(name) == "poisson");
         });
}

void add_state_models(const Series& series, bool in_periods, const std::vector<std::string>& wanted,
                      const engine::Control& control, std::vector<Candidate>& models) {
  const double count = moments_of(series).count;
  const auto demands =
      static_cast<double>(std::ranges::count_if(series, [](double x) { return x > 0; }));
  const bool by_default = wanted.empty();
  // Gaps are compared with the exponential alone, as a renewal model may beat two states and lose
  // to three.
  const auto least_bic = [&] {
    double least = HUGE_VAL;
    for (const Candidate& model : models) {
      if (in_periods || model.name == "exponential" || model.name.starts_with("mm"))
        least = std::fmin(least, model.bic(count));
    }
    return least;
  };
  for (const int states : {2, 3, 4}) {
    const double parameters = states * states;
    if (count < kObservationsForParameter * parameters) return;
    if (by_default && (demands < kDemandsForParameter * parameters ||
                       (states == 2 && !may_have_states(series, in_periods, models))))
      return;
    const double before = least_bic();
    engine::detail::run_in_order(
        0, in_periods ? 2 : 1, control.threads,
        [&](std::uint64_t family) -> std::function<void()> {
          if (!is_wanted(fmt::format("{}{}", family == 0 ? "mmpp" : "mmnb", states), wanted))
            return [] {};
          return
              [&models, model = in_periods ? fit_hidden_states(series, states, family == 1, control)
                                           : fit_mmpp(series, states, control)] {
                if (model) models.push_back(*model);
              };
        },
        [] { return false; });
    if (by_default && !(least_bic() < before)) return;
  }
}

std::vector<double> spread_of_windows(const Series& series, int states, std::ptrdiff_t window) {
  std::vector<double> means;
  for (auto at = series.begin(); series.end() - at >= window; at += window) {
    double sum = 0;
    double count = 0;
    std::for_each(at, at + window, [&](double value) {
      sum += std::isnan(value) ? 0 : value;
      count += std::isnan(value) ? 0 : 1;
    });
    if (count > 0) means.push_back(sum / count);
  }
  if (means.empty()) means.push_back(moments_of(series).mean);
  std::ranges::sort(means);
  std::vector<double> spread;
  for (int i = 0; i < states; ++i) {
    const double share = 0.05 + 0.9 * i / (states - 1);
    spread.push_back(means[static_cast<std::size_t>(share * static_cast<double>(means.size()))] *
                     (0.9 + 0.2 * share));
  }
  return spread;
}

std::vector<std::string> warnings_on_changes(double changes, int states) {
  if (changes >= 5 * states) return {};
  return {fmt::format(
      "The history spans only about {:.1f} changes of state, so how long each state lasts, "
      "and the long-run rate, are poorly known. It may be a lasting shift in demand.",
      changes)};
}

}  // namespace stockproof::detail
