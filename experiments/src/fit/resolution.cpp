#include "fit/resolution.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace stockproof::detail {
namespace {

bool counts_exactly(const History& history, double resolution) {
  return std::ranges::none_of(history.quantities, [&](double quantity) {
    return std::abs(quantity / resolution - std::round(quantity / resolution)) > 1e-6;
  });
}

void scale_amounts(Json& value, double resolution) {
  if (value.is_number()) value = shortened(value.get<double>() * resolution);
  if (!value.is_structured()) return;
  for (const auto& item : value.items()) {
    if (item.key() != "probabilities" && item.key() != "length")
      scale_amounts(item.value(), resolution);
  }
}

}  // namespace

double resolution_for(const History& history) {
  constexpr double kEnoughSteps = 100;
  constexpr double kMostSteps = 1e8;
  Series sales = history.quantities;
  std::erase_if(sales, [](double quantity) { return !(quantity > 0); });
  if (sales.empty()) return 1;
  const double mean = moments_of(sales).mean;
  const double largest = std::max(1.0, std::ranges::max(sales));
  double in_one = 1;
  while (!counts_exactly(history, 1 / in_one) && mean * in_one < kEnoughSteps &&
         largest * in_one <= kMostSteps)
    in_one *= 10;
  return 1 / in_one;
}

History in_whole_steps(History history, double resolution) {
  const bool exact = counts_exactly(history, resolution);
  if (resolution < 1)
    history.notes.push_back(
        fmt::format("The quantities have fractions, so the models count in steps of {0:g}{1}. A "
                    "scenario with no resolution of its own takes that of this demand, {0:g}.",
                    resolution, exact ? "" : ", to which they were rounded"));
  if (resolution == 1 && !exact)
    history.notes.emplace_back(
        "Quantities were rounded to whole units, which is resolution enough at their size.");
  for (double& quantity : history.quantities) quantity = std::round(quantity / resolution);
  return history;
}

void put_in_units(Json& demand, double resolution) {
  if (resolution == 1) return;
  if (!demand.contains("quantity") && !demand.contains("size")) demand["size"] = 1;
  scale_amounts(demand[demand.contains("size") ? "size" : "quantity"], resolution);
  demand["resolution"] = resolution;
}

}  // namespace stockproof::detail
