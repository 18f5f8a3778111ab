#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "readers.hpp"
#include "schedule_reader.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/limits.hpp"
#include "stockproof/detail/markov_matrices.hpp"

namespace stockproof::detail {
namespace {

using Family = decltype(Distribution::family);

constexpr double kSumTolerance = 1e-6;

Distribution read_within(const Field& field, double largest, const Units& units);

// A list typed to six digits is scaled to add up exactly; one further off is a mistake.
void normalise(std::vector<double>& shares, const Field& field, std::string_view what) {
  const double sum = std::reduce(shares.begin(), shares.end());
  if (std::abs(sum - 1) > kSumTolerance * 1.0001) {
    field.refuse(fmt::format("the {} add up to {:.9g}, and must add up to 1", what, sum));
  }
  for (double& share : shares) share /= sum;
}

std::vector<double> read_probabilities(const std::vector<Field>& entries) {
  std::vector<double> probabilities;
  probabilities.reserve(entries.size());
  for (const Field& entry : entries) probabilities.push_back(entry.number(0, 1));
  return probabilities;
}

double read_shape(const Field& field) {
  return field.at("shape").number(limits::kSmallestShape, limits::kLargestShape);
}

// An sd of 0 leaves a constant.
template <class Spread>
Family with_sd(double mean, const Field& field) {
  const Field sd = field.at("sd");
  if (sd.non_negative() == 0) return dist::Constant{mean};
  return Spread{mean, sd.positive()};
}

Family read_exponential(const Field& field, const Units& /*units*/) {
  const std::optional<Field> mean = field.find("mean");
  const std::optional<Field> rate = field.find("rate");
  if (mean.has_value() == rate.has_value()) field.refuse("needs either mean or rate, and not both");
  return dist::Exponential{mean ? mean->positive() : 1 / rate->positive()};
}

Family read_erlang(const Field& field, const Units& /*units*/) {
  const auto shape = field.at("shape").whole(1, static_cast<std::int64_t>(limits::kLargestShape));
  return dist::Gamma{static_cast<double>(shape), field.at("mean").positive()};
}

Family read_gamma(const Field& field, const Units& /*units*/) {
  return dist::Gamma{read_shape(field), field.at("mean").positive()};
}

Family read_uniform(const Field& field, const Units& /*units*/) {
  const double min = field.at("min").non_negative();
  const double max = field.at("max").number(min, limits::kLargest);
  if (min == max) return dist::Constant{min};
  return dist::Uniform{min, max};
}

Family read_normal(const Field& field, const Units& /*units*/) {
  return with_sd<dist::Normal>(field.at("mean").non_negative(), field);
}

Family read_lognormal(const Field& field, const Units& /*units*/) {
  return with_sd<dist::Lognormal>(field.at("mean").positive(), field);
}

Family read_weibull(const Field& field, const Units& /*units*/) {
  return dist::Weibull{read_shape(field), field.at("scale").positive()};
}

double read_count_mean(const Field& field, const Units& units) {
  return field.at("mean").number(limits::kSmallest, limits::kQuantity * units.of_counts) /
         units.of_counts;
}

Family read_poisson(const Field& field, const Units& units) {
  return dist::Poisson{read_count_mean(field, units)};
}

Family read_geometric(const Field& field, const Units& units) {
  return dist::Geometric{read_count_mean(field, units)};
}

Family read_negative_binomial(const Field& field, const Units& units) {
  const double mean = read_count_mean(field, units);
  const Field sd = field.at("sd");
  const dist::NegativeBinomial result{
      mean, sd.number(limits::kSmallest, limits::kQuantity) / units.of_counts};
  const double dispersion = result.sd * result.sd / mean;
  if (std::abs(dispersion - 1) < 1e-9) return dist::Poisson{mean};
  if (dispersion < 1 || dispersion > limits::kQuantity) {
    sd.expected(fmt::format("from {:.6g}, the square root of the mean, to {:.6g}",
                            units.of_counts * std::sqrt(mean),
                            units.of_counts * std::sqrt(mean * limits::kQuantity)));
  }
  return result;
}

Family read_discrete(const Field& field, const Units& /*units*/) {
  dist::Discrete result;
  for (const Field& value : field.at("values").list(1, limits::kDiscreteValues)) {
    result.values.push_back(value.non_negative());
  }
  result.probabilities = read_chances(field.at("probabilities"), result.values.size());
  return result;
}

Family read_mixture(const Field& field, const Units& units) {
  dist::Mixture result;
  const Field components = field.at("components");
  for (const Field& component : components.list(1, limits::kComponents)) {
    component.allow_keys({"weight", "distribution"});
    result.weights.push_back(component.at("weight").number(0, 1));
    result.components.push_back(read_within(component.at("distribution"), limits::kLargest, units));
  }
  normalise(result.weights, components, "weights");
  return result;
}

void check_sub_generator(const dist::PhaseType& d, const Field& field) {
  const std::vector<double> exits = exit_rates(d.generator);
  std::vector<bool> ends;
  for (std::size_t i = 0; i < exits.size(); ++i) {
    for (std::size_t j = 0; j < exits.size(); ++j) {
      if (i == j ? d.generator[i][j] <= -limits::kSmallest : d.generator[i][j] >= 0) continue;
      field.refuse(
          fmt::format("row {} must have a negative diagonal and no other negative rate", i));
    }
    if (exits[i] < 0) field.refuse(fmt::format("row {} adds up to {:.9g}, above 0", i, -exits[i]));
    ends.push_back(exits[i] > 0);
  }
  const std::vector<bool> ending = can_reach(d.generator, ends);
  if (const auto stuck = std::ranges::find(ending, false); stuck != ending.end()) {
    field.refuse(fmt::format("phase {} never ends; it must lead to a row that adds up to below 0",
                             stuck - ending.begin()));
  }
  const std::vector<double> times = time_in_phases(d.initial, d.generator);
  double changes = 0;
  for (std::size_t i = 0; i < times.size(); ++i) changes -= times[i] * d.generator[i][i];
  if (!(changes <= limits::kPhaseChangesPerDraw)) {
    field.refuse(fmt::format("one draw changes phase {:.3g} times on average; the limit is {:g}",
                             changes, limits::kPhaseChangesPerDraw));
  }
}

Family read_phase_type(const Field& field, const Units& /*units*/) {
  const Field initial = field.at("initial");
  const Field generator = field.at("generator");
  dist::PhaseType result{read_probabilities(initial.list(1, limits::kPhases))};
  if (std::reduce(result.initial.begin(), result.initial.end()) > 1 - kSumTolerance) {
    normalise(result.initial, initial, "probabilities");
  }
  result.generator = generator.square_matrix(result.initial.size());
  check_sub_generator(result, generator);
  return result;
}

struct FamilyReader {
  std::string_view name;
  Names keys;
  Family (*read)(const Field&, const Units&);
};

// A multiple of a count is in no family, so its values are listed.
dist::Discrete listed_multiples(const Distribution& count, double factor, const Field& field) {
  constexpr std::size_t kFewValues = 1000;
  std::map<double, double> chances;
  try {
    const QuantityMasses counts = quantity_masses({count.family});
    for (const auto& [value, chance] : counts.masses) {
      const double steps = factor * static_cast<double>(value);
      const bool may_merge = counts.masses.size() > kFewValues && count.shift == 0;
      chances[may_merge ? std::round(steps) : steps] += chance;
    }
  } catch (const NoAnswer&) {
    chances.clear();
  }
  if (chances.empty() || chances.size() > limits::kDiscreteValues)
    field.refuse("takes too many values to count in steps of the resolution; use gamma or normal");
  dist::Discrete discrete;
  for (const auto& [value, chance] : chances) {
    discrete.values.push_back(value);
    discrete.probabilities.push_back(chance);
  }
  return discrete;
}

// A count has been read in its own unit, and a mixture's components in steps.
Distribution in_steps(const Distribution& given, const Units& units, const Field& field) {
  const double shift = given.shift / units.resolution;
  if (is_count(given) && units.of_counts != units.resolution)
    return {listed_multiples(given, units.of_counts / units.resolution, field), shift};
  if (is_count(given) || std::holds_alternative<dist::Mixture>(given.family))
    return {given.family, shift};
  return units.resolution == 1 ? given : stretched(given, 1 / units.resolution);
}

Distribution read_typed(const Field& field, const Units& units) {
  static const std::vector<FamilyReader> readers{
      {"exponential", {"mean", "rate"}, read_exponential},
      {"erlang", {"shape", "mean"}, read_erlang},
      {"gamma", {"shape", "mean"}, read_gamma},
      {"uniform", {"min", "max"}, read_uniform},
      {"normal", {"mean", "sd"}, read_normal},
      {"lognormal", {"mean", "sd"}, read_lognormal},
      {"weibull", {"shape", "scale"}, read_weibull},
      {"poisson", {"mean"}, read_poisson},
      {"geometric", {"mean"}, read_geometric},
      {"negative_binomial", {"mean", "sd"}, read_negative_binomial},
      {"discrete", {"values", "probabilities"}, read_discrete},
      {"mixture", {"components"}, read_mixture},
      {"phase_type", {"initial", "generator"}, read_phase_type},
  };
  const FamilyReader& reader = entry_for_type(field, readers);
  Names keys{"type"};
  keys.insert(keys.end(), reader.keys.begin(), reader.keys.end());
  keys.emplace_back("shift");
  field.allow_keys(keys);
  const std::optional<Field> shift = field.find("shift");
  return in_steps({reader.read(field, units), shift ? shift->real() : 0}, units, field);
}

Distribution read_within(const Field& field, double largest, const Units& units) {
  if (field.is_list())
    field.expected("a number, or a distribution such as {\"type\": \"uniform\", ...}");
  if (!field.is_object())
    return in_steps({dist::Constant{field.number(0, largest * units.resolution)}}, units, field);
  Distribution distribution = read_typed(field, units);
  const double most_square = 4 * largest * largest;
  if (!(mean(distribution) <= largest && upper_moment(distribution, 2, 0) <= most_square)) {
    field.refuse(fmt::format("its mean and sd must be at most {:g}", largest * units.resolution));
  }
  return distribution;
}

}  // namespace

std::vector<double> read_chances(const Field& field, std::size_t size) {
  std::vector<double> chances = read_probabilities(field.list(size, size));
  normalise(chances, field, "probabilities");
  return chances;
}

Distribution read_distribution(const Field& field) {
  if (is_schedule(field))
    field.refuse(
        "cannot vary by period; only a per_period quantity, a Poisson rate, a policy's parameter "
        "or a cost can");
  return read_within(field, limits::kLargest, {});
}

Distribution read_quantity_distribution(const Field& field, const Units& units) {
  return read_within(field, limits::kQuantity, units);
}

}  // namespace stockproof::detail
