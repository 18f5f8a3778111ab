#include "random/sampler.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "distributions.hpp"
#include "scenarios.hpp"

namespace stockproof::test {
namespace {

class Draws : public testing::TestWithParam<KnownDistribution> {
 protected:
  static constexpr double kCount = 200'000;

  Draws() {
    const detail::Sampler sampler = detail::make_sampler(distribution);
    detail::Variates variates(sampler, {});
    for (double& draw : draws) draw = variates.next();
  }

  // The average of f over the draws, within four of its own standard errors.
  template <class Function>
  void expect_average(const Function& f, double expected) const {
    double sum = 0;
    double squares = 0;
    for (const double draw : draws) {
      sum += f(draw);
      squares += f(draw) * f(draw);
    }
    const double average = sum / kCount;
    const double error = std::sqrt(std::max(0.0, squares / kCount - average * average) / kCount);
    EXPECT_NEAR(average, expected, 4 * error + 1e-12);
  }

  Distribution distribution = distribution_from(GetParam().json);
  std::vector<double> draws = std::vector<double>(static_cast<std::size_t>(kCount));
};
INSTANTIATE_TEST_SUITE_P(, Draws, testing::ValuesIn(known_distributions()), kCaseName);

TEST_P(Draws, HaveTheTextbookMeanAndVariance) {
  const double mean = GetParam().mean;
  expect_average([](double x) { return x; }, mean);
  expect_average([&](double x) { return (x - mean) * (x - mean); }, GetParam().variance);
}

// The bound is Dvoretzky, Kiefer and Wolfowitz's, at a false-alarm rate of 1e-4.
TEST_P(Draws, FollowTheDistributionFunction) {
  std::ranges::sort(draws);
  EXPECT_GE(draws.front(), 0);
  for (std::size_t i = 0; i < draws.size(); i += 500) {
    const auto at_most =
        static_cast<double>(std::ranges::upper_bound(draws, draws[i]) - draws.begin());
    ASSERT_NEAR(at_most / kCount, cdf(distribution, draws[i]),
                std::sqrt(std::log(2e4) / 2 / kCount));
  }
}

}  // namespace
}  // namespace stockproof::test
