#include "stockproof/detail/order_cover.hpp"

#include <fmt/format.h>

#include "scenarios.hpp"
#include "stockproof/analyze.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/smoothed_level.hpp"
#include "stockproof/optimize.hpp"

namespace stockproof::test {
namespace {

using detail::DemandLaw;
using detail::OrderCover;
using detail::TotalDemand;

// The reference is Boost's distribution function.
TEST(DemandLaw, HasTheTailOfItsFamily) {
  for (const TotalDemand total : {TotalDemand{0.05, 0.2}, {3, 3}, {12, 50}, {10, 5}}) {
    const DemandLaw law(total);
    const Distribution count = detail::count_with(total.mean, total.variance);
    double excess = 0;
    for (int level = 400; level >= 0; --level) {
      excess += 1 - cdf(count, level);
      EXPECT_NEAR(law.above(level), 1 - cdf(count, level), 1e-6) << total.mean << " " << level;
      EXPECT_NEAR(law.excess(level), excess, 1e-5) << total.mean << " " << level;
    }
  }
}

TEST(DemandLaw, InLumpsIsWithinATenthOfADeviation) {
  for (const TotalDemand total : {TotalDemand{500, 4e3}, {2e4, 2e4}, {3e6, 4e11}, {40, 9e3}}) {
    const DemandLaw law(total);
    ASSERT_GT(law.lump(), 1);
    const Distribution count = detail::count_with(total.mean, total.variance);
    const double slack = 0.1 * std::sqrt(total.variance);
    for (const double chance : {0.8, 0.9, 0.99}) {
      const auto level = static_cast<double>(law.quantile(chance));
      EXPECT_LE(cdf(count, level - slack), chance) << total.mean;
      EXPECT_GE(cdf(count, level + slack), chance) << total.mean;
    }
  }
}

// The `periodic` and `periodic-chain` solvers find the same things from the stationary
// distribution of stock.
TEST(OrderCover, AgreesWithTheSolversOnRandomSteadySystems) {
  Dice dice(21);
  for (int i = 0; i < 40; ++i) {
    const double each = 0.25 * dice.between(1, 16);
    const double dispersion = dice.between(1, 3);
    const bool is_fresh = i % 4 == 0;
    const int lead_time = i % 2 == 0 ? 0 : dice.between(0, 2);
    const int gap = i % 2 == 0 ? 1 : dice.between(1, 3);
    const Changes changes{
        fmt::format(R"(demand={{"type": "smoothed", "level": {}, "dispersion": {}}})", each,
                    dispersion),
        fmt::format("supply.lead_time={}", lead_time),
        fmt::format(R"(policy={{"type": "base_stock", "order_up_to": {}, "review_period": {}}})",
                    dice.between(0, 20), gap),
        fmt::format(R"(costs={{"holding": 1, "waste": 2, "{}": {}}})",
                    i % 2 == 0 ? "shortage" : "backorder", dice.between(2, 30)),
        i % 2 == 0 ? "shortage=lost" : "shortage=backorder",
        is_fresh ? "shelf_life=1" : "issue=fifo"};
    SCOPED_TRACE(testing::PrintToString(changes));
    const Scenario scenario = store(changes);
    const Node& node = scenario.nodes.front();
    std::vector<TotalDemand> totals;
    for (int periods = lead_time; periods <= lead_time + gap; ++periods)
      totals.push_back({each * periods, dispersion * each * periods});
    const OrderCover cover(node, totals);
    double cost = 0;
    double shortage = 0;
    for (int period = 0; period < gap; ++period) {
      const auto outcome = cover.outcome(period, node.policy.order_up_to.value(), node.costs);
      cost += outcome.cost / gap;
      shortage += outcome.shortage / gap;
    }
    const Analysis exact = analyze(scenario);
    EXPECT_THAT(cost, relatively_near(exact.metrics.at(Metric::kCost), 1e-4));
    EXPECT_NEAR(shortage, exact.metrics.at(Metric::kShortageRate), 1e-4);
    EXPECT_THAT(
        cover.cost(static_cast<double>(cover.cheapest_level(1, node.costs)), node.costs) / gap,
        relatively_near(optimize(scenario).analysis.metrics.at(Metric::kCost), 1e-4));
  }
}

}  // namespace
}  // namespace stockproof::test
