#include <gmock/gmock.h>

#include <numeric>
#include <stdexcept>
#include <vector>

#include "batch_series.hpp"
#include "estimator.hpp"
#include "stockproof/engine/detail/ordered_parallel.hpp"
#include "warm_up.hpp"

namespace stockproof::engine::detail {
namespace {

// Fisher and Yates's table.
TEST(Student, MatchesThePrintedTable) {
  EXPECT_NEAR(student_critical_value(0.05, 10), 2.228, 5e-4);
  EXPECT_NEAR(student_critical_value(0.001, 60), 3.460, 5e-4);
}

// By hand: the ratio is 12/6, the residuals y - 2x are -1, 1, 0, and the mean of x is 2.
TEST(Estimator, GivesTheDeltaMethodErrorOfARatio) {
  const std::vector<Measure> measures{{0, 1}, {0}};
  const std::vector<Sample> samples{{1, {1, 1}}, {1, {5, 2}}, {1, {6, 3}}};
  const Estimator estimator = estimator_over(measures, samples);
  EXPECT_DOUBLE_EQ(estimator.estimate(0).mean, 2);
  EXPECT_NEAR(estimator.estimate(0).standard_error, std::sqrt(2.0 / 6) / 2, 1e-12);
  EXPECT_NEAR(estimator.estimate(1).half_width, 4.303 * std::sqrt(7.0 / 3), 1e-3);
}

TEST(Estimator, ClaimsNoIntervalFromOneSampleOrAnEmptyDenominator) {
  const std::vector<Measure> measures{{0}, {0, 1, 1}};
  const std::vector<Sample> samples{{2, {6, 0}}};
  const std::vector<Estimate> estimates = estimator_over(measures, samples).estimates();
  EXPECT_EQ(estimates[0].mean, 3);
  EXPECT_EQ(estimates[1].mean, 1);
  for (const Estimate& estimate : estimates) EXPECT_TRUE(std::isinf(estimate.half_width));
}

TEST(BatchSeries, KeepsEveryTotalInBoundedMemory) {
  BatchSeries series(8, 1);
  for (int i = 0; i < 1024; ++i) series.add({1, {static_cast<double>(i)}});
  ASSERT_EQ(series.batches().size(), 8);
  for (int i = 0; i < 8; ++i) EXPECT_EQ(series.batches()[i].rate(0), 128 * i + 63.5);
}

TEST(WarmUp, MserDropsExactlyAPlantedTransient) {
  std::vector<double> series(100);
  for (int i = 0; i < 100; ++i) series[i] = (i < 12 ? 50 : 0) + (i % 2 == 0 ? 1 : -1);
  EXPECT_EQ(mser_truncation(series), 12);
  EXPECT_EQ(settling_point(series), 12);
  EXPECT_FALSE(drifts(series));
}

TEST(WarmUp, ATrendNeverSettlesAndAConstantDoesAtOnce) {
  std::vector<double> trend(100);
  std::iota(trend.begin(), trend.end(), 0);
  EXPECT_EQ(settling_point(trend), std::nullopt);
  EXPECT_TRUE(drifts(trend));
  for (double& value : trend) value = 7 + 1e-14 * value;  // rounding noise only
  EXPECT_EQ(settling_point(trend), 0);
  EXPECT_FALSE(drifts(trend));
}

TEST(RunInOrder, FinishesJobsInIndexOrderOnManyThreads) {
  std::vector<std::uint64_t> order;
  const OrderedJob job = [&](std::uint64_t i) { return [&order, i] { order.push_back(i); }; };
  run_in_order(5, 2005, 7, job, [] { return false; });
  std::vector<std::uint64_t> expected(2000);
  std::iota(expected.begin(), expected.end(), 5);
  EXPECT_EQ(order, expected);
}

TEST(RunInOrder, PassesOnAJobsException) {
  const OrderedJob job = [](std::uint64_t i) {
    if (i == 3) throw std::range_error("job 3");
    return [] {};
  };
  EXPECT_THROW(run_in_order(0, 1000, 4, job, [] { return false; }), std::range_error);
}

}  // namespace
}  // namespace stockproof::engine::detail
