#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <numeric>

#include "exact.hpp"
#include "periodic/policy_chain.hpp"
#include "stepped/steps.hpp"
#include "stockproof/detail/special_functions.hpp"
#include "stockproof/detail/work_budget.hpp"

namespace stockproof::test {
namespace {

// A total of Poisson periods is Poisson, and Hadley and Whitin's loss function is in closed form.
TEST(Volume, AddsPeriodsByTransformWithoutLosingTheTail) {
  const auto at_least = [](double n) { return detail::poisson_at_least(600'000, n); };
  for (const Quantity level : {600'500, 603'900}) {
    const Scenario scenario = example(
        "periodic", {"demand.quantity.mean=40000", "supply.lead_time=14", base_stock(level)});
    const auto top = static_cast<double>(level);
    EXPECT_THAT(analyze(scenario).metrics.at(Metric::kBackorders),
                relatively_near(600'000 * at_least(top) - top * at_least(top + 1), 1e-5));
  }
}

// With sizes geometric from 1, n demands total at most y if y trials hold at least n successes. The
// successes are binomial, and the number of demands is Poisson.
TEST(Volume, CompoundsManyLargeSizes) {
  constexpr double kTrials = 31'000;
  double within = 0;
  double log_binomial = kTrials * std::log(0.98);
  for (double n = 0; n < 1200; ++n) {
    within += std::exp(log_binomial) * (1 - detail::poisson_at_least(600, n + 1));
    log_binomial += std::log((kTrials - n) / (n + 1) / 49);
  }
  const Analysis analysis = analyze(
      store({"demand.rate=300", R"(demand.size={"type": "geometric", "mean": 49, "shift": 1})",
             base_stock(31'000)}),
      {.distribution = true});
  const StockDistribution& stock = analysis.distribution.value();
  EXPECT_NEAR(std::reduce(stock.probabilities.begin() - stock.lowest, stock.probabilities.end()),
              within, 1e-9);
}

// Steps uniform on 1 to n reach k <= n with chance (1 + 1/n)^(k - 1) / n, and far levels with
// chance 1 over their mean (Blackwell).
TEST(Volume, InvertsTheRenewalSeries) {
  constexpr Quantity kLargest = 3000;
  detail::QuantityMasses sizes;
  sizes.masses.reserve(kLargest);
  for (Quantity size = 1; size <= kLargest; ++size) sizes.masses.push_back({size, 1.0 / kLargest});
  detail::Steps steps(sizes);
  const std::span<const double> masses = steps.renewal_masses(60'000);
  EXPECT_THAT(masses[2500], relatively_near(std::pow(1 + 1.0 / kLargest, 2499) / kLargest, 1e-11));
  EXPECT_THAT(masses.back(), relatively_near(2.0 / (kLargest + 1), 1e-11));
}

TEST(Volume, ProvesAnOptimumAtThousandsADayWithLittleWork) {
  for (const char* type : {"sS", "rQ"}) {
    Scenario scenario = example(
        "periodic", {R"(demand.quantity={"type": "normal", "mean": 2000, "sd": 500})",
                     R"(costs={"holding": 0.02, "shortage": 1, "order": 150})",
                     "supply.lead_time=6", fmt::format(R"(policy={{"type": "{}"}})", type)});
    const detail::WorkBudget budget(2e8);
    const Optimum optimum = optimize(scenario);
    EXPECT_EQ(optimum.optimality, Optimality::kProven);
    for (const Quantity low : {-300, -1, 0, 1, 300}) {
      for (const Quantity other : {-300, -1, 0, 1, 300}) {
        Policy& policy = scenario.nodes[0].policy = optimum.policies[0];
        policy.reorder_point.value() += low;
        (policy.order_up_to ? policy.order_up_to : policy.order_quantity).value() += other;
        EXPECT_GE(cost_of(scenario), cost_of(optimum) * (1 - 1e-12));
      }
    }
  }
}

TEST(Volume, GivesLostSalesWithAShortLeadTimeAsTheChainDoes) {
  const std::string lumps =
      R"(demand.quantity={"type": "discrete", "values": [2, 3, 7], "probabilities": [0.5, 0.3, 0.2]})";
  for (const Changes& changes :
       {Changes{"supply.lead_time=1", base_stock(4)}, Changes{"supply.lead_time=1", base_stock(13)},
        Changes{"supply.lead_time=1", base_stock(2), lumps},
        Changes{"supply.lead_time=1", base_stock(3), lumps},
        Changes{"supply.lead_time=1", base_stock(9), lumps},
        Changes{"supply.lead_time=0", ss_policy(3, 12), lumps},
        Changes{"supply.lead_time=0", ss_policy(0, 9), "policy.review_period=2"}}) {
    const Scenario scenario = example("periodic-lost-sales", changes);
    const detail::PeriodSystem system(scenario.nodes[0]);
    const detail::ChainResult chain = solve_chain(system, scenario.nodes[0].policy, true);
    const Analysis formula = analyze(scenario, {.distribution = true});
    expect_same_metrics(formula.metrics, price(chain.rates, scenario.nodes[0].costs), 1e-9);
    EXPECT_NEAR(formula.metrics.at(Metric::kCycleService),
                1 - chain.rates.short_deliveries / chain.rates.deliveries, 1e-9);
    EXPECT_THAT(
        formula.distribution.value().probabilities,
        testing::Pointwise(testing::DoubleNear(1e-9), chain.distribution.value().probabilities));
  }
}

// The newsvendor's fractile of 0.9 is 1.2816 standard deviations above the mean.
TEST(Volume, ProvesTheBestLevelWithLostSales) {
  const auto best = [](const char* change) {
    const detail::WorkBudget budget(1e8);
    const Optimum optimum = optimize(example(
        "periodic-lost-sales",
        {R"(demand.quantity={"type": "normal", "mean": 3000, "sd": 500})", "supply.lead_time=0",
         R"(costs={"holding": 1, "waste": 1, "shortage": 9, "order": 40})", change}));
    EXPECT_EQ(optimum.optimality, Optimality::kProven);
    return optimum.policies[0].order_up_to.value();
  };
  EXPECT_EQ(best("supply.lead_time=0"), 3641);
  EXPECT_EQ(best("shelf_life=1"), 3641);
  EXPECT_GT(best("supply.lead_time=1"), 6000);
}

}  // namespace
}  // namespace stockproof::test
