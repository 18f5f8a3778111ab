#include "plan/forecaster.hpp"

#include <cmath>
#include <numeric>

namespace stockproof::detail {
namespace {

constexpr double kSlowestOfTheRest = 1.5;  // units in a period
constexpr double kLeastLevel = 1e-4;

}  // namespace

Forecaster::Forecaster(const Cycles& cycles, const std::vector<bool>& holidays, const Cover& cover)
    : cycles_(cycles),
      holidays_(holidays),
      cover_(cover),
      loss_(cover.service_level),
      short_cycle_(cycles.shape().short_length),
      long_cycle_(cycles),
      spreads_(cover_, loss_),
      claims_(cover.to),
      doubts_(Levels::doubts(cover.to - 1)) {}

double Forecaster::noise() const {
  return std::max(noise_.shrunk(1, 1e-9), 0.05);
}

// By its age, the time since its last sale, and how much it sells.
std::size_t Forecaster::stage() const {
  const std::size_t age = sales_.size() < 3 ? 0 : sales_.size() < 10 ? 1 : 2;
  const std::size_t idle = idle_periods_ == 0  ? 0
                           : idle_periods_ < 3 ? 1
                           : idle_periods_ < 8 ? 2
                                               : 3;
  return 8 * age + 2 * idle + (levels_.usual() < 0.5 ? 0 : 1);
}

double Forecaster::long_index(std::size_t period) const {
  return std::inner_product(shares_.begin(), shares_.end(), long_cycle_.indices(period).begin(),
                            0.0);
}

double Forecaster::wandering() const {
  const double mean = past_levels_.shrunk(1, 1e-9);
  return std::max(past_squares_.shrunk(1, 1e-9) / (mean * mean) - 1, 0.0);
}

void Forecaster::teach_long_cycle(Lessons& taught) const {
  LongCycle::teach(long_cycle_.evidence(sales_, first(), noise()), taught);
}

void Forecaster::forecast_first_sale(const Lessons& lessons) {
  forecast_.level = lessons.first_sales.shrunk(1e-3, 10);
  forecast_.dispersion = std::max(lessons.first_sizes.shrunk(1, 1), 1.0);
  std::ranges::fill(forecast_.means, forecast_.level);
}

void Forecaster::blend_means(const Lessons::Class& lessons, Claim& claim) {
  constexpr double kLearningRate = 0.7;
  constexpr double kMostBorrowed = 60;
  std::vector<double>& means = forecast_.means;
  const std::size_t rules = long_cycle_.rules();
  std::array<double, kMeanRules> weights = losses_.with(lessons.means, kMostBorrowed);
  const double rate = kLearningRate / std::sqrt(cover_.length());
  for (std::size_t rule = 0; rule < rules * kLevelRules; ++rule)
    weights[rule] = rate * weights[rule] + doubts_[rule % kLevelRules];
  weigh(std::span(weights).first(rules * kLevelRules));
  const auto for_each_period = [&](std::size_t season, std::size_t end, const auto& visit) {
    double trends = 0;
    for (std::size_t ahead = 0; ahead < end; ++ahead, trends = 1 + kDamping * trends) {
      const std::size_t period = now_ + ahead;
      // A holiday is known from the year before, which must be past.
      if (ahead > 360 || !holidays_[period])
        visit(ahead, short_cycle_.index(period) * long_cycle_.indices(period)[season], trends);
    }
  };
  std::ranges::fill(means, 0);
  forecast_.level = forecast_.trend = forecast_.smoothing = 0;
  for (std::size_t season = 0; season < rules; ++season) {
    double exposure = 0;
    double exposure_to_trend = 0;
    for_each_period(season, cover_.to, [&](std::size_t ahead, double index, double trends) {
      exposure += ahead >= cover_.from ? index : 0;
      exposure_to_trend += ahead >= cover_.from ? index * trends : 0;
    });
    Levels::Estimate blend;
    std::size_t rule = season * kLevelRules;
    for (const auto& [level, trend, gain] : levels_.estimates(season)) {
      claim.means[rule] = level * exposure + trend * exposure_to_trend;
      const double weight = weights[rule++];
      blend = {blend.level + weight * level, blend.trend + weight * trend,
               blend.gain + weight * gain};
    }
    blend.level = std::max(blend.level, kLeastLevel / kSeasonRules);
    for_each_period(season, means.size(), [&](std::size_t ahead, double index, double trends) {
      means[ahead] += index * (blend.level + trends * blend.trend);
    });
    shares_[season] = blend.level;
    forecast_.level += blend.level;
    forecast_.trend += blend.trend;
    forecast_.smoothing += blend.gain;
  }
  for (double& share : shares_) share /= forecast_.level;
  for (std::size_t rule = rules * kLevelRules; rule < kMeanRules; ++rule)
    claim.means[rule] = claim.means[rule - kLevelRules];
  claim.blend = forecast_.shape(cover_.from, cover_.to).own;
}

// The smoothing and the dispersion are set to give the variances that were seen, both a period
// ahead and over the cover.
void Forecaster::set_spread(const Lessons::Class& lessons, Claim& claim) {
  constexpr double kErrorsInPrior = 3;
  constexpr double kCoversInPrior = 20;
  constexpr double kCalibrationInPrior = 100;
  constexpr double kTrustInCalibration = 0.8;
  const Forecast::Shape shape = forecast_.shape(cover_.from, cover_.to);
  const double mean = std::max(shape.own, kLeastLevel);
  const double borrowed = lessons.noise.shrunk(is_slow_ ? 1.5 : 0.6, kErrorsInPrior);
  const double noise = drawn_towards(borrowed, noise_.shrunk(1, is_slow_ ? 1e-9 : 1e-3),
                                     noise_count_, kErrorsInPrior, is_slow_);
  double growth = std::max(shape.at(forecast_.smoothing) / mean, 1.0);
  if (cover_.from == 0 && shape.drift > 0) {
    // A short cover shows little of the drift, which therefore keeps some of the blend's gain.
    const double least = std::min(std::min(forecast_.smoothing, 1.0) / 2, 1 / cover_.length());
    growth = std::clamp(1 / independence_.shrunk(1 / growth, kCoversInPrior),
                        std::max(shape.at(least) / mean, 1.0), std::max(shape.at(1) / mean, 1.0));
    const double more = (growth - 1) * mean;
    forecast_.smoothing =
        more / (shape.cross + std::sqrt(shape.cross * shape.cross + shape.drift * more));
  }
  const double prior = growth * noise * cover_.length() * usual_variance(mean / cover_.length());
  claim.spread =
      spreads_.forecast(mean, std::max(prior, 1e-6), is_slow_, sales_.back().units, lessons);
  forecast_.dispersion = claim.spread.variance / (growth * mean);
  forecast_.margin = claim.spread.margin;
  // Over a long cover, a slow mover's large errors are too rare to say much about its usual
  // shortage.
  const double trust = kTrustInCalibration / (is_slow_ ? cover_.length() : 1);
  claim.calibration = std::pow(lessons.calibration.shrunk(1, kCalibrationInPrior), trust);
  // Slow movers show few shortages, and to promise too much is the worse error.
  const double widening = lessons.tails.widening();
  forecast_.calibration =
      claim.calibration * (is_slow_ ? std::max(widening, std::sqrt(widening)) : widening);
}

const Forecast& Forecaster::forecast(const Lessons& lessons, std::size_t periods) {
  constexpr double kUnitsInPrior = 60;
  forecast_.means.resize(std::max(periods, cover_.to));
  std::optional<Claim>& kept = claims_[now_ % claims_.size()];
  kept.reset();
  if (sales_.empty()) {
    forecast_first_sale(lessons);
    return forecast_;
  }
  short_cycle_.estimate(lessons);
  if (now_ % cycles_.shape().refit_gap == 0 || sales_.size() == 1) {
    long_cycle_.estimate(long_cycle_.evidence(sales_, first(), noise()), lessons);
    if (long_cycle_.rules() > 1) levels_.reweigh(sales_, first(), long_cycle_);
  }
  is_slow_ = levels_.recent() < kSlowestOfTheRest;
  const Lessons::Class& shared = lessons.classes[is_slow_ ? 0 : 1];
  Claim& claim = kept.emplace(Claim{.stage = stage()});
  blend_means(shared, claim);
  if (is_slow_) {
    const double correction = lessons.stages[claim.stage].shrunk(1, kUnitsInPrior);
    for (double& mean : forecast_.means) mean *= correction;
    forecast_.level *= correction;
    forecast_.trend *= correction;
  }
  set_spread(shared, claim);
  if (claim.blend <= 0) kept.reset();  // the shop is closed throughout
  return forecast_;
}

void Forecaster::claim_shortage(Claim& claim) const {
  const TotalDemand total = forecast_.total(cover_.from, cover_.to);
  claim.tails = {forecast_.total(cover_.from, cover_.to - 1, claim.calibration),
                 forecast_.total(cover_.from, cover_.to, claim.calibration),
                 static_cast<double>(
                     DemandLaw({total.mean * mean_factor(forecast_.margin, total), total.variance})
                         .quantile(cover_.service_level))};
}

// Sales that emptied the shelf stand for the demand that is to be expected, given at least so much.
Forecaster::Outcome Forecaster::outcome_of(Observed period) const {
  const double mean = forecast_.means.front();
  const bool is_idle = period.units == 0 && (period.sold_out || mean == 0);
  if (std::isnan(period.units) || is_idle) return {.units = mean, .is_known = mean == 0};
  Outcome outcome{.units = period.units, .is_known = true};
  if (period.sold_out && !sales_.empty()) {
    const DemandLaw law(forecast_.total(0, 1));
    if (const double chance = law.above(period.units - 1); chance > 1e-5) {
      const double more = law.excess(period.units) / chance;
      outcome.units += more;
      outcome.hidden = std::max(law.squared_excess(period.units) / chance - more * more, 0.0);
    }
  }
  outcome.square = std::pow(outcome.units - mean, 2) + outcome.hidden;
  return outcome;
}

void Forecaster::learn_noise(const Outcome& outcome, Lessons* taught) {
  constexpr double kNoiseKept = 0.96;
  constexpr double kLevelsKept = 0.998;
  const double mean = forecast_.means.front();
  if (!outcome.is_known || mean == 0) return;
  const double variance = forecast_.dispersion * mean;
  const double square = noise_count_ > 5 ? held_in(outcome.square, variance) : outcome.square;
  noise_.fade(kNoiseKept);
  noise_.add(square, usual_variance(mean));
  noise_count_ = kNoiseKept * noise_count_ + 1;
  past_levels_.fade(kLevelsKept);
  past_levels_.add(forecast_.level, 1);
  past_squares_.fade(kLevelsKept);
  past_squares_.add(forecast_.level * forecast_.level, 1);
  if (taught == nullptr) return;
  const double weight = 1 / (variance + 0.5);
  taught->classes[is_slow_ ? 0 : 1].noise.add(weight * held_in(square, variance),
                                              weight * usual_variance(mean));
}

void Forecaster::score(const Claim& claim, Lessons* taught) {
  constexpr double kFurthestRule = 4;
  constexpr double kLargestError = 6;
  Outcome all;
  double unknown = 0;
  for (const Outcome& period : std::span(outcomes_).last(cover_.to - cover_.from)) {
    all = {all.units + period.units, all.hidden + period.hidden, all.square + period.square};
    unknown += period.is_known ? 0 : 1;
  }
  if (3 * unknown > cover_.length()) return;
  const Spreads::Claim& spread = claim.spread;
  const double deviation = std::sqrt(spread.variance + 0.05);
  const double error =
      std::clamp((all.units - claim.blend) / deviation, -kLargestError, kLargestError);
  const double level = loss_.quantile_of(spread.mean, spread.variance);
  // A slow mover's quantile is mostly 0, and so tells little.
  const double share = spread.is_slow ? 0 : 0.5;
  const double scale = 1 / deviation;
  std::array<double, kMeanRules> losses{};
  for (std::size_t rule = 0; rule < kMeanRules; ++rule) {
    const double gap = std::min(std::max((claim.means[rule] - claim.blend) * scale, -kFurthestRule),
                                kFurthestRule);
    // Half of the squared error's own square term, so that rules which err on opposite sides both
    // stay.
    losses[rule] = (1 - share) * gap * (gap / 4 - error) +
                   share * loss_.regret(level + gap * deviation, level, all.units, deviation);
  }
  losses_.fade(kLossesKept);
  losses_.add(losses);
  const double square = std::pow(all.units - spread.mean, 2) + all.hidden;
  const double weight = 1 / (0.5 + std::max({spread.variance, square / 25, all.square / 25}));
  independence_.fade(kLossesKept);
  independence_.add(weight * all.square, weight * square);
  Lessons::Class* const shared =
      taught != nullptr ? &taught->classes[spread.is_slow ? 0 : 1] : nullptr;
  spreads_.learn(spread, all.units, all.hidden, shared);
  if (shared == nullptr) return;
  shared->means.add(losses);
  shared->tails.add(claim.tails, all.units, outcomes_.back().units);
  if (!spread.is_slow) return;
  const double units = std::min(all.units, 5 * claim.blend + 10 * cover_.length());
  taught->stages[claim.stage].add(units / (1 + claim.blend), claim.blend / (1 + claim.blend));
}

void Forecaster::observe(Observed period, Lessons* taught) {
  constexpr double kLeastExposure = 0.1;
  const Outcome outcome = outcome_of(period);
  if (sales_.empty() && taught != nullptr && outcome.is_known && now_ > 0) {
    taught->first_sales.add(outcome.units, 1);
    taught->first_sizes.add(outcome.units * outcome.units, outcome.units);
  }
  if (std::optional<Claim>& claim = claims_[now_ % claims_.size()]; claim && taught != nullptr)
    claim_shortage(*claim);
  const std::size_t today = now_++;
  if (sales_.empty() && !(period.units > 0)) return;
  if (!sales_.empty()) learn_noise(outcome, taught);
  Sale sale;
  if (period.units > 0) {
    sale = {spikes_.counted(outcome.units, forecast_.total(0, 1), today),
            std::max(short_cycle_.index_if_open(today), kLeastExposure)};
  } else if (outcome.is_known && forecast_.means.front() > 0) {
    sale.exposure = short_cycle_.index(today);
  }
  idle_periods_ = period.units > 0 ? 0 : idle_periods_ + (sale.exposure > 0 ? 1 : 0);
  sales_.push_back(sale);
  outcomes_.push_back(outcome);
  levels_.add(sale, long_cycle_.indices(today));
  const double level = std::max(levels_.recent(), 0.1);
  short_cycle_.learn(sales_, first(), level / usual_variance(level) / noise(), taught);
  if (const std::optional<Claim>& claim = claims_[now_ % claims_.size()]) score(*claim, taught);
}

}  // namespace stockproof::detail
