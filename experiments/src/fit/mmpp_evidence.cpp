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

// A slope in a rate matrix holds the time in each state on its diagonal.
void add_path(const Mmpp& model, const Square& slope, bool watched, HiddenTotals& totals) {
  totals.time += slope.diagonal();
  if (watched) totals.watched_time += slope.diagonal();
  totals.moves += model.moves.cwiseProduct(slope);
}

class GapEvidence final : public Evidence {
 public:
  explicit GapEvidence(const Series& gaps) {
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

  [[nodiscard]] double work(const Mmpp& /*model*/) const override {
    return 70 * static_cast<double>(gaps_.size());
  }

  std::vector<Symbol> symbols(const Mmpp& model) override {
    const Square d0 = model.d0();
    std::vector<Symbol> symbols;
    for (const double gap : gaps_) {
      symbols.push_back(exponential_of(d0, gap));
      symbols.back().chances *= model.rates.asDiagonal();
    }
    return symbols;
  }

  HiddenTotals totals(const Mmpp& model, const std::vector<Square>& slopes) override {
    const Square d0 = model.d0();
    HiddenTotals totals;
    for (std::size_t i = 0; i < gaps_.size(); ++i) {
      const Square weights = slopes[i] * model.rates.asDiagonal();
      Square slope = weights;
      const Symbol quiet = exponential_and_slope(d0, gaps_[i], &slope);
      totals.arrivals += weights.cwiseProduct(quiet.chances).colwise().sum().transpose();
      add_path(model, slope, true, totals);
    }
    return totals;
  }

 private:
  std::vector<double> gaps_;
};

// By uniformisation: a Poisson number of steps, of which some are arrivals. Symbol k is a count of
// k, and the last symbol a missing period.
class CountEvidence final : public Evidence {
 public:
  explicit CountEvidence(const Series& counts) {
    for (const double count : counts) {
      if (!std::isnan(count)) width_ = std::max(width_, static_cast<std::size_t>(count) + 1);
    }
    for (const double count : counts)
      sequence_.push_back(std::isnan(count) ? width_ : static_cast<std::size_t>(count));
  }

  [[nodiscard]] double work(const Mmpp& model) const override {
    return 3 * static_cast<double>(steps(model) * width_);
  }

  std::vector<Symbol> symbols(const Mmpp& model) override {
    const double pace = pace_of(model);
    const Square quiet = Square::Identity() + model.d0() / pace;
    const ByState arriving = model.rates / pace;
    weights_.clear();
    for (double log_weight = -pace; weights_.size() < steps(model);) {
      weights_.push_back(std::exp(log_weight));
      log_weight += std::log(pace / static_cast<double>(weights_.size()));
    }
    paths_.assign(weights_.size() * width_, Square::Zero());
    paths_[0].diagonal().head(model.states).setOnes();
    std::vector<Symbol> symbols(width_, {Square::Zero()});
    for (std::size_t step = 0; step < weights_.size(); ++step) {
      for (std::size_t k = 0; k < std::min(step + 1, width_); ++k) {
        Square& path = paths_[step * width_ + k];
        if (step > 0) path.noalias() = paths_[(step - 1) * width_ + k] * quiet;
        if (k > 0) path += paths_[(step - 1) * width_ + k - 1] * arriving.asDiagonal();
        symbols[k].chances += weights_[step] * path;
      }
    }
    symbols.push_back(exponential_of(model.generator(), 1));
    return symbols;
  }

  HiddenTotals totals(const Mmpp& model, const std::vector<Square>& slopes) override {
    const double pace = pace_of(model);
    const Square quiet = (Square::Identity() + model.d0() / pace).transpose();
    const ByState arriving = model.rates / pace;
    std::vector<Square> later(width_ + 1, Square::Zero());  // slopes in the paths of the next step
    Square slope = Square::Zero();
    HiddenTotals totals;
    for (std::size_t step = weights_.size(); step-- > 0;) {
      for (std::size_t k = 0; k < std::min(step + 1, width_); ++k) {
        const Square& path = paths_[step * width_ + k];
        const Square onward = later[k + 1] * arriving.asDiagonal();
        slope.noalias() += path.transpose() * later[k];
        totals.arrivals += path.cwiseProduct(onward).colwise().sum().transpose();
        later[k] = weights_[step] * slopes[k] + later[k] * quiet + onward;
      }
    }
    add_path(model, slope / pace, true, totals);
    slope = slopes.back();
    exponential_and_slope(model.generator(), 1, &slope);
    add_path(model, slope, false, totals);
    return totals;
  }

 private:
  static double pace_of(const Mmpp& model) { return -model.d0().diagonal().minCoeff(); }

  [[nodiscard]] std::size_t steps(const Mmpp& model) const {
    const double pace = pace_of(model);
    return static_cast<std::size_t>(std::max(pace, static_cast<double>(width_)) +
                                    7 * std::sqrt(pace) + 8);
  }

  std::size_t width_ = 1;
  std::vector<double> weights_;
  std::vector<Square> paths_;  // by step and count
};

}  // namespace

Symbol exponential_of(const Square& rates, double time) {
  return exponential_and_slope(rates, time, nullptr);
}

std::unique_ptr<Evidence> gap_evidence(const Series& gaps) {
  return std::make_unique<GapEvidence>(gaps);
}

std::unique_ptr<Evidence> count_evidence(const Series& counts) {
  return std::make_unique<CountEvidence>(counts);
}

}  // namespace stockproof::detail
