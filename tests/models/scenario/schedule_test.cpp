#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

#include "scenarios.hpp"
#include "stockproof/detail/calendar_dates.hpp"
#include "stockproof/detail/policy_schedule.hpp"

namespace stockproof::test {
namespace {

// Each period's demand is the place of its entry, from 1.
std::string numbered_entries(int count, const std::string& more) {
  std::vector<int> entries(count);
  std::iota(entries.begin(), entries.end(), 1);
  return fmt::format(R"(demand={{"type": "per_period", "quantity": {{"by_period": [{}]{}}}}})",
                     fmt::join(entries, ", "), more);
}

double entry_at(const Scenario& scenario, double time) {
  return mean(detail::quantity_at(scenario.nodes.front().demand, time));
}

TEST(Schedules, HoldEachEntryForItsLengthAndRepeat) {
  const Scenario scenario =
      store({R"(demand.rate={"by_period": [2, 0, 7], "length": 0.7})",
             R"(policy.reorder_point={"byPeriod": [1, 2], "length": 1.4})",
             R"(policy.order_quantity={"by_period": [5, 6, 7], "length": 0.7})"});
  const Node& node = scenario.nodes.front();
  EXPECT_DOUBLE_EQ(unit_rate(node.demand), 3);
  EXPECT_EQ(std::get<PoissonArrivals>(node.demand.arrivals).rate_by_period.at(3 * 0.7), 2);
  EXPECT_EQ(detail::policy_at(node.policy, 2.2).reorder_point, 2);
  EXPECT_EQ(detail::policy_at(node.policy, 2.2).order_quantity, 5);
  EXPECT_EQ(detail::timetable_of(node).value().count, 12);
}

TEST(Schedules, StartAtTodaysEntry) {
  const std::string monday = R"(, "date": "2013-10-07")";
  EXPECT_EQ(entry_at(store({numbered_entries(7, monday)}), 0), 1);
  EXPECT_EQ(entry_at(store({numbered_entries(7, monday), "today=2025-03-15"}), 0),
            6);  // a Saturday
  EXPECT_EQ(entry_at(store({numbered_entries(7, monday), "today=2001-09-02"}), 1), 1);  // a Sunday
  EXPECT_EQ(entry_at(store({numbered_entries(12, R"(, "date": "2020-01-01", "time_unit": "month")"),
                            "today=2031-08-20"}),
                     0),
            8);
  // Friday is in the fifth of a week's days, so the next entry starts three days later.
  const Scenario weeks =
      store({numbered_entries(4, monday + R"(, "length": 7)"), "today=2013-10-18"});
  EXPECT_EQ(entry_at(weeks, 2), 2);
  EXPECT_EQ(entry_at(weeks, 3), 3);
}

// Thirty years of 52 weeks would be five weeks out.
TEST(Schedules, OfFiftyTwoWeeksKeepToTheCalendarYear) {
  const std::string year = numbered_entries(52, R"(, "date": "2001-01-01", "time_unit": "week")");
  EXPECT_EQ(entry_at(store({year, "today=2030-12-25"}), 0), 52);
  EXPECT_EQ(entry_at(store({year, "today=2031-07-01"}), 0), 27);
}

TEST(Schedules, WithNoDateShareThatOfTheFirst) {
  const Scenario scenario =
      store({numbered_entries(7, R"(, "date": "2024-01-01")"), "today=2024-01-04",
             R"(policy.reorder_point={"by_period": [1, 2, 3, 4, 5, 6, 7]})"});
  EXPECT_EQ(scenario.nodes.front().policy.reorder_point, 4);
  EXPECT_EQ(detail::PeriodLabels(scenario).at(2), "Sat");
}

TEST(Schedules, AreRefusedByNameWhereTheyHaveNoMeaning) {
  const std::string week = numbered_entries(7, "");
  for (const auto& [changes, message] : std::vector<std::pair<Changes, std::string>>{
           {{R"(demand.rate={"by_period": []})"}, "demand.rate.by_period"},
           {{R"(demand.rate={"by_period": [0, 0]})"}, "gives no demand"},
           {{R"(demand.rate={"by_period": [1, -2]})"}, "demand.rate.by_period.1"},
           {{R"(demand.rate={"by_period": [{"by_period": [1]}]})"}, "a schedule within a schedule"},
           {{R"(demand.rate={"by_period": [1], "date": "3/4/2024"})"}, "a date such as"},
           {{R"(demand.rate={"by_period": [1], "time_unit": "week"})"}, "without a date"},
           {{numbered_entries(2, R"(, "length": 1.5)")}, "a whole number of periods"},
           {{numbered_entries(20'001, "")}, "20000"},
           {{R"(demand.rate={"by_period": [1, 2], "length": 3.14159})",
             R"(costs.holding={"by_period": [1, 2]})"},
            "repeat together only after"},
           {{R"(supply.lead_time={"by_period": [1, 2]})"}, "cannot vary by period"},
           {{R"(policy.review_period={"by_period": [1, 2]})"}, "cannot vary"},
           {{R"(policy={"type": "sS", "reorder_point": {"by_period": [1, 9]}, "order_up_to": 5})"},
            "at time 1 it is 5 against 9"},
           {{week, R"(policy.max_order={"by_period": [7, 0]})"}, "the backlog grows without bound"},
           {{"costs.salvage=2"}, "without a planning_horizon"},
           {{"planning_horizon=3", R"(costs.salvage={"by_period": [1]})"}, "is paid once"},
           {{week, "planning_horizon=2.5"}, "a whole number of periods"},
           {{week, "planning_horizon=20001"}, "the limit is 20000"},
           {{"planning_horizon=3", "run.warmup=1"}, "run.warmup: has no meaning"},
           {{"claims.total_cost=3"}, "there is no planning_horizon"}}) {
    const Changes& given = changes;
    EXPECT_THAT([&] { store(given); }, fails_with<InputError>(message));
  }
}

TEST(Schedules, AHorizonNeedsNoSteadyStateAndStartsEmpty) {
  const Scenario scenario =
      example("production", {"supply.production_time=50", "planning_horizon=100"});
  EXPECT_EQ(scenario.nodes.front().initial.on_hand, 0);
  EXPECT_THAT(scenario.notes, testing::Contains(testing::HasSubstr("starts with no stock")));
}

}  // namespace
}  // namespace stockproof::test
