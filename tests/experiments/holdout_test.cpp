#include <numeric>

#include "plans.hpp"
#include "stockproof/search.hpp"

namespace stockproof::test {
namespace {

const std::vector<Changes> kPlannedSystems{
    {},
    kFreshGoods,
    {"policy.review_period=3", "policy.order_multiple=6"},
    {"costs.order=40"},
    {"costs.backorder=0", "service.fill_rate=0.95"},
    {"shortage=lost", "costs.shortage=9"},
    {"shortage=lost", "costs.shortage=9", "costs.waste=3", "shelf_life=3"},
    {R"(supply.lead_time={"type": "discrete", "values": [1, 3], "probabilities": [0.5, 0.5]})"}};

std::vector<Sales> steady_catalogue(int items, int days, double mean) {
  std::vector<Sales> all(items);
  for (int i = 0; i < items; ++i) all[i] = steady_sales(100 + i, days, mean, 2);
  return all;
}

TEST(Holdout, PlacesEachOrderFromEarlierDataAlone) {
  const std::vector<Sales> items{steady_sales(1, 120, 8, 2), steady_sales(2, 120, 0.4)};
  std::vector<Sales> changed = items;
  for (Sales& sales : changed) {
    for (std::size_t day = 100; day < sales.size(); ++day) sales[day] = 2 * sales[day] + 1;
  }
  for (const Changes& changes : kPlannedSystems) {
    SCOPED_TRACE(testing::PrintToString(changes));
    const auto one = plan_of_sales(items, {changes, 40});
    const auto other = plan_of_sales(changed, {changes, 40});
    for (std::size_t i = 0; i < items.size(); ++i) {
      const std::vector<double>& orders = other.items[i].orders;
      ASSERT_EQ(orders.size(), 40);
      EXPECT_TRUE(std::equal(orders.begin(), orders.begin() + 21, one.items[i].orders.begin()));
      EXPECT_NE(orders, one.items[i].orders);
    }
  }
}

TEST(Holdout, StartsWithTheOrderThatAPlanOfThatDayGives) {
  const Sales sales = steady_sales(3, 150, 8, 2);
  for (const Changes& changes : kPlannedSystems) {
    EXPECT_EQ(plan_of_sales({sales}, {changes, 30}).items.front().orders.front(),
              plan_of_sales({Sales(sales.begin(), sales.end() - 30)}, {changes})
                  .items.front()
                  .today.order)
        << testing::PrintToString(changes);
  }
}

// The books are kept here, for a lead time of 2.
detail::Performance booked(const Sales& demand,
                           const std::function<double(std::size_t, double)>& order_at) {
  std::vector<double> orders(demand.size());
  double net = 0;
  double position = 0;
  double cost = 0;
  double unmet = 0;
  for (std::size_t day = 0; day < demand.size(); ++day) {
    orders[day] = order_at(day, position);
    position += orders[day] - demand[day];
    net += (day >= 2 ? orders[day - 2] : 0) - demand[day];
    if (day < 2) continue;
    cost += std::max(net, -9 * net) + (orders[day] > 0 ? 5 : 0);
    unmet += std::clamp(-net, 0.0, demand[day]);
  }
  return {cost / static_cast<double>(demand.size() - 2),
          1 - unmet / std::reduce(demand.begin() + 2, demand.end())};
}

TEST(Holdout, CostsWhatItsOrdersAndTheCurrentPolicyCostByHand) {
  const std::vector<Sales> items = steady_catalogue(3, 200, 6);
  const auto plan = plan_of_sales(items, {{ss_policy(14, 25), "costs.order=5"}, 80});
  double total = 0;
  for (std::size_t i = 0; i < items.size(); ++i) {
    const Sales demand(items[i].end() - 80, items[i].end());
    const detail::ItemPlan& item = plan.items[i];
    const auto planned = booked(demand, [&](std::size_t day, double) { return item.orders[day]; });
    const auto current = booked(
        demand, [](std::size_t, double position) { return position <= 14 ? 25 - position : 0; });
    EXPECT_NEAR(item.holdout.delivered.cost, planned.cost, 1e-9);
    EXPECT_NEAR(item.holdout.delivered.fill_rate, planned.fill_rate, 1e-9);
    EXPECT_NEAR(item.holdout.current.cost, current.cost, 1e-9);
    EXPECT_NEAR(item.holdout.current.fill_rate, current.fill_rate, 1e-9);
    total += planned.cost;
  }
  EXPECT_NEAR(plan.total.delivered.cost, total, 1e-9);
}

// The mean over the items, and its standard error.
std::pair<double, double> mean_over_items(const detail::CataloguePlan& plan,
                                          double (*figure)(const detail::HoldoutFigures&)) {
  double sum = 0;
  double squares = 0;
  for (const detail::ItemPlan& item : plan.items) {
    sum += figure(item.holdout);
    squares += std::pow(figure(item.holdout), 2);
  }
  const auto count = static_cast<double>(plan.items.size());
  return {sum / count, std::sqrt((squares - sum * sum / count) / (count - 1) / count)};
}

// The optimum knows the distribution, which the plan must learn. The docs allow 5% for that, and
// a point of fill rate.
TEST(Holdout, AtFullLengthCostsLittleMoreThanTheOptimumAndKeepsItsPromise) {
  const std::vector<Sales> items = steady_catalogue(30, 700, 8);
  for (const Changes& changes : kPlannedSystems) {
    SCOPED_TRACE(testing::PrintToString(changes));
    const auto plan = plan_of_sales(items, {.changes = changes, .holdout = 350, .threads = 2});
    const bool has_lots = !changes.empty() && changes.front() == "costs.order=40";
    const Scenario known =
        keeping_shop(changes)
            .with(Changes{R"(demand={"type": "smoothed", "level": 8, "dispersion": 2})",
                          has_lots ? "policy.type=sS" : "policy.type=base_stock"})
            .scenario();
    const BestPolicy best = best_policy(known);
    const auto* const solved = std::get_if<Optimum>(&best);
    const double least =
        solved != nullptr
            ? solved->analysis.metrics.at(Metric::kCost)
            : std::get<SimulatedOptimum>(best).simulation.metrics.at(Metric::kCost).mean;
    const auto [cost, cost_error] =
        mean_over_items(plan, [](const auto& own) { return own.delivered.cost; });
    EXPECT_LT(cost, 1.05 * least + 4 * cost_error);
    const auto [gap, gap_error] = mean_over_items(
        plan, [](const auto& own) { return own.delivered.fill_rate - own.promised.fill_rate; });
    EXPECT_NEAR(gap, 0, 0.01 + 4 * gap_error);
    EXPECT_NEAR(plan.total.promised.cost / 30, cost, 0.05 * cost + 4 * cost_error);
    // At a rate of 2 in 1,000, two false alarms among 30 have a chance of 0.002.
    EXPECT_LE(
        std::ranges::count_if(plan.items, [](const auto& item) { return !item.flags.empty(); }), 1);
  }
}

// One day in 12 has a promotion that sells eight times as much. The target is that of the docs.
TEST(Holdout, KeepsItsPromiseOfServiceUnderAHeavyTail) {
  Dice dice(5);
  std::vector<Sales> items(40);
  for (std::size_t i = 0; i < items.size(); ++i)
    items[i] = drawn_sales(
        i, 400, [&](int) { return dice.between(1, 12) == 1 ? 160 : 20; }, 2);
  const auto [gap, error] = mean_over_items(
      plan_of_sales(items, {kFreshGoods, 200}),
      [](const auto& own) { return own.delivered.fill_rate - own.promised.fill_rate; });
  EXPECT_NEAR(gap, 0, 0.02 + 4 * error);
}

// One unit cannot be sure to meet three days of sales, however evenly they have come so far.
TEST(Holdout, NeverPromisesCertaintyForRareSales) {
  Sales sales(400);
  for (std::size_t day = 0; day < sales.size(); day += 5) sales[day] = 1;
  const auto plan = plan_of_sales({sales}, {.holdout = 50}).items.front();
  ASSERT_LE(plan.today.order_up_to, 2);
  EXPECT_LT(plan.holdout.promised.fill_rate, 0.99);
}

TEST(Holdout, FlagsAPromiseThatARushBroke) {
  std::vector<Sales> items = steady_catalogue(4, 200, 8);
  for (const std::size_t day : {180, 181, 182}) items[2][day] = 60;
  const auto plan = plan_of_sales(items, {.holdout = 40});
  for (std::size_t i = 0; i < items.size(); ++i)
    EXPECT_EQ(std::ranges::count(plan.items[i].flags, "promise failed"), i == 2 ? 1 : 0);
}

TEST(Holdout, MustLeaveSomethingToLearnFrom) {
  for (const double periods : {20.0, 2.5, -1.0})
    EXPECT_THAT([&] { plan_of_sales({Sales(20, 3)}, {.holdout = periods}); },
                fails_with<InputError>("--holdout"));
  EXPECT_THAT(plan_of_sales({Sales(20, 3)}, {.holdout = 2}).items.front().notes,
              has_note("none of its orders arrived"));
}

}  // namespace
}  // namespace stockproof::test
