// The kernels that work in windows of time, in the cases that small random scenarios do not reach.

#include <algorithm>
#include <utility>

#include "kernels/kernel.hpp"
#include "kernels/order_cycle.hpp"
#include "kernels/requests.hpp"
#include "metrics/totals.hpp"
#include "scenarios.hpp"
#include "stockproof/detail/simulator.hpp"
#include "world/world.hpp"

namespace stockproof::test {
namespace {

void expect_general_totals(const Scenario& scenario, const detail::NetworkModel& network,
                           double horizon) {
  const detail::Kernel* kernel = detail::kernel_for(network, detail::features_of(scenario));
  ASSERT_NE(kernel, nullptr);
  const detail::PathFactory start = kernel->prepare(network);
  const auto quick = start(1, 0);
  detail::World general(network, {1, 0}, std::nullopt, nullptr);
  for (const double until : {horizon / 3, horizon}) {
    ASSERT_EQ(quick->advance(until, UINT64_MAX), general.advance(until, UINT64_MAX));
    std::vector<double> totals(detail::Simulator(scenario).model().total_count);
    std::vector<double> expected(totals.size());
    quick->take_totals(totals);
    general.take_totals(expected);
    for (std::size_t i = 0; i < totals.size(); ++i)
      ASSERT_NEAR(totals[i], expected[i], 1e-8 + 1e-11 * std::abs(expected[i])) << "total " << i;
  }
}

TEST(Windows, GiveTheGeneralTotalsOverLongRunsAndAtExtremes) {
  const std::string regular = R"(demand={"type": "renewal", "interarrival": 1})";
  const std::vector<std::pair<std::string, Changes>> cases{
      {"order-delay", {}},
      {"order-delay", {"supply.lead_time=3000", "initial.on_hand=-5000"}},
      {"two-echelon", {"nodes.retailer.count=16", "nodes.supplier.policy.reorder_point=8"}},
      {"two-echelon", {"nodes.supplier.policy.reorder_point=-9000"}},
      {"two-echelon", {"nodes.supplier.policy.order_quantity=1", "nodes.supplier.count=3"}},
      {"two-echelon", {"nodes.retailer.count=60", "nodes.retailer." + regular}},
      {"production", {"initial.on_hand=-3000", "supply.production_time=0.01"}},
      {"production", {ss_policy(3, 1000), regular, "supply.production_time=0.015625"}},
      {"production",
       {R"(policy={"type": "rQ", "reorder_point": 3, "order_quantity": 256})",
        "supply.production_time=0.01"}},
  };
  for (const auto& [name, changes] : cases) {
    SCOPED_TRACE(name + " " + testing::PrintToString(changes));
    const Scenario scenario = example(name, changes);
    expect_general_totals(scenario, detail::NetworkModel(scenario), 1e4);
  }
}

TEST(Windows, CountADemandAsShortHoweverSoonItsUnitComes) {
  for (const std::string supply : {R"({"lead_time": 1e-12})", R"({"production_time": 1e-12})"}) {
    const Scenario scenario =
        store({"supply=" + supply, base_stock(0), "demand.rate=0.001", "run.horizon=1e6"});
    EXPECT_EQ(simulate(scenario).metrics.at(Metric::kFillRate).mean, 0) << supply;
  }
}

// It lets two demands pass the reorder point, unless a delay runs out first.
class LenientRule final : public detail::OrderRule {
 public:
  [[nodiscard]] Quantity reorder_point(std::size_t /*state*/) const override { return 2; }
  [[nodiscard]] detail::Decision decide(const detail::Observation& seen) const override {
    if (seen.position == 2) return {};
    if (seen.position == 1 && !seen.delayed) return {0, 0.4};
    return {5 - seen.position};
  }
};

TEST(Windows, FollowARuleThatKeepsToNoCycle) {
  const Scenario scenario = example("two-echelon");
  detail::NetworkModel network(scenario);
  detail::NodeModel& retailer = network.nodes.back();
  EXPECT_TRUE(order_cycle_of(retailer, {*retailer.rule, 0}));
  retailer.rule = std::make_unique<LenientRule>();
  EXPECT_FALSE(order_cycle_of(retailer, {*retailer.rule, 0}));
  expect_general_totals(scenario, network, 5000);
}

TEST(Windows, AreNotUsedForDemandThatComesInVastBursts) {
  const std::string bursts = R"(demand={"type": "renewal", "interarrival":
      {"type": "discrete", "values": [0, 1e7], "probabilities": [0.9999999, 1e-7]}})";
  for (const Scenario& scenario :
       {store({bursts}), example("two-echelon", {"nodes.retailer." + bursts})}) {
    const detail::Simulator simulator(scenario);
    EXPECT_LT(simulator.start(1, 0)->advance(1, 1000), 2000U);
  }
}

TEST(RequestSorter, IsAStableSortHoweverManyTimesTie) {
  Dice dice(3);
  detail::RequestSorter sorter;
  for (const int times : {1, 5, 300, 100'000}) {
    std::vector<detail::Request> requests;
    for (detail::Index i = 0; i < 1000; ++i) {
      const double time = 7 + static_cast<double>(dice.between(0, times - 1)) / times;
      const auto point = static_cast<detail::Index>(dice.between(0, 3));
      requests.push_back({{time, detail::EventKind::kDemand, point}, i, 1});
    }
    std::vector<detail::Request> expected = requests;
    std::ranges::stable_sort(expected, {}, [](const detail::Request& request) {
      return std::pair(request.time, request.rank);
    });
    sorter.sort(requests, {7, 8});
    EXPECT_TRUE(std::ranges::equal(requests, expected, {}, &detail::Request::buyer,
                                   &detail::Request::buyer))
        << times;
  }
}

}  // namespace
}  // namespace stockproof::test
