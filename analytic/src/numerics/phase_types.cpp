#include "numerics/phase_types.hpp"

#include <algorithm>
#include <cmath>

#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/markov_matrices.hpp"
#include "stockproof/detail/overloaded.hpp"

namespace stockproof::detail {
namespace {

constexpr std::size_t kMostPhases = 64;

dist::PhaseType erlang_phases(const dist::Gamma& erlang) {
  const auto size = static_cast<std::size_t>(erlang.shape);
  dist::PhaseType phases{std::vector<double>(size), Matrix(size, std::vector<double>(size))};
  phases.initial[0] = 1;
  for (std::size_t i = 0; i < size; ++i) {
    phases.generator[i][i] = -erlang.shape / erlang.mean;
    if (i + 1 < size) phases.generator[i][i + 1] = erlang.shape / erlang.mean;
  }
  return phases;
}

std::optional<dist::PhaseType> side_by_side(const dist::Mixture& mixture) {
  dist::PhaseType all;
  for (std::size_t i = 0; i < mixture.weights.size(); ++i) {
    if (mixture.weights[i] == 0) continue;
    const std::optional<dist::PhaseType> part = as_phase_type(mixture.components[i]);
    const std::size_t offset = all.initial.size();
    if (!part || offset + part->initial.size() > kMostPhases) return std::nullopt;
    for (const double chance : part->initial) all.initial.push_back(mixture.weights[i] * chance);
    for (const std::vector<double>& row : part->generator) {
      std::vector<double>& shifted = all.generator.emplace_back(offset);
      shifted.insert(shifted.end(), row.begin(), row.end());
    }
  }
  for (std::vector<double>& row : all.generator) row.resize(all.initial.size());
  return all;
}

FailureRate by_shape(double shape) {
  if (shape == 1) return FailureRate::kConstant;
  return shape > 1 ? FailureRate::kIncreasing : FailureRate::kDecreasing;
}

// Phases side by side give a falling rate, and phases that all follow one another a rising one.
FailureRate by_layout(const dist::PhaseType& d) {
  if (d.initial.size() == 1) return FailureRate::kConstant;
  const std::vector<double> exits = exit_rates(d.generator);
  bool parallel = true;
  bool serial = d.initial[0] == 1;
  for (std::size_t i = 0; i < exits.size(); ++i) {
    const double leaving = -d.generator[i][i];
    parallel = parallel && exits[i] == leaving;
    serial = serial && (i + 1 < exits.size() ? d.generator[i][i + 1] : exits[i]) == leaving;
  }
  return parallel ? FailureRate::kDecreasing
         : serial ? FailureRate::kIncreasing
                  : FailureRate::kNotKnown;
}

}  // namespace

std::optional<dist::Gamma> as_gamma(const Distribution& distribution) {
  if (distribution.shift != 0) return std::nullopt;
  if (const auto* d = std::get_if<dist::Exponential>(&distribution.family))
    return dist::Gamma{1, d->mean};
  if (const auto* d = std::get_if<dist::Gamma>(&distribution.family)) return *d;
  return std::nullopt;
}

std::optional<dist::PhaseType> as_phase_type(const Distribution& distribution) {
  if (distribution.shift != 0) return std::nullopt;
  if (const std::optional<dist::Gamma> gamma = as_gamma(distribution)) {
    if (gamma->shape != std::floor(gamma->shape) || gamma->shape > kMostPhases) return std::nullopt;
    return erlang_phases(*gamma);
  }
  if (const auto* mixture = std::get_if<dist::Mixture>(&distribution.family))
    return side_by_side(*mixture);
  const auto* phases = std::get_if<dist::PhaseType>(&distribution.family);
  if (phases == nullptr || cdf(distribution, 0) > 1e-12) return std::nullopt;
  return *phases;
}

std::optional<MarkovArrivals> as_markov_arrivals(const Demand& demand) {
  if (const auto* markov = std::get_if<MarkovArrivals>(&demand.arrivals)) return *markov;
  if (const auto* poisson = std::get_if<PoissonArrivals>(&demand.arrivals))
    return MarkovArrivals{{{-poisson->rate}}, {{poisson->rate}}};
  const auto* renewal = std::get_if<RenewalArrivals>(&demand.arrivals);
  const std::optional<dist::PhaseType> gap =
      renewal != nullptr ? as_phase_type(renewal->interarrival) : std::nullopt;
  if (!gap) return std::nullopt;
  MarkovArrivals arrivals{gap->generator};
  for (const double exit : exit_rates(gap->generator)) {
    for (double& rate : arrivals.d1.emplace_back(gap->initial)) rate *= exit;
  }
  return arrivals;
}

FailureRate failure_rate(const Distribution& distribution) {
  if (constant_value(distribution)) return FailureRate::kIncreasing;
  if (cdf(distribution, 0) > 1e-12) return FailureRate::kNotKnown;
  const FailureRate unshifted = std::visit(
      Overloaded{
          [](const dist::Exponential&) { return FailureRate::kConstant; },
          [](const dist::Gamma& d) { return by_shape(d.shape); },
          [](const dist::Weibull& d) { return by_shape(d.shape); },
          [](const dist::Uniform&) { return FailureRate::kIncreasing; },
          [](const dist::Normal&) { return FailureRate::kIncreasing; },
          [](const dist::PhaseType& d) { return by_layout(d); },
          [](const dist::Mixture& d) {
            const bool falling = std::ranges::all_of(d.components, [](const Distribution& part) {
              const FailureRate rate = failure_rate(part);
              return rate == FailureRate::kConstant || rate == FailureRate::kDecreasing;
            });
            return falling ? FailureRate::kDecreasing : FailureRate::kNotKnown;
          },
          [](const auto&) { return FailureRate::kNotKnown; },
      },
      distribution.family);
  if (distribution.shift == 0 || unshifted == FailureRate::kIncreasing) return unshifted;
  // A shift puts a stretch with no failures first.
  return unshifted == FailureRate::kConstant ? FailureRate::kIncreasing : FailureRate::kNotKnown;
}

}  // namespace stockproof::detail
