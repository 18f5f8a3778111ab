#include <gmock/gmock.h>

#include <map>
#include <utility>

#include "random_systems.hpp"
#include "scenarios.hpp"
#include "stockproof/simulate.hpp"
#include "stockproof/trace.hpp"

namespace stockproof::test {
namespace {

double cost_on_one_path(Changes changes) {
  changes.insert(changes.end(),
                 {"initial.on_hand=30", R"(run={"horizon": 300, "replications": 1})"});
  return simulate(store(changes)).metrics.at(Metric::kCost).mean;
}

// The store has (r,Q) = (20,15).
TEST(OrderSizes, TurnBaseStockIntoReorderQuantity) {
  for (const char* system :
       {"name=plain", "shortage=lost", R"(demand.size={"type": "geometric", "mean": 9})",
        R"(demand={"type": "per_period", "quantity": {"type": "geometric", "mean": 12}})",
        R"(supply={"production_time": 0.08, "setup_time": 1})"}) {
    EXPECT_NEAR(cost_on_one_path({system, base_stock(21), "policy.order_multiple=15"}),
                cost_on_one_path({system}), 1e-9)
        << system;
  }
  EXPECT_NEAR(cost_on_one_path({base_stock(21), "policy.min_order=13", "policy.order_multiple=5"}),
              cost_on_one_path({}), 1e-9);
}

TEST(OrderSizes, AreRaisedThenRoundedThenCapped) {
  for (const auto& [wanted, placed] :
       std::map<int, Quantity>{{1, 12}, {12, 12}, {13, 18}, {40, 24}}) {
    const Scenario scenario = example(
        "periodic-lost-sales", {base_stock(wanted), "initial.on_hand=0", "policy.min_order=8",
                                "policy.order_multiple=6", "policy.max_order=29", "run.horizon=1"});
    std::vector<Quantity> orders;
    trace(scenario, 1000, [&](const TraceRow& row) {
      if (row.event == "order") orders.push_back(row.quantity);
    });
    EXPECT_THAT(orders, testing::ElementsAre(placed));
  }
}

TEST(OrderSizes, HoldForEveryOrderAndEveryRunOfAMachine) {
  detail::Features all;
  for (int i = 0; i < static_cast<int>(detail::Feature::kCount); ++i)
    all = all + detail::Features{static_cast<detail::Feature>(i)};
  RandomSystems systems(
      21, {detail::Feature::kOrderSizes},
      all - detail::Features{detail::Feature::kNetwork, detail::Feature::kCopies});
  for (int trial = 0; trial < 300 && !HasFailure(); ++trial) {
    const std::string text = systems.next();
    SCOPED_TRACE(text);
    const Scenario scenario = RandomSystems::read(text);
    const Policy& policy = scenario.nodes.front().policy;
    Quantity made = 0;
    trace(scenario, 1000, [&](const TraceRow& row) {
      made += row.event == "produced" ? 1 : 0;
      if (row.event != "order" && row.event != "machine_stop") return;
      const Quantity units = row.event == "order" ? row.quantity : std::exchange(made, 0);
      EXPECT_GE(units, policy.min_order.value_or(1));
      EXPECT_LE(units, policy.max_order.value_or(units));
      EXPECT_EQ(units % policy.order_multiple.value_or(1), 0);
    });
  }
}

TEST(OrderSizes, OfOneStepChangeNothing) {
  EXPECT_EQ(detail::features_of(store({"policy.min_order=0", "policy.order_multiple=1"})),
            detail::features_of(store()));
  EXPECT_TRUE(detail::features_of(store({"resolution=0.5", "policy.order_multiple=1"}))
                  .has(detail::Feature::kOrderSizes));
}

}  // namespace
}  // namespace stockproof::test
