#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "readers.hpp"
#include "schedule_reader.hpp"
#include "stockproof/detail/limits.hpp"
#include "stockproof/detail/markov_matrices.hpp"
#include "stockproof/detail/periods.hpp"

namespace stockproof::detail {
namespace {

using Arrivals = decltype(Demand::arrivals);

double row_sum(const std::vector<double>& row) {
  return std::reduce(row.begin(), row.end());
}

void require_rates(const Matrix& matrix, const Field& field, bool on_diagonal_too) {
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < matrix.size(); ++j) {
      const double rate = matrix[i][j];
      if (rate == 0 || rate >= limits::kSmallest || (i == j && !on_diagonal_too)) continue;
      field.refuse(fmt::format("row {}, column {} is {:g}; a rate{} must be 0 or at least {:g}", i,
                               j, rate, on_diagonal_too ? "" : " off the diagonal",
                               limits::kSmallest));
    }
  }
}

// `also` is what else must be added to each row to bring it to 0.
void require_balanced(const Matrix& matrix, const Matrix* also, const Field& field) {
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    const double sum = row_sum(matrix[i]) + (also != nullptr ? row_sum((*also)[i]) : 0);
    if (std::abs(sum) <= 1e-5 * std::abs(matrix[i][i])) continue;
    field.refuse(fmt::format("row {}{} adds up to {:.6g}, and must add up to 0", i,
                             also != nullptr ? " with that of d1" : "", sum));
  }
}

void require_irreducible(const Matrix& generator, const Field& field) {
  for (std::size_t to = 0; to < generator.size(); ++to) {
    std::vector<bool> target(generator.size());
    target[to] = true;
    const std::vector<bool> reaches = can_reach(generator, target);
    if (const auto stuck = std::ranges::find(reaches, false); stuck != reaches.end()) {
      field.refuse(
          fmt::format("the chain is reducible: state {} never leads to state {}; every "
                      "state must lead to every other",
                      stuck - reaches.begin(), to));
    }
  }
}

Arrivals checked(MarkovArrivals arrivals, const Field& moves, const Field& demands) {
  require_irreducible(generator_of(arrivals), moves);
  for (std::size_t i = 0; i < arrivals.d0.size(); ++i) {  // typed digits may leave it slightly off
    arrivals.d0[i][i] = 0;
    arrivals.d0[i][i] = -row_sum(arrivals.d0[i]) - row_sum(arrivals.d1[i]);
  }
  if (!(arrival_rate({arrivals}) >= limits::kSmallest)) {
    demands.refuse("gives no demand; at least one rate must be positive");
  }
  return arrivals;
}

Arrivals read_poisson_arrivals(const Field& field) {
  return PoissonArrivals{field.at("rate").positive()};
}

Arrivals read_varying_rate(const Field& field, const Resources& resources) {
  Schedule<double> rates = read_schedule(field, resources, [](const Field& entry) {
    return entry.non_negative() == 0 ? 0 : entry.positive();
  });
  const double mean = row_sum(rates.by_period) / static_cast<double>(rates.by_period.size());
  if (mean < limits::kSmallest) field.refuse("gives no demand; at least one rate must be positive");
  return PoissonArrivals{mean, std::move(rates)};
}

Arrivals read_renewal(const Field& field) {
  const Field gaps = field.at("interarrival");
  RenewalArrivals arrivals{read_distribution(gaps)};
  if (mean(arrivals.interarrival) < limits::kSmallest) gaps.refuse("must have a positive mean");
  return arrivals;
}

Arrivals read_mmpp(const Field& field) {
  const Field rates = field.at("rates");
  const Field generator = field.at("generator");
  const std::vector<Field> entries = rates.list(1, limits::kPhases);
  const std::size_t size = entries.size();
  MarkovArrivals arrivals{generator.square_matrix(size), Matrix(size, std::vector<double>(size))};
  require_rates(arrivals.d0, generator, false);
  require_balanced(arrivals.d0, nullptr, generator);
  for (std::size_t i = 0; i < size; ++i) {
    arrivals.d1[i][i] = entries[i].non_negative() == 0 ? 0 : entries[i].positive();
  }
  return checked(std::move(arrivals), generator, rates);
}

