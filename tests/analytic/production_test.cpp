#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <numeric>

#include "distributions.hpp"
#include "exact.hpp"
#include "production/arrival_counts.hpp"

namespace stockproof::test {
namespace {

struct PaperRow {
  Quantity low;
  Quantity high;
  double cost;
};

void expect_paper_table(const std::string& name, const std::vector<PaperRow>& rows, PaperRow best) {
  const Optimum optimum = optimize(example(name, {R"(policy={"type": "sS"})"}));
  EXPECT_EQ(optimum.policies[0].reorder_point, best.low);
  EXPECT_EQ(optimum.policies[0].order_up_to, best.high);
  EXPECT_NEAR(cost_of(optimum), best.cost, 1e-4);
  for (const PaperRow& row : rows) {
    EXPECT_NEAR(cost_of(example(name, {ss_policy(row.low, row.high)})), row.cost, 1e-4);
    const Alternative& listed = optimum.table.at(row.high - row.low - 1);
    EXPECT_EQ(listed.policy.reorder_point, row.low);
    EXPECT_EQ(listed.policy.order_up_to, row.high);
    EXPECT_NEAR(listed.cost, row.cost, 1e-4);
  }
}

// clang-format off
TEST(Production, ReproducesLeeAndSrinivasansTable1) {
  expect_paper_table("production",
      {{5, 6, 29.8176}, {5, 7, 22.7503}, {4, 7, 20.4731}, {4, 8, 19.3938}, {3, 8, 18.8947},
       {3, 9, 18.5638}, {3, 10, 18.4672}, {2, 10, 18.5041}, {2, 11, 18.5643}, {2, 12, 18.7432}},
      {3, 10, 18.4672});
}

TEST(Production, ReproducesLeeAndSrinivasansTable2) {
  expect_paper_table("production-uniform",
      {{-1, 9, 30.2455}, {-1, 10, 29.2474}, {-1, 11, 28.5824}, {-1, 12, 28.1735}, {-1, 13, 27.9658},
       {-1, 14, 27.9192}, {-2, 14, 27.8826}, {-2, 15, 27.9640}, {-2, 16, 28.1475},
       {-2, 17, 28.4169}, {-2, 18, 28.7594}},
      {-2, 14, 27.8826});
}
// clang-format on

Scenario exponential_machine(double load, const std::string& policy) {
  return store(
      {"demand.rate=1", policy,
       fmt::format(R"(supply={{"production_time": {{"type": "exponential", "mean": {}}}}})",
                   load)});
}

// In an M/M/1 queue P(N >= S) = load^S, so the backlog is load^(S+1) / (1 - load).
TEST(Production, KeepsItsDigitsAtHighLoadAndHighStock) {
  for (const auto& [load, level] : {std::pair{0.999, 5000}, {0.999, 40'000}, {0.5, 60}, {0.9, 0}}) {
    const Metrics<double> metrics = analyze(exponential_machine(load, base_stock(level))).metrics;
    const double backlog = std::pow(load, level + 1) / (1 - load);
    EXPECT_THAT(metrics.at(Metric::kBackorders), relatively_near(backlog, 1e-8));
    EXPECT_THAT(metrics.at(Metric::kShortageRate), relatively_near(std::pow(load, level), 1e-8));
    EXPECT_NEAR(metrics.at(Metric::kOnHand), level - load / (1 - load) + backlog,
                1e-9 * (level + 1));
  }
}

// The newsvendor's fractile: the least S with load^(S+1) <= h / (h + b).
TEST(Production, FindsTheBaseStockOfAnMM1QueueAtLoad0999) {
  EXPECT_EQ(optimize(exponential_machine(0.999, base_stock(1))).policies[0].order_up_to,
            std::ceil(std::log(0.1) / std::log(0.999)) - 1);
}

TEST(Production, GivesTheGeometricStockDistributionOfAnMM1Queue) {
  const StockDistribution stock =
      analyze(exponential_machine(0.8, base_stock(5)), {.distribution = true}).distribution.value();
  EXPECT_EQ(stock.lowest + static_cast<Quantity>(stock.probabilities.size()) - 1, 5);
  double expected = 0.2;
  for (auto p = stock.probabilities.rbegin(); p != stock.probabilities.rend();
       ++p, expected *= 0.8) {
    ASSERT_THAT(*p, relatively_near(expected, 1e-10));
  }
  EXPECT_LT(stock.omitted, 1e-12);
}

class AnyProductionTime : public testing::TestWithParam<KnownDistribution> {};
INSTANTIATE_TEST_SUITE_P(, AnyProductionTime, testing::ValuesIn(known_distributions()), kCaseName);

// The mean stock is S less the Pollaczek-Khinchine queue and the mean count while nothing is made
// (Yadin and Naor's N-policy with a set-up time).
TEST_P(AnyProductionTime, HasTheMeanStockOfPollaczekAndKhinchine) {
  const KnownDistribution& time = GetParam();
  const double load = 0.9;
  const double rate = load / time.mean;
  const double pairs = rate * rate * (time.variance + time.mean * time.mean) / 2;
  const double waiting = (4 * 3 / 2.0 + 4 * load + pairs) / (4 + load);
  const Analysis analysis = analyze(
      store({fmt::format("demand.rate={}", rate), ss_policy(16, 20),
             fmt::format(R"(supply={{"production_time": {0}, "setup_time": {0}}})", time.json)}),
      {.distribution = true});
  const double expected = 20 - load - pairs / (1 - load) - waiting;
  EXPECT_NEAR(analysis.metrics.at(Metric::kOnHand) - analysis.metrics.at(Metric::kBackorders),
              expected, 1e-9);
  double listed = 0;
  Quantity level = analysis.distribution.value().lowest;
  for (const double p : analysis.distribution->probabilities)
    listed += p * static_cast<double>(level++);
  EXPECT_NEAR(listed, expected, 1e-6);
}

// Arrivals during a gamma time are negative binomial, however sharp or singular its density.
TEST(ArrivalsDuring, MatchTheNegativeBinomial) {
  for (const double shape : {0.05, 1.0, 7.5, 1e6}) {
    const detail::CountTail tail = detail::arrivals_during({dist::Gamma{shape, 3}}, 2, 30);
    double mass = std::exp(-shape * std::log1p(6 / shape));
    double beyond = 1;
    for (int j = 0; j < 30; ++j) {
      beyond -= mass;
      ASSERT_NEAR(tail.beyond.at(j), beyond, 1e-12) << shape;
      mass *= (shape + j) / (j + 1) * 6 / (6 + shape);
    }
  }
}

TEST(ArrivalsDuring, AccountForAHeavyTail) {
  const detail::CountTail tail = detail::arrivals_during({dist::Lognormal{1, 10}}, 0.5, 50);
  double depth = tail.rest_depth + 50 * tail.rest;
  for (int j = 0; j < 50; ++j) depth += j * tail.beyond[j];
  EXPECT_NEAR(std::reduce(tail.beyond.begin(), tail.beyond.end(), tail.rest), 0.5, 1e-13);
  EXPECT_NEAR(depth, 0.25 * 101 / 2, 1e-11);
}

}  // namespace
}  // namespace stockproof::test
