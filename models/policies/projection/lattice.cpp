#include "projection/lattice.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "stockproof/detail/distribution_math.hpp"

namespace stockproof::detail {
namespace {

// A longer tail is lumped on the last point, which is far beyond any stock that it could meet.
constexpr std::size_t kMostPoints = 1024;

}  // namespace

Lattice lattice_of(const Distribution& quantity, double step) {
  constexpr double kTail = 1e-11;
  if (const std::optional<double> value = constant_value(quantity))
    return {std::floor(*value + 0.5), step, {1}};
  Lattice lattice{std::floor(tail_start(quantity, 0, 1 - kTail) * (1 - 1e-9)), step};
  const double top = tail_start(quantity, 0, kTail * survival(quantity, lattice.origin)) + 1;
  double reached = 1;
  for (double x = lattice.origin; x < top && lattice.weights.size() + 1 < kMostPoints; x += step) {
    // The mean of the tail over a step splits each value between the points on either side.
    const double beyond = step == 1 ? at_least(quantity, x + 0.5)
                                    : (excess(quantity, x) - excess(quantity, x + step)) / step;
    lattice.weights.push_back(reached - beyond);
    reached = beyond;
  }
  lattice.weights.push_back(reached);
  return lattice;
}

Lattice with_step(const Lattice& lattice, double step) {
  if (step == lattice.step) return lattice;
  const double ratio = lattice.step / step;
  Lattice result{lattice.origin - step, step};
  result.weights.resize(std::llround(static_cast<double>(lattice.weights.size()) * ratio) + 3);
  for (std::size_t i = 0; i < lattice.weights.size(); ++i) {
    // Lagrange's weights on the three nearest points keep the first two moments.
    const double place = static_cast<double>(i) * ratio;
    const double off = place - std::round(place);
    double* const near = &result.weights[std::llround(place)];
    near[0] += lattice.weights[i] * off * (off - 1) / 2;
    near[1] += lattice.weights[i] * (1 - off * off);
    near[2] += lattice.weights[i] * off * (off + 1) / 2;
  }
  return result;
}

Lattice sum_of(const Lattice& first, const Lattice& second) {
  Lattice sum{first.origin + second.origin, first.step};
  std::vector<double>& weights = sum.weights;
  weights.resize(first.weights.size() + second.weights.size() - 1);
  for (std::size_t i = 0; i < first.weights.size(); ++i) {
    for (std::size_t j = 0; j < second.weights.size(); ++j)
      weights[i + j] += first.weights[i] * second.weights[j];
  }
  if (weights.size() > kMostPoints) {
    weights[kMostPoints - 1] += std::reduce(weights.begin() + kMostPoints, weights.end());
    weights.resize(kMostPoints);
  }
  trim(sum, 1e-18);
  return sum;
}

void trim(Lattice& lattice, double least) {
  std::vector<double>& weights = lattice.weights;
  const auto matters = [least](double weight) { return std::abs(weight) >= least; };
  while (!matters(weights.back())) weights.pop_back();
  const auto first = std::ranges::find_if(weights, matters);
  lattice.origin += static_cast<double>(first - weights.begin()) * lattice.step;
  weights.erase(weights.begin(), first);
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight = matters(weight) ? weight / total : 0;
}

}  // namespace stockproof::detail
