#include <map>

#include "plans.hpp"
#include "stockproof/simulate.hpp"

namespace stockproof::test {
namespace {

// A standing order of 10 a day has no uncertainty, so each order is plain arithmetic.
std::vector<double> standing_orders(const std::string& items, const Changes& changes = {}) {
  const auto count = static_cast<std::size_t>(std::ranges::count(items, '\n') - 1);
  std::vector<double> orders;
  for (const auto& item :
       plan_of_sales(std::vector(count, Sales(300, 10)), {.changes = changes, .items = items})
           .items)
    orders.push_back(item.today.order);
  return orders;
}

TEST(Plan, TakesTodaysStockAndOpenOrdersFromTheLevel) {
  EXPECT_THAT(standing_orders("SKU,On hand,On order\ni0,0,0\ni1,7,11\ni2,-4,\ni3,50,0\n"),
              testing::ElementsAre(30, 12, 34, 0));
}

TEST(Plan, GivesEachItemItsOwnSettings) {
  EXPECT_THAT(
      standing_orders("name,item,on_hand,lead_time,review_period,pack_size,min_order,max_order\n"
                      "a,i0,0,5,,,,\nb,i1,0,,7,,,\nc,i2,1,,,12,,\nd,i3,15,,,,20,\ne,i4,0,,,,,25\n"),
      testing::ElementsAre(60, 90, 36, 20, 25));
}

TEST(Plan, CoversTheDaysUntilItCanOrderAgain) {
  // Day 300 is a Sunday, and the next order is on Wednesday.
  const Changes changes{
      R"(policy.max_order={"by_period": [0, 0, 999, 0, 0, 0, 999], "date": "2022-01-03"})"};
  EXPECT_THAT(standing_orders("item,on_hand\ni0,0\n", changes), testing::ElementsAre(50));
}

TEST(Plan, DoesNotCountOnStockThatWillHaveExpired) {
  EXPECT_THAT(standing_orders("item,on_hand,lead_time\ni0,4,0\ni1,40,1\n", kFreshGoods),
              testing::ElementsAre(6, 10));
}

TEST(Plan, HoldsMoreForAHigherTarget) {
  const Sales sales = steady_sales(1, 300, 20, 2);
  const auto plan = plan_of_sales(
      {sales, sales, sales},
      {.changes = {"costs.backorder=0"}, .items = "item,fill_rate\ni0,80%\ni1,0.95\ni2,99.5 %\n"});
  EXPECT_LT(plan.items[0].today.order, plan.items[1].today.order);
  EXPECT_LT(plan.items[1].today.order, plan.items[2].today.order);
}

TEST(Plan, GivesABadItemARowThatSaysWhyAndGoesOn) {
  const auto plan = plan_of_sales(
      std::vector(5, Sales(60, 10)),
      {.items = "item,on_hand,lead_time\ni0,1,2\ni1,lots,2\ni2,1,5000\ni3,1,2\ni3,2,2\nix,1,2\n"});
  ASSERT_EQ(plan.items.size(), 6);
  EXPECT_EQ(plan.items[0].problem, "");
  EXPECT_THAT(plan.items[1].problem, testing::HasSubstr("initial.on_hand"));
  EXPECT_THAT(plan.items[2].problem, testing::HasSubstr("under 1000 periods"));
  EXPECT_THAT(plan.items[3].problem, testing::HasSubstr("repeats this item"));
  EXPECT_THAT(plan.items[4].notes, has_note("no row for this one"));
  EXPECT_THAT(plan.items[5].problem, testing::HasSubstr("the history does not"));
}

TEST(Plan, MatchesNamesThatASpreadsheetHasChanged) {
  std::string history = "date,item,quantity\n";
  for (std::size_t day = 0; day < 200; ++day) {
    for (const char* name : {"007", "Tea", "mug", "MUG"})
      history += fmt::format("{},{},10\n", date_of_day(day), name);
  }
  const auto plan = plan_of_table(history, {.items = "item,on_hand\n7,1\nTEA,2\nMug,3\nmug,4\n"});
  std::map<std::string, std::string> found;
  for (const auto& item : plan.items)
    found[item.name] = item.flags.empty() ? fmt::to_string(item.today.order) : item.flags[0];
  EXPECT_EQ(
      found,
      (decltype(found){
          {"007", "29"}, {"Tea", "28"}, {"mug", "26"}, {"MUG", "no row"}, {"Mug", "not planned"}}));
  EXPECT_THAT(plan.notes, has_note(R"("7" as "007")"));
}

TEST(Plan, RefusesAFaultThatEveryItemShares) {
  for (const auto& row : std::vector<std::pair<PlanInputs, std::string>>{
           {{{"costs.backorder=0"}}, "running short costs nothing"},
           {{{"costs.holding=0"}}, "stock that is left costs nothing"},
           {{{"planning_horizon=9"}}, "planning_horizon"},
           {{{R"(supply={"production_time": 0.01})"}}, "plan needs"},
           {{{"today=2030-01-01"}}, "after the end of the history"},
           {{.items = "item,colour\ni0,red\n"}, "has no column for on_hand"},
           {{.items = "item,on_hand\nx,1\n"}, "names the history's items"},
           {{.items = "item,stock,on_hand\ni0,1,2\n"}, "two columns"},
           {{.items = "item,on_hand,cost.holding\ni0,1,2\n"}, "costs.holding"}}) {
    EXPECT_THAT(
        [&] {
          plan_of_sales({Sales(30, 3), Sales(30, 4)}, row.first);
        },
        fails_with<InputError>(row.second));
  }
}

TEST(Plan, ForAnEarlierDayLeavesOutTheLaterHistory) {
  const Sales sales = steady_sales(2, 100, 9);
  const auto plan = plan_of_sales({sales}, {{"today=" + date_of_day(70)}});
  EXPECT_EQ(plan.items.front().today.forecast,
            plan_of_sales({Sales(sales.begin(), sales.begin() + 70)}).items.front().today.forecast);
  EXPECT_THAT(plan.notes, has_note("from today on was not used"));
}

TEST(Plan, IsTheSameOnAnyNumberOfThreads) {
  std::vector<Sales> items(40);
  for (std::size_t i = 0; i < items.size(); ++i)
    items[i] = steady_sales(i, 90, 2 + static_cast<double>(i % 3), 2);
  const auto one = plan_of_sales(items, {.changes = {"costs.order=9"}, .holdout = 30});
  const auto three =
      plan_of_sales(items, {.changes = {"costs.order=9"}, .holdout = 30, .threads = 3});
  for (std::size_t i = 0; i < items.size(); ++i)
    EXPECT_EQ(one.items[i].orders, three.items[i].orders);
  EXPECT_EQ(one.total.promised.cost, three.total.promised.cost);
}

// With no stock, every unit that is demanded is short.
TEST(Plan, SavesADemandBlockWhoseMeanIsTheForecast) {
  const auto plan = plan_of_sales({drawn_sales(
      3, 200, [](int day) { return day % 7 == 5 ? 90 : 30 + 0.1 * day; }, 2)});
  const Scenario saved = plan.scenario.value()
                             .with(Changes{"planning_horizon=3", "shortage=lost", base_stock(0),
                                           "run.replications=4000"})
                             .scenario();
  const Estimate demand = simulate(saved).metrics.at(Metric::kShortageRate);
  // The block's figures have three digits.
  EXPECT_NEAR(3 * demand.mean, plan.items.front().today.forecast,
              12 * demand.standard_error + 0.005 * 3 * demand.mean);
}

}  // namespace
}  // namespace stockproof::test