Arrivals read_map(const Field& field) {
  const Field d0 = field.at("d0");
  const Field d1 = field.at("d1");
  const std::size_t size = d0.list(1, limits::kPhases).size();
  MarkovArrivals arrivals{d0.square_matrix(size)};
  arrivals.d1 = d1.square_matrix(size);
  require_rates(arrivals.d0, d0, false);
  require_rates(arrivals.d1, d1, true);
  require_balanced(arrivals.d0, &arrivals.d1, d0);
  return checked(std::move(arrivals), d0, d1);
}

Demand read_periods(const Field& field, const Units& units, Resources resources) {
  resources.in_periods = true;
  const Field quantity = field.at("quantity");
  const std::optional<Field> states =
      quantity.is_object() ? quantity.find("by_state") : std::nullopt;
  if (states) quantity.allow_keys({"by_state"});
  const std::vector<Field> given =
      states ? states->list(1, limits::kPhases) : std::vector{quantity};
  const auto read = [&](const Field& entry) { return read_quantity_distribution(entry, units); };
  std::vector<Schedule<Distribution>> schedules;
  schedules.reserve(given.size());
  for (const Field& one : given) {
    schedules.push_back(is_schedule(one) ? read_schedule(one, resources, read)
                                         : Schedule<Distribution>{{read(one)}});
  }
  std::vector<Distribution> mixtures(given.size());
  std::ranges::transform(schedules, mixtures.begin(), mixture_over);
  Demand demand{PeriodArrivals{}, mixtures.front()};
  if (states) {
    const Field moves = field.at("transitions");
    Matrix transitions;
    for (const Field& row : moves.list(given.size(), given.size()))
      transitions.push_back(read_chances(row, given.size()));
    require_irreducible(transitions, moves);
    demand = hidden_state_demand(std::move(mixtures), std::move(transitions));
  } else if (const auto transitions = field.find("transitions")) {
    transitions->refuse(R"(needs a quantity of the form {"by_state": [...]})");
  }
  if (std::ranges::any_of(given, is_schedule))
    std::get<PeriodArrivals>(demand.arrivals).by_period = std::move(schedules);
  return demand;
}

struct ArrivalsReader {
  std::string_view name;
  Names keys;
  Arrivals (*read)(const Field&) = nullptr;
};

}  // namespace

Demand read_demand(const Field& field, const Resources& resources) {
  static const std::vector<ArrivalsReader> readers{
      {"poisson", {"type", "rate", "size"}, read_poisson_arrivals},
      {"renewal", {"type", "interarrival", "size"}, read_renewal},
      {"mmpp", {"type", "rates", "generator", "size"}, read_mmpp},
      {"map", {"type", "d0", "d1", "size"}, read_map},
      {"per_period", {"type", "quantity", "transitions"}},
      {"trace"},
      {"custom", {"type", "name"}},
      {"smoothed",
       {"type", "level", "dispersion", "smoothing", "reversion", "trend", "damping", "seasons"}},
  };
  const ArrivalsReader& reader = entry_for_type(field, readers);
  if (reader.name == "trace") return read_trace(field, resources);
  Names keys = reader.keys;
  if (reader.name != "custom") keys.emplace_back("resolution");
  field.allow_keys(keys);
  if (reader.name == "custom") return custom_part(field, resources.demands);
  const std::optional<Field> own = field.find("resolution");
  const Units units{resources.resolution, own ? read_resolution(*own) : 1};
  if (reader.name == "per_period") return read_periods(field, units, resources);
  if (reader.name == "smoothed") return read_smoothed(field, resources);
  const bool rate_varies = reader.name == "poisson" && is_schedule(field.at("rate"));
  Demand demand{rate_varies ? read_varying_rate(field.at("rate"), resources) : reader.read(field),
                {dist::Constant{1 / units.resolution}}};
  if (const auto size = field.find("size")) demand.size = read_quantity_distribution(*size, units);
  return demand;
}

}  // namespace stockproof::detail
