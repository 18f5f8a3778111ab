#include "random/whole_sampler.hpp"

#include <algorithm>
#include <boost/math/distributions/negative_binomial.hpp>
#include <boost/math/distributions/poisson.hpp>
#include <cmath>
#include <map>
#include <vector>

#include "demand/period_arrivals.hpp"
#include "distributions.hpp"
#include "scenarios.hpp"
#include "stockproof/detail/distribution_math.hpp"

namespace stockproof::test {
namespace {

using detail::QuantityTable;
using detail::Rounding;

std::vector<Quantity> whole_draws(const Distribution& distribution, Rounding rounding,
                                  std::size_t blocks) {
  const detail::WholeSampler sampler(distribution, rounding);
  detail::BlockStream stream({1});
  std::vector<Quantity> draws(blocks * detail::kBlock);
  for (std::size_t i = 0; i < draws.size(); i += detail::kBlock)
    sampler.fill(stream, {&draws[i], detail::kBlock});
  return draws;
}

// Pearson's statistic has its degrees of freedom as its mean, and twice them as its variance.
void expect_chi_square(double statistic, std::size_t classes) {
  const auto freedom = static_cast<double>(classes - 1);
  EXPECT_LE(statistic, freedom + 6 * std::sqrt(2 * freedom));
}

// The classes are twenty ranges of equal chance, each split by the last two bits.
void expect_one_distribution(const std::vector<Quantity>& one, std::vector<Quantity> other) {
  std::ranges::sort(other);
  std::vector<Quantity> bounds;
  for (std::size_t i = 1; i < 20; ++i) bounds.push_back(other[i * other.size() / 20]);
  std::map<std::pair<std::ptrdiff_t, Quantity>, std::array<double, 2>> counts;
  for (std::size_t i = 0; i < one.size(); ++i) {
    for (const auto& [side, draw] : {std::pair(0, one[i]), std::pair(1, other[i])})
      ++counts[{std::ranges::lower_bound(bounds, draw) - bounds.begin(), draw % 4}][side];
  }
  double statistic = 0;
  for (const auto& [key, count] : counts)
    statistic += std::pow(count[0] - count[1], 2) / (count[0] + count[1]);
  expect_chi_square(statistic, counts.size());
}

class WholeDraws : public testing::TestWithParam<KnownDistribution> {};
INSTANTIATE_TEST_SUITE_P(, WholeDraws, testing::ValuesIn(known_distributions()), kCaseName);

// A family's own method uses no distribution function, and so shares nothing with the tables.
TEST_P(WholeDraws, AgreeWithTheFamilysOwnMethodAtAnyVolume) {
  for (const double volume : {1.0, 100.0, 1e6}) {
    const Distribution distribution = detail::stretched(distribution_from(GetParam().json), volume);
    const detail::Sampler own = detail::make_sampler(distribution);
    for (const Rounding rounding : {Rounding::kNearest, Rounding::kUp}) {
      SCOPED_TRACE(testing::Message() << volume << (rounding == Rounding::kUp ? ", up" : ""));
      // Or the family's own method would be held to itself.
      if (volume == 1 || !std::holds_alternative<dist::PhaseType>(distribution.family)) {
        ASSERT_NE(QuantityTable::of(distribution, rounding), nullptr);
      }
      detail::Variates variates(own, {2});
      std::vector<Quantity> draws = whole_draws(distribution, rounding, 600);
      std::vector<Quantity> expected(draws.size());
      for (Quantity& draw : expected)
        draw =
            std::llround(rounding == Rounding::kUp ? std::ceil(variates.next()) : variates.next());
      expect_one_distribution(draws, expected);
      if (rounding == Rounding::kUp) continue;
      const detail::WholeSampler single(distribution, rounding, QuantityTable::Use::kSingleDraws);
      detail::BlockStream stream({3});
      for (Quantity& draw : draws) draw = single.draw(stream.single(), stream);
      expect_one_distribution(draws, expected);
    }
  }
}

// At a mean of 5, counts from 15 up are too rare to have a cell, and come only from slow draws.
TEST(WholeSampler, GivesEachPoissonCountItsTextbookChance) {
  for (const double mean : {5.0, 2000.0}) {
    const std::vector<Quantity> draws =
        whole_draws({dist::Poisson{mean}}, Rounding::kNearest, 80'000);
    std::vector<double> counts(3000);
    for (const Quantity draw : draws) ++counts.at(draw);
    double statistic = 0;
    std::size_t classes = 0;
    for (int k = 0; k < std::ssize(counts); ++k) {
      const double expected =
          static_cast<double>(draws.size()) * pdf(boost::math::poisson_distribution<>(mean), k);
      if (expected < 5) continue;
      statistic += std::pow(counts[k] - expected, 2) / expected;
      ++classes;
    }
    expect_chi_square(statistic, classes);
  }
}

TEST(WholeSampler, DrawsTheSameHoweverTheColumnsAreSplit) {
  for (const Distribution& distribution :
       {Distribution{dist::Poisson{5}}, {dist::Poisson{5000}}, {dist::Gamma{3.5, 1e6}}}) {
    const detail::WholeSampler sampler(distribution, Rounding::kNearest);
    const std::vector<Quantity> expected = whole_draws(distribution, Rounding::kNearest, 200);
    detail::BlockStream stream({1});
    std::vector<Quantity> spaced(3 * detail::kLongestColumn);
    for (std::size_t done = 0; done < expected.size(); done += detail::kLongestColumn) {
      sampler.fill(stream, {spaced.data(), detail::kLongestColumn, 3});
      for (std::size_t i = 0; i < detail::kLongestColumn; ++i)
        ASSERT_EQ(spaced[3 * i], expected[done + i]);
    }
  }
}

// An exponential draw of mean m rounds to k > 0 with the chance 2 sinh(1 / 2m) exp(-k / m).
TEST(Bands, HoldEachValuesChanceBetweenTheirFloorsAndWhatLiesAbove) {
  constexpr double kMean = 1e4;
  const detail::Bands bands({dist::Exponential{kMean}}, Rounding::kNearest);
  int wide = 0;
  for (std::size_t i = 1; i < bands.all().size(); i += 37) {
    const detail::Band& band = bands.all()[i];
    if (band.width == 1 || band.width > 256) continue;
    ++wide;
    double above = 0;
    for (Quantity value = band.first; value < band.first + band.width; ++value) {
      const double more =
          2 * std::sinh(0.5 / kMean) * std::exp(-static_cast<double>(value) / kMean) - band.floor;
      ASSERT_GT(more, 0);
      ASSERT_EQ(bands.value_above_floor(band, above + 0.01 * more), value);
      ASSERT_EQ(bands.value_above_floor(band, above + 0.99 * more), value);
      above += more;
    }
    EXPECT_NEAR(band.above_floor(), above, 1e-14);
  }
  EXPECT_GT(wide, 50);
}

TEST(CountTails, AreThoseOfBoostsDistributions) {
  for (const double mean : {1e-6, 0.3, 40.0, 1e6}) {
    const auto poisson = detail::CountTails::of({dist::Poisson{mean}}).value();
    const auto spread =
        detail::CountTails::of({dist::NegativeBinomial{mean, std::sqrt(4 * mean)}}).value();
    for (const double deviations : {-5.0, 0.0, 1.0, 6.0}) {
      const double k = std::max(0.0, std::floor(mean + deviations * std::sqrt(mean)));
      EXPECT_THAT(poisson.at_least(k + 1),
                  relatively_near(cdf(complement(boost::math::poisson(mean), k)), 1e-9));
      EXPECT_THAT(spread.at_least(k + 1),
                  relatively_near(
                      cdf(complement(boost::math::negative_binomial(mean / 3, 0.25), k)), 1e-9));
    }
  }
}

// Rounded up, an exponential time of mean m is geometric with the mean 1 / (1 - exp(-1 / m)).
TEST(WholePeriods, HaveTheMeanOfTheRoundedTime) {
  EXPECT_NEAR(detail::whole_periods({dist::Exponential{3}}).mean, -1 / std::expm1(-1.0 / 3), 1e-11);
  EXPECT_EQ(detail::whole_periods({dist::Constant{2.1}}).constant, 3);
  EXPECT_EQ(detail::whole_periods({dist::Lognormal{50, 500}}).mean, 0);
}

// The rare move is finer than a cell of the table of moves.
TEST(HiddenStates, MoveWithTheirTransitionsChances) {
  const Matrix moves{{0.7, 0.2998, 0.0002}, {0.4, 0.6, 0}, {0.5, 0.25, 0.25}};
  const Demand demand{
      PeriodArrivals{{{dist::Constant{0}}, {dist::Constant{1}}, {dist::Constant{2}}}, moves}};
  const detail::PeriodFactory start = detail::period_quantities(demand);
  const auto path = start({1});
  std::vector<Quantity> states(std::size_t{1} << 21U);
  for (std::size_t i = 0; i < states.size(); i += detail::kBlock)
    path->fill({&states[i], detail::kBlock});
  Matrix counts(3, std::vector<double>(3));
  for (std::size_t i = 1; i < states.size(); ++i) ++counts[states[i - 1]][states[i]];
  for (std::size_t from = 0; from < 3; ++from) {
    const double visits = counts[from][0] + counts[from][1] + counts[from][2];
    for (std::size_t to = 0; to < 3; ++to) {
      const double chance = moves[from][to];
      EXPECT_NEAR(counts[from][to] / visits, chance, 4 * std::sqrt(chance * (1 - chance) / visits));
    }
  }
}

}  // namespace
}  // namespace stockproof::test
