#include <numeric>

#include "readers.hpp"
#include "schedule_reader.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/smoothed_level.hpp"
#include "stockproof/detail/timetable.hpp"

namespace stockproof::detail {
namespace {

constexpr double kUsualDamping = 0.9;
constexpr double kLargestIndex = 1e4;

// The product of the seasons.
Schedule<double> read_indices(const Field& field, Resources resources) {
  constexpr std::size_t kMostSeasons = 4;
  resources.in_periods = true;
  Schedule<double> indices;
  for (const Field& season : field.list(0, kMostSeasons)) {
    if (!is_schedule(season)) season.expected(R"(a schedule, such as {"by_period": [0.8, 1.2]})");
    vary(indices, 1.0,
         read_schedule(season, resources,
                       [](const Field& entry) { return entry.number(0, kLargestIndex); }),
         "demand.seasons", [](double& product, double index) { product *= index; });
  }
  return indices;
}

}  // namespace

Demand read_smoothed(const Field& field, const Resources& resources) {
  const auto number = [&](std::string_view key, double least, double most, double otherwise) {
    const std::optional<Field> given = field.find(key);
    return given ? given->number(least, most) : otherwise;
  };
  const double step = resources.resolution;
  const double most = static_cast<double>(limits::kQuantity) * step;
  const double level = field.at("level").number(1e-9 * step, most);
  const double dispersion = number("dispersion", 0, most, 1) / step;
  const SmoothedLevel moves{number("smoothing", 0, 1, 0), number("reversion", 0, 1, 0),
                            number("trend", -level, level, 0) / level,
                            number("damping", 0, 1, kUsualDamping)};
  const auto quantity = [&](double index) {
    if (index * level > most) field.at("seasons").refuse("give a mean past the limit of 1e9 steps");
    return count_with(index * level / step, dispersion * index * level / step);
  };
  PeriodArrivals arrivals;
  Distribution size = quantity(1);
  const std::optional<Field> seasons = field.find("seasons");
  if (const auto indices = seasons ? read_indices(*seasons, resources) : Schedule<double>();
      !indices.empty()) {
    if (std::reduce(indices.by_period.begin(), indices.by_period.end()) == 0)
      seasons->refuse("give no demand; at least one period must have a positive index");
    Schedule<Distribution>& quantities = arrivals.by_period.emplace_back();
    quantities = {std::vector<Distribution>(indices.by_period.size()), indices.length};
    std::ranges::transform(indices.by_period, quantities.by_period.begin(), quantity);
    size = mixture_over(quantities);
  }
  // A level that stays put is plain per_period demand, which the solvers cover.
  if (moves.smoothing > 0 || moves.trend != 0)
    arrivals.smoothed = std::make_shared<const SmoothedLevel>(moves);
  return {std::move(arrivals), std::move(size)};
}

}  // namespace stockproof::detail
