#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include "exact.hpp"
#include "stockproof/detail/policy_table.hpp"

namespace stockproof::test {
namespace {

Changes random_search_case(Dice& dice) {
  const int low = dice.between(-3, 4);
  const int width = dice.between(1, 5);
  Changes changes{
      "demand.rate=1",
      fmt::format(R"(costs={{"holding": 2, "backorder": {}, "shortage": {}, "order": {}}})",
                  dice.between(1, 9), dice.pick({"0", "3", "30"}), dice.pick({"0", "2", "15"})),
      dice.pick({ss_policy(low, low + width), ss_policy(low, low + width), base_stock(low)})};
  const int kind = dice.between(0, 2);
  if (kind == 0) {
    changes.push_back(fmt::format(
        R"(supply={{"production_time": {}, "setup_time": {}}})",
        dice.pick(
            {"0.5", R"({"type": "discrete", "values": [0, 4], "probabilities": [0.9, 0.1]})"}),
        dice.pick({"0", "3"})));
    return changes;
  }
  if (dice.between(0, 1) == 0) {
    changes.push_back(fmt::format(
        R"(policy={{"type": "rQ", "reorder_point": {}, "order_quantity": {}}})", low, width));
  }
  changes.push_back("supply.lead_time=" + dice.pick({kind == 1 ? "0" : "0.3", "1.5"}));
  if (kind == 2) {
    changes.push_back(
        "demand.size=" +
        dice.pick(
            {"2",
             R"({"type": "discrete", "values": [0, 1, 4], "probabilities": [0.3, 0.4, 0.3]})"}));
  }
  return changes;
}

TEST(Optimize, MatchesEnumerationWithAnyParameterHeld) {
  Dice dice(3);
  for (int trial = 0; trial < 90 && !HasFailure(); ++trial) {
    const Changes changes = random_search_case(dice);
    const Scenario scenario = store(changes);
    const Policy& own = scenario.nodes[0].policy;
    const auto& keys = detail::form_of(own.type).parameters;
    const std::string held =
        dice.pick({"", std::string(keys.front().name), std::string(keys.back().name)});
    SCOPED_TRACE(fmt::format("{} --fix {}", fmt::join(changes, " "), held));
    const double least = least_by_enumeration(scenario, -10, 19, [&](Quantity low, Quantity high) {
      return (held != "reorder_point" || low == own.reorder_point) &&
             (held != "order_up_to" || high == own.order_up_to) &&
             (held != "order_quantity" || high - low == own.order_quantity);
    });
    EXPECT_NEAR(cost_of(optimize(scenario, {held.empty() ? Changes{} : Changes{held}})), least,
                1e-9);
  }
}

TEST(Optimize, HandlesAShortageCostWithNoBackorderCost) {
  for (const char* size : {"demand.size=1", R"(demand.size={"type": "poisson", "mean": 1})"}) {
    const Scenario scenario = store({"demand.rate=2", size, ss_policy(1, 2),
                                     R"(costs={"holding": 1, "shortage": 20, "order": 10})"});
    EXPECT_NEAR(cost_of(optimize(scenario)),
                least_by_enumeration(scenario, -5, 25, [](Quantity, Quantity) { return true; }),
                1e-9);
  }
}

TEST(Optimize, SaysWhenNoFiniteOptimumExists) {
  for (const char* size : {"demand.size=1", "demand.size=2"}) {
    EXPECT_THAT(
        [&] {
          optimize(store({size, ss_policy(1, 2), "costs.holding=0"}));
        },
        fails_with<NoAnswer>("no holding cost"));
    EXPECT_THAT(
        [&] {
          optimize(store({size, ss_policy(1, 2), "costs.backorder=0", "costs.shortage=0.1"}));
        },
        fails_with<NoAnswer>("no backorder cost"));
  }
}

TEST(Optimize, RefusesAParameterThatCannotBeHeld) {
  EXPECT_THAT([] { optimize(store(), {{"order_qty"}}); },
              fails_with<InputError>("unknown parameter"));
  EXPECT_THAT([] { optimize(store({"policy.order_quantity=null"}), {{"order_quantity"}}); },
              fails_with<InputError>("gives no order_quantity"));
}

}  // namespace
}  // namespace stockproof::test
