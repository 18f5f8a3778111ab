#include "plan/spreads.hpp"

#include <cmath>
#include <numeric>

namespace stockproof::detail {
namespace {

// A rule pairs one of these memories with a variance that grows as the mean to the power 1, 1.5
// or 2.
constexpr std::array kErrorsKept{0.85, 0.96, 0.997};
constexpr std::size_t kPowers = 3;
constexpr std::array<double, kMarginRules> kMargins{-0.75, -0.5, -0.25, 0, 0.25};
constexpr std::size_t kNoMargin = 3;
constexpr double kErrorsInPrior = 3;
constexpr double kUnitsInError = 10;

// The negative log density of Student's t with 3 degrees of freedom, less a constant.
double surprise(double square, double variance) {
  const double wider = variance + 0.1;
  const double tail = 1 + square / (3 * wider);
  return std::log(tail * tail * std::sqrt(wider));
}

}  // namespace

double Spreads::variance_by(std::size_t rule, const Claim& claim) const {
  const auto estimate = [&](std::size_t by) {
    return errors_[by].shrunk(1, 1e-12) * claim.scales[by % kPowers];
  };
  const double count = counts_[rule / kPowers];
  // A few periods say little about the variance of an item that sells little.
  const double needed =
      kErrorsInPrior * std::sqrt(cover_.length()) * (1 + kUnitsInError / claim.scales[0]);
  const double trust = count / (count + needed);
  return (1 - trust) * estimate(kSpreadRules - kPowers + rule % kPowers) + trust * estimate(rule);
}

Spreads::Claim Spreads::forecast(double mean, double prior, bool is_slow, double sold,
                                 const Lessons::Class& lessons) {
  constexpr double kMostBorrowed = 30;
  const double each = mean / cover_.length();
  Claim claim{.mean = mean,
              .is_slow = is_slow,
              .scales = {each, each * std::sqrt(1 + each), each * (1 + each)}};
  std::array<double, kSpreadRules> weights = losses_.with(lessons.spreads, kMostBorrowed);
  for (double& weight : weights) weight /= std::sqrt(cover_.length());
  weigh(weights);
  double own = 0;
  for (std::size_t rule = 0; rule < kSpreadRules; ++rule) {
    claim.variances[rule] = variance_by(rule, claim) + 1e-4;
    own += weights[rule] * claim.variances[rule];
  }
  // Covers overlap, so it takes longer to see as many that are independent.
  const double count = counts_.back() < 2 ? 0 : counts_.back();
  const double needed = kErrorsInPrior * cover_.length();
  const double share = count / (count + needed);
  claim.variance = drawn_towards(prior, own, count, needed, is_slow);
  for (double& variance : claim.variances)
    variance = claim.variance * (1 + share * (variance / own - 1));
  choose_margin(sold, lessons, claim);
  return claim;
}

// Stock cannot be sent back, so a level that was too high goes on costing after the forecast falls.
// Each margin therefore keeps a position of its own.
void Spreads::choose_margin(double sold, const Lessons::Class& lessons, Claim& claim) {
  constexpr double kMostBorrowed = 300;
  constexpr double kUsualMargin = 0.2;
  constexpr double kSlowMargin = -0.15;
  const double level = loss_.quantile_of(claim.mean, claim.variance);
  std::array<double, kMarginRules> weights = margin_losses_.with(lessons.margins, kMostBorrowed);
  for (std::size_t rule = 0; rule < kMarginRules; ++rule) {
    positions_[rule] = std::max({0.0, level + kMargins[rule] * std::sqrt(claim.variance),
                                 cover_.carries_over ? positions_[rule] - sold : 0});
    weights[rule] =
        weights[rule] / std::sqrt(cover_.length()) + std::pow(kMargins[rule] / kUsualMargin, 2) / 2;
  }
  claim.levels = positions_;
  if (claim.is_slow) {  // whose levels are too few for the margins to be told apart
    claim.margin = cover_.carries_over ? kSlowMargin : 0;
    return;
  }
  weigh(weights);
  claim.margin = std::inner_product(weights.begin(), weights.end(), kMargins.begin(), 0.0);
}

void Spreads::learn(const Claim& claim, double demand, double hidden, Lessons::Class* taught) {
  const double whole_square = std::pow(demand - claim.mean, 2) + hidden;
  const double square = counts_.back() > 5 ? held_in(whole_square, claim.variance) : whole_square;
  const double deviation = std::sqrt(claim.variance + 0.05);
  const double level = loss_.quantile_of(claim.mean, claim.variance);
  std::array<double, kPowers> weights{};
  for (std::size_t i = 0; i < kPowers; ++i)
    weights[i] = 1 / std::sqrt(std::sqrt(claim.scales[i] + 0.3));
  std::array<double, kSpreadRules> losses{};
  const double own_surprise = surprise(square, claim.variance);
  for (std::size_t rule = 0; rule < kSpreadRules; ++rule) {
    losses[rule] = surprise(square, claim.variances[rule]) - own_surprise;
    if (!claim.is_slow) {
      const double other = loss_.quantile_of(claim.mean, claim.variances[rule]);
      losses[rule] = std::midpoint(losses[rule], loss_.regret(other, level, demand, deviation));
    }
    errors_[rule].fade(kErrorsKept[rule / kPowers]);
    errors_[rule].add(weights[rule % kPowers] * square,
                      weights[rule % kPowers] * claim.scales[rule % kPowers]);
  }
  // In the item's usual unit, or a spell with no demand would count for too much.
  const double unit = std::max(deviation, std::sqrt(squares_.shrunk(claim.variance, 1)));
  std::array<double, kMarginRules> margin_losses{};
  for (std::size_t rule = 0; rule < kMarginRules; ++rule)
    margin_losses[rule] = loss_.regret(claim.levels[rule], claim.levels[kNoMargin], demand, unit);
  squares_.fade(kErrorsKept.back());
  squares_.add(square, 1);
  for (std::size_t i = 0; i < counts_.size(); ++i) counts_[i] = kErrorsKept[i] * counts_[i] + 1;
  losses_.fade(kLossesKept);
  losses_.add(losses);
  margin_losses_.fade(kLossesKept);
  margin_losses_.add(margin_losses);
  if (taught == nullptr) return;
  taught->spreads.add(losses);
  taught->margins.add(margin_losses);
  const double weight = 1 / (claim.variance + 0.5);
  taught->calibration.add(weight * held_in(whole_square, claim.variance - 0.5),
                          weight * claim.variance);
}

}  // namespace stockproof::detail
