#include "fit/mmpp_evidence.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace stockproof::detail {
namespace {

// Scaling and squaring, on a shifted matrix so that nothing cancels. Eigen's own would underflow on
// a long gap. With `slope`, it also turns a slope in the result into one in `rates`.
Symbol exponential_and_slope(const Square& rates, double time, Square* slope) {
  constexpr int kTerms = 11;
  const double shift = -rates.diagonal().minCoeff();
  const int squarings = shift * time > 0.25 ? std::ilogb(shift * time) + 3 : 0;
  const double step = std::ldexp(time, -squarings);
  Square small = step * rates;
  for (int i = 0; i < 4; ++i) small(i, i) += rates(i, i) < 0 ? step * shift : 0;
  const Square direction = slope != nullptr ? Square(step * slope->transpose()) : Square::Zero();
  const Square identity = (rates.diagonal().array() < 0).cast<double>().matrix().asDiagonal();
  Symbol result{identity, -shift * step};
  Square& power = result.chances;
  Square change = Square::Zero();
  for (int term = kTerms; term > 0; --term) {
    if (slope != nullptr) change = (direction * power + small * change) / term;
    power = identity + small * power / term;
  }
  for (int i = 0; i < squarings; ++i) {
    if (slope != nullptr) change = power * change + change * power;
    power = power * power;
    const double largest = power.maxCoeff();
    power /= largest;
    change /= largest;
    result.log_scale = 2 * result.log_scale + std::log(largest);
  }
  if (slope != nullptr) *slope = change.transpose();
  return result;
}

}  // namespace

Symbol exponential_of(const Square& rates, double time) {
  return exponential_and_slope(rates, time, nullptr);
}

GapLikelihood::GapLikelihood(const Series& gaps) {
  std::map<long, std::size_t> places;
  std::vector<double> counts;
  for (const double gap : gaps) {
    const std::size_t place =
        places.try_emplace(std::lround(100 * std::log(gap)), places.size()).first->second;
    gaps_.resize(places.size());
    counts.resize(places.size());
    gaps_[place] += (gap - gaps_[place]) / ++counts[place];
    sequence_.push_back(place);
  }
}

std::vector<Symbol> GapLikelihood::symbols(const Mmpp& model) const {
  const Square d0 = model.d0();
  std::vector<Symbol> symbols;
  for (const double gap : gaps_) {
    symbols.push_back(exponential_of(d0, gap));
    symbols.back().chances *= model.rates.asDiagonal();
  }
  return symbols;
}

HiddenTotals GapLikelihood::totals(const Mmpp& model, const std::vector<Square>& slopes) const {
  const Square d0 = model.d0();
  HiddenTotals totals;
  for (std::size_t i = 0; i < gaps_.size(); ++i) {
    const Square weights = slopes[i] * model.rates.asDiagonal();
    Square slope = weights;
    const Symbol quiet = exponential_and_slope(d0, gaps_[i], &slope);
    totals.arrivals += weights.cwiseProduct(quiet.chances).colwise().sum().transpose();
    // A slope in a rate matrix holds the time in each state on its diagonal.
    totals.time += slope.diagonal();
    totals.moves += model.moves.cwiseProduct(slope);
  }
  return totals;
}

}  // namespace stockproof::detail
