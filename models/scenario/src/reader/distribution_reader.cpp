#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "readers.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/limits.hpp"
#include "stockproof/detail/markov_matrices.hpp"

namespace stockproof::detail {
namespace {

using Family = decltype(Distribution::family);

constexpr double kSumTolerance = 1e-6;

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

Family read_exponential(const Field& field) {
  const std::optional<Field> mean = field.find("mean");
  const std::optional<Field> rate = field.find("rate");
  if (mean.has_value() == rate.has_value()) field.refuse("needs either mean or rate, and not both");
  return dist::Exponential{mean ? mean->positive() : 1 / rate->positive()};
}

Family read_erlang(const Field& field) {
  const auto shape = field.at("shape").whole(1, static_cast<std::int64_t>(limits::kLargestShape));
  return dist::Gamma{static_cast<double>(shape), field.at("mean").positive()};
}

Family read_gamma(const Field& field) {
  return dist::Gamma{read_shape(field), field.at("mean").positive()};
}

Family read_uniform(const Field& field) {
  const double min = field.at("min").non_negative();
  const double max = field.at("max").number(min, limits::kLargest);
  if (min == max) return dist::Constant{min};
  return dist::Uniform{min, max};
}

Family read_normal(const Field& field) {
  return with_sd<dist::Normal>(field.at("mean").non_negative(), field);
}

Family read_lognormal(const Field& field) {
  return with_sd<dist::Lognormal>(field.at("mean").positive(), field);
}

Family read_weibull(const Field& field) {
  return dist::Weibull{read_shape(field), field.at("scale").positive()};
}

double read_count_mean(const Field& field) {
  return field.at("mean").number(limits::kSmallest, limits::kQuantity);
}

Family read_poisson(const Field& field) {
  return dist::Poisson{read_count_mean(field)};
}

Family read_geometric(const Field& field) {
  return dist::Geometric{read_count_mean(field)};
}

Family read_negative_binomial(const Field& field) {
  const double mean = read_count_mean(field);
  const Field sd = field.at("sd");
  const dist::NegativeBinomial result{mean, sd.number(limits::kSmallest, limits::kQuantity)};
  const double dispersion = result.sd * result.sd / mean;
  if (std::abs(dispersion - 1) < 1e-9) return dist::Poisson{mean};
  if (dispersion < 1 || dispersion > limits::kQuantity) {
    sd.expected(fmt::format("from {:.6g}, the square root of the mean, to {:.6g}", std::sqrt(mean),
                            std::sqrt(mean * limits::kQuantity)));
  }
  return result;
}

Family read_discrete(const Field& field) {
  dist::Discrete result;
  for (const Field& value : field.at("values").list(1, limits::kDiscreteValues)) {
    result.values.push_back(value.non_negative());
  }
  const Field probabilities = field.at("probabilities");
  const std::size_t size = result.values.size();
  result.probabilities = read_probabilities(probabilities.list(size, size));
  normalise(result.probabilities, probabilities, "probabilities");
  return result;
}

Family read_mixture(const Field& field) {
  dist::Mixture result;
  const Field components = field.at("components");
  for (const Field& component : components.list(1, limits::kComponents)) {
    component.allow_keys({"weight", "distribution"});
    result.weights.push_back(component.at("weight").number(0, 1));
    result.components.push_back(read_distribution(component.at("distribution")));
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

Family read_phase_type(const Field& field) {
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
  Family (*read)(const Field&);
};

Distribution read_typed(const Field& field) {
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
  return {reader.read(field), shift ? shift->real() : 0};
}

Distribution read_within(const Field& field, double largest) {
  if (field.is_list())
    field.expected("a number, or a distribution such as {\"type\": \"uniform\", ...}");
  if (!field.is_object()) return {dist::Constant{field.number(0, largest)}};
  Distribution distribution = read_typed(field);
  const double most_square = 4 * largest * largest;
  if (!(mean(distribution) <= largest && upper_moment(distribution, 2, 0) <= most_square)) {
    field.refuse(fmt::format("its mean and sd must be at most {:g}", largest));
  }
  return distribution;
}

}  // namespace

Distribution read_distribution(const Field& field) {
  return read_within(field, limits::kLargest);
}

Distribution read_quantity_distribution(const Field& field) {
  return read_within(field, limits::kQuantity);
}

}  // namespace stockproof::detail
