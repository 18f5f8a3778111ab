#include "estimates.hpp"
#include "scenarios.hpp"
#include "stockproof/detail/features.hpp"
#include "stockproof/detail/smoothed_path.hpp"

namespace stockproof::test {
namespace {

// It starts each period with this stock, and loses what it cannot serve.
Scenario smoothed_shop(const std::string& keys, Quantity level, Changes changes = {}) {
  changes.insert(changes.begin(),
                 {R"(demand={"type": "smoothed", )" + keys + "}", base_stock(level),
                  "supply.lead_time=0", "shortage=lost", "run.precision=0.01"});
  return store(changes);
}

// With a smoothing of 1, each period's demand is Poisson about the last. That is a Galton-Watson
// process, whose chance of extinction follows q' = exp(q - 1) .
TEST(Smoothed, DiesOutAsABranchingProcessDoes) {
  double idle = 0;
  double extinct = 0;
  for (int period = 0; period < 6; ++period) {
    idle += std::exp(1.5 * (extinct - 1)) / 6;
    extinct = std::exp(extinct - 1);
  }
  expect_estimate(
      simulate(smoothed_shop(R"("level": 1.5, "smoothing": 1)", 1, {"planning_horizon=6"})),
      Metric::kOnHand, idle);
}

// The errors have a mean of 0, so the mean follows the geometric sum of the trend.
TEST(Smoothed, HasTheMeanOfItsTrendTimesItsSeasons) {
  double mean = 0;
  for (int period = 0; period < 12; ++period)
    mean += (20 + 2 * (1 - std::pow(0.8, period)) / 0.2) * (period % 2 == 0 ? 0.5 : 1.5) *
            (period < 6 ? 1 : 2) / 12;
  const std::string keys =
      R"("level": 20, "dispersion": 3, "smoothing": 0.2, "trend": 2, "damping": 0.8,
      "seasons": [{"by_period": [0.5, 1.5]}, {"by_period": [1, 2], "length": 6}])";
  expect_estimate(simulate(smoothed_shop(keys, 0, {"planning_horizon=12"})), Metric::kShortageRate,
                  mean);
}

// The deviation is an AR(1) process with a coefficient of k = 1 - reversion, and steps whose
// variance is (k smoothing)^2 times that of the noise.
TEST(Smoothed, HasTheVarianceOfItsAutoregression) {
  constexpr int kPaths = 4000;
  for (const double noise : {20.0, 40.0, 200.0}) {  // binomial, Poisson and negative binomial
    engine::RandomStream stream(engine::StreamKey{7});
    double squares = 0;
    for (int i = 0; i < kPaths; ++i) {
      detail::SmoothedPath path({.smoothing = 0.5, .reversion = 0.2}, 40);
      for (int period = 0; period < 30; ++period) path.draw(40, noise, stream);
      squares += std::pow(static_cast<double>(path.draw(40, noise, stream)) - 40, 2) / kPaths;
    }
    const double expected = noise * (1 + 0.4 * 0.4 / (1 - 0.8 * 0.8));
    // The kurtosis is below 5, so a square's standard deviation is below twice its mean.
    EXPECT_NEAR(squares, expected, 4 * 2 * expected / std::sqrt(kPaths)) << noise;
  }
}

TEST(Smoothed, CountsHaveTheirMeanAndAtLeastTheirVariance) {
  for (const double expected : {0.3, 4.0, 77.7, 1e5}) {
    for (const double dispersion : {0.0, 0.4, 1.0, 6.0}) {
      const Distribution count = detail::count_with(expected, dispersion * expected);
      EXPECT_THAT(mean(count), relatively_near(expected, 1e-9));
      EXPECT_GE(variance(count), dispersion * expected * (1 - 1e-9));
      EXPECT_LE(variance(count), dispersion * expected + 1);
    }
  }
}

TEST(Smoothed, IsPlainDemandIfItsLevelStaysPut) {
  const auto moves = [](const std::string& keys) {
    return detail::features_of(smoothed_shop(keys, 5)).has(detail::Feature::kSmoothedLevel);
  };
  EXPECT_FALSE(moves(R"("level": 3, "dispersion": 2)"));
  EXPECT_TRUE(moves(R"("level": 3, "trend": 0.1)"));
}

TEST(Smoothed, RefusesWhatHasNoMeaning) {
  for (const auto& row : std::vector<std::pair<std::string, std::string>>{
           {R"("level": 3, "smoothing": 0.1)", "never settles"},
           {R"("level": 3, "trend": 0.1, "damping": 1)", "never settles"},
           {R"("level": 0)", "demand.level"},
           {R"("level": 3, "smoothing": 2)", "demand.smoothing"},
           {R"("level": 3, "seasons": [2])", "a schedule"},
           {R"("level": 3, "seasons": [{"by_period": [0, 1]}, {"by_period": [1, 0]}])",
            "no demand"}})
    EXPECT_THAT([&] { smoothed_shop(row.first, 5); }, fails_with<InputError>(row.second));
}

}  // namespace
}  // namespace stockproof::test
