// Sales are drawn from a known process, whose own mean and quantiles are the reference.

#include <numbers>

#include "plans.hpp"

namespace stockproof::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::Not;

constexpr std::array kWeekIndices{0.6, 0.7, 0.8, 1.0, 1.3, 1.8, 0.8};

detail::ItemPlan fresh_plan(const Sales& sales) {
  return plan_of_sales({sales}, {kFreshGoods}).items.front();
}

// A forecast that is no better than the mean of this many periods has this standard error.
auto near_poisson_mean(double mean, double periods) {
  return testing::DoubleNear(mean, 4 * std::sqrt(mean / periods));
}

TEST(Forecast, FindsTheWeekdays) {
  for (int days = 280; days < 287; ++days) {
    const auto plan =
        fresh_plan(drawn_sales(1, days, [](int day) { return 100 * kWeekIndices[day % 7]; }));
    EXPECT_THAT(plan.today.forecast, near_poisson_mean(100 * kWeekIndices[days % 7], 5));
    EXPECT_EQ(plan.model, "smoothed, weekday");
  }
}

TEST(Forecast, NamesNoSeasonInSteadySales) {
  for (int seed = 0; seed < 20; ++seed)
    EXPECT_THAT(fresh_plan(steady_sales(seed, 35 + 20 * seed, 8, 2)).model,
                Not(HasSubstr("weekday")));
}

TEST(Forecast, FollowsAJumpAndATrend) {
  const auto jumped = fresh_plan(drawn_sales(2, 220, [](int day) { return day < 200 ? 50 : 150; }));
  EXPECT_THAT(jumped.today.forecast, near_poisson_mean(150, 2));
  const auto rising = fresh_plan(drawn_sales(3, 100, [](int day) { return 100 + 10 * day; }));
  EXPECT_THAT(rising.today.forecast, near_poisson_mean(1100, 2));
  EXPECT_THAT(rising.model, HasSubstr("trend"));
}

TEST(Forecast, SeesASeasonComingBeforeItStarts) {
  const auto mean = [](int day) {
    return 100 - 80 * std::cos(2 * std::numbers::pi * day / 365.25);
  };
  constexpr int kDays = 3 * 365 + 20;
  double expected = 0;
  for (int day = kDays; day < kDays + 90; ++day) expected += mean(day);
  ASSERT_GT(expected, 2.5 * 90 * mean(kDays));
  const auto plan =
      plan_of_sales({drawn_sales(4, kDays, mean)}, {{"supply.lead_time=89"}}).items.front();
  EXPECT_THAT(plan.today.forecast, relatively_near(expected, 0.15));
  EXPECT_THAT(plan.model, HasSubstr("yearly"));
}

// The variance of the total is that of its noise, and of the mean of the history.
TEST(Forecast, OverALongLeadTimeIsNotMuchWiderThanSteadySalesAllow) {
  for (const auto& [days, cover] : {std::pair{200, 90}, {730, 400}, {300, 30}}) {
    const Changes changes{fmt::format("supply.lead_time={}", cover - 1)};
    const auto today = plan_of_sales({steady_sales(5, days, 8, 2)}, {changes}).items.front().today;
    const double deviation = std::sqrt(16.0 * cover * (1 + 1.0 * cover / days));
    EXPECT_NEAR(today.forecast, 8 * cover, 4 * deviation) << cover;
    EXPECT_LT(today.high - today.low, 2.5 * 2.563 * deviation) << cover;
    EXPECT_GT(today.high - today.low, 0.7 * 2.563 * deviation) << cover;
  }
}

TEST(Forecast, SaysSoIfItsHistoryIsTooShortToTestIt) {
  const auto plan =
      plan_of_sales({steady_sales(5, 60, 8, 2)}, {{"supply.lead_time=89"}}).items.front();
  EXPECT_THAT(plan.notes, has_note("hardly been tested"));
  EXPECT_NEAR(plan.today.forecast, 8 * 90, 4 * 90 * std::sqrt(16.0 / 60));
}

TEST(Forecast, TrustsASteadyOrderOnlyOnceItHasLasted) {
  const auto early = fresh_plan(Sales(3, 12)).today;
  EXPECT_GE(early.high - early.low, 4);
  EXPECT_EQ(fresh_plan(Sales(200, 12)).today.order, 12);
}

TEST(Forecast, ANewItemBorrowsTheWeekdaysOfItsCatalogue) {
  std::vector<Sales> items(12);
  for (std::size_t i = 0; i < items.size(); ++i)
    items[i] = drawn_sales(
        i, 145, [&](int day) { return i == 0 && day < 141 ? 0 : 200 * kWeekIndices[day % 7]; });
  const auto plan = plan_of_sales(items, {kFreshGoods}).items.front();
  EXPECT_THAT(plan.today.forecast, relatively_near(360, 0.2));  // it has never seen a Saturday
  EXPECT_THAT(plan.flags, Contains("new"));
}

