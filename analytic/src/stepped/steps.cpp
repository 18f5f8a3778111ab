#include "stepped/steps.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "numerics/convolution.hpp"
#include "numerics/work.hpp"
#include "stockproof/errors.hpp"

namespace stockproof::detail {

Steps::Steps(QuantityMasses sizes)
    : sizes_(std::move(sizes)),
      chances_from_(masses().size() + 1),
      units_before_(masses().size() + 1) {
  for (std::size_t i = masses().size(); i-- > 0;)
    chances_from_[i] = chances_from_[i + 1] + masses()[i].probability;
  double square = 0;
  for (std::size_t i = 0; i < masses().size(); ++i) {
    const auto [size, chance] = masses()[i];
    const double units = static_cast<double>(size) * chance;
    units_before_[i + 1] = units_before_[i] + units;
    square += static_cast<double>(size) * units;
    if (divisor_ != 1) divisor_ = std::gcd(divisor_, size);
  }
  mean_ = units_before_.back();
  overshoot_bound_ = square / mean_;
}

std::size_t Steps::count_up_to(Quantity units) const {
  return std::ranges::upper_bound(masses(), units, {}, &Mass::value) - masses().begin();
}

double Steps::chance_above(Quantity units) const {
  return chances_from_[count_up_to(units)];
}

double Steps::mean_up_to(Quantity units) const {
  const std::size_t count = count_up_to(units);
  return units_before_[count] + static_cast<double>(units) * chances_from_[count];
}

std::vector<double> Steps::series(Quantity count) const {
  count = std::min(count, largest() + 1);
  require_room(static_cast<double>(count), "the distribution of the demand");
  std::vector<double> chances(count);
  for (const auto& [size, chance] : std::span(masses()).first(count_up_to(count - 1)))
    chances[size] = chance;
  return chances;
}

// Newton's inversion of the series 1 - f doubles the terms that are known. The steps that leave
// those terms land in the next block, and each landing starts the same renewal process again. No
// term is negative.
std::span<const double> Steps::renewal_masses(Quantity count) {
  require_room(static_cast<double>(count), "the distribution of the position");
  while (std::ssize(renewal_) < count) {
    const std::size_t known = renewal_.size();
    const std::vector<double> steps = series(2 * std::ssize(renewal_));
    const std::size_t reach = std::min(known, steps.size());
    std::vector<double> landings = multiply_series(std::span(renewal_).last(reach), steps);
    landings.erase(landings.begin(), landings.begin() + static_cast<std::ptrdiff_t>(reach));
    const std::vector<double> next = multiply_series(landings, renewal_, known);
    renewal_.insert(renewal_.end(), next.begin(), next.end());
    renewal_.resize(2 * known);
  }
  return std::span(renewal_).first(count);
}

void Steps::require_listed(Quantity units) const {
  if (units > sizes_.exact_up_to) throw NoAnswer("the sizes take too many values to tabulate");
}

}  // namespace stockproof::detail
