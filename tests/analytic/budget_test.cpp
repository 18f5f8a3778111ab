#include <gmock/gmock.h>

#include <vector>

#include "exact.hpp"
#include "stockproof/detail/work_budget.hpp"

namespace stockproof::test {
namespace {

using detail::OverBudget;
using detail::WorkBudget;

TEST(WorkBudget, DeclinesAPieceBeforeChargingItAndChargesEveryOpenBudget) {
  const WorkBudget outer(100);
  {
    WorkBudget inner = WorkBudget::unlimited();
    inner.charge(60, "a task");
    EXPECT_THAT([&] { inner.charge(41, "a task"); },
                fails_with<OverBudget>("a task needs more than"));
    EXPECT_EQ(inner.spent(), 60);
    EXPECT_EQ(inner.left(), 40);
  }
  EXPECT_EQ(WorkBudget::current(), &outer);
  EXPECT_EQ(outer.spent(), 60);
}

TEST(WorkBudget, ReportsProgressNowAndThen) {
  std::vector<double> reports;
  WorkBudget budget = WorkBudget::unlimited([&](double spent) { reports.push_back(spent); });
  constexpr double kInterval = WorkBudget::kProgressInterval;
  for (int piece = 0; piece < 9; ++piece) budget.charge(kInterval / 4, "a task");
  EXPECT_THAT(reports, testing::ElementsAre(kInterval, 2 * kInterval));
}

double work_of(const Scenario& scenario) {
  const WorkBudget budget = WorkBudget::unlimited();
  optimize(scenario);
  return budget.spent();
}

TEST(WorkBudget, HoldsEverySolverAndCountsTheSameWorkEachTime) {
  for (const char* name : {"reorder-quantity", "demand-sizes", "production", "mmpp", "order-delay",
                           "decay", "periodic", "hidden-states", "fixed-life", "markov"}) {
    SCOPED_TRACE(name);
    const Scenario scenario = example(name);
    const double work = work_of(scenario);
    EXPECT_EQ(work_of(scenario), work);
    const WorkBudget little(work / 100);
    EXPECT_THROW(optimize(scenario), OverBudget);
    EXPECT_LE(little.spent(), work / 100);
  }
}

// Each would fill its memory only after tens of seconds, or 1e10 units of work.
TEST(WorkBudget, IsHardlyTouchedByAChainThatIsTooLarge) {
  const std::string erlang = R"(supply.lead_time={"type": "erlang", "shape": 8, "mean": 2})";
  for (const Scenario& scenario :
       {example("periodic-lost-sales", {"supply.lead_time=10", base_stock(60)}),
        example("fixed-life", {"shelf_life=12", "policy.max_order=null", base_stock(40)}),
        store({erlang, base_stock(25)}),
        store({R"(supply.lead_time={"type": "exponential", "mean": 2})", "demand.rate=3",
               R"(demand.size={"type": "geometric", "mean": 2, "shift": 1})", ss_policy(8, 14)})}) {
    const WorkBudget budget = WorkBudget::unlimited();
    EXPECT_THAT([&] { analyze(scenario); }, fails_with<NoAnswer>("GB; use simulate"));
    EXPECT_LT(budget.spent(), 3e8);
  }
}

TEST(WorkBudget, KeepsTheTablesOfOneSystemAndNotOfAnother) {
  const Scenario scenario = example("periodic", {"demand.quantity.mean=400", "supply.lead_time=9"});
  const Scenario other = example("periodic", {"demand.quantity.mean=400", "supply.lead_time=8"});
  const double other_cost = cost_of(other);
  const WorkBudget budget = WorkBudget::unlimited();
  const double cost = cost_of(scenario);
  const double first = budget.spent();
  EXPECT_EQ(cost_of(scenario), cost);
  EXPECT_LT(budget.spent() - first, first / 2);
  EXPECT_EQ(cost_of(other), other_cost);
}

}  // namespace
}  // namespace stockproof::test