TEST(Forecast, TellsSlowItemsFromThoseThatHaveStoppedOrNeverSold) {
  const auto plan = plan_of_sales({steady_sales(6, 400, 0.15, 2),
                                   drawn_sales(7, 400, [](int day) { return day < 340 ? 9 : 0; }),
                                   Sales(400, 0), steady_sales(8, 400, 30)});
  EXPECT_THAT(plan.items[0].model, testing::StartsWith("intermittent"));
  EXPECT_THAT(plan.items[0].flags, testing::IsEmpty());
  EXPECT_THAT(plan.items[1].flags, Contains("stopped"));
  EXPECT_LE(plan.items[1].today.order, 1);
  EXPECT_THAT(plan.items[2].flags, Contains("no sales"));
  EXPECT_EQ(plan.items[2].today.order, 0);
}

TEST(Forecast, OrdersNothingForAClosedDayAndLearnsNothingFromOne) {
  const auto open_until = [](int days) {
    return drawn_sales(9, days,
                       [](int day) { return day % 7 == 6 || day == 357 || day == 358 ? 0 : 60; });
  };
  const auto sunday = plan_of_sales({open_until(97)}, {kFreshGoods});
  EXPECT_EQ(sunday.items.front().today.order, 0);
  EXPECT_THAT(sunday.notes, has_note("closed each week: Sunday"));
  const auto after_christmas = plan_of_sales({open_until(359)}, {kFreshGoods});
  EXPECT_THAT(after_christmas.items.front().today.forecast, near_poisson_mean(60, 5));
  EXPECT_THAT(after_christmas.notes, has_note("2022-12-26"));
}

TEST(Forecast, FindsTheClosedDayOfAShopThatSellsLittle) {
  const auto plan =
      plan_of_sales({drawn_sales(13, 216, [](int day) { return day % 7 == 6 ? 0 : 3; })});
  EXPECT_THAT(plan.notes, has_note("closed each week: Sunday"));
  for (int seed = 0; seed < 20; ++seed)
    EXPECT_THAT(plan_of_sales({steady_sales(seed, 400, 0.1 * (seed + 1), 2)}).notes,
                Not(has_note("closed")));
}

TEST(Forecast, IsMovedLittleByOneMistypedSale) {
  Sales sales = steady_sales(14, 300, 5);
  const double usual = fresh_plan(sales).today.order;
  sales[295] = 5000;
  const auto plan = fresh_plan(sales);
  EXPECT_LT(plan.today.order, 2 * usual);
  EXPECT_THAT(plan.flags, Contains("spike"));
}

TEST(Forecast, SkipsBlanks) {
  Sales sales = steady_sales(10, 200, 40);
  std::fill(sales.end() - 12, sales.end(), NAN);
  EXPECT_THAT(
      plan_of_sales({sales, steady_sales(11, 200, 5)}, {kFreshGoods}).items.front().today.forecast,
      near_poisson_mean(40, 5));
}

TEST(Forecast, FlagsAnItemWhoseRecordEndedLongAgo) {
  Sales sales = steady_sales(10, 200, 40);
  std::fill(sales.end() - 60, sales.end(), NAN);
  EXPECT_THAT(plan_of_sales({sales, steady_sales(11, 200, 5)}).items.front().flags,
              Contains("stale"));
}

// Each day's stock is 14 to 24, against a mean demand of 20.
TEST(Forecast, SeesTheDemandBehindAnEmptyShelf) {
  const Sales demand = steady_sales(12, 400, 20, 2);
  const auto table = [&](const std::string& heading, const auto& shown) {
    std::string text = "date,sales," + heading + "\n";
    for (std::size_t day = 0; day < demand.size(); ++day) {
      const auto stock = static_cast<double>(14 + day * 5 % 11);
      const double sold = std::min(demand[day], stock);
      text += fmt::format("{},{},{}\n", date_of_day(day), sold, shown(stock, sold));
    }
    return text;
  };
  const std::string closing =
      table("closing stock", [](double stock, double sold) { return stock - sold; });
  const auto plan = plan_of_table(closing, {kFreshGoods}).items.front();
  EXPECT_NEAR(plan.today.forecast, 20, 4 * std::sqrt(40.0 / 150));
  EXPECT_THAT(plan.flags, Contains("sold out"));
  for (const std::string& other :
       {table("Opening stock", [](double stock, double) { return stock; }),
        table("Sold out?", [](double stock, double sold) { return stock == sold ? "yes" : "no"; })})
    EXPECT_EQ(plan_of_table(other, {kFreshGoods}).items.front().today.forecast,
              plan.today.forecast);
  EXPECT_LT(plan_of_table(closing, {.changes = kFreshGoods, .stock_column = "none"})
                .items.front()
                .today.forecast,
            plan.today.forecast - 2);
}

}  // namespace
}  // namespace stockproof::test
