#include <gmock/gmock.h>

#include "exact.hpp"
#include "formulas.hpp"

namespace stockproof::test {
namespace {

// Snyder and Shen's examples, as quoted in stockpyl's tests.
TEST(Formula, GivesTheTextbookLotSizes) {
  EXPECT_NEAR(values_of("eoq", {"demand=1300", "order=8", "holding=0.225"})["cost"], 68.410526,
              1e-6);
  EXPECT_NEAR(values_of("eoq-backorders", {"demand=1300", "order=8", "holding=0.225",
                                           "backorder=5"})["order_quantity"],
              310.812555, 1e-6);
  EXPECT_NEAR(
      values_of("EPQ", {"demand=80", "order=4", "holding=0.08", "production_rate=110"})["cost"],
      3.736795, 1e-6);
  auto discount = values_of("eoq-discount", {"demand=1300", "order=8", "holding_rate=0.3",
                                             "breaks=0,400,800", "prices=0.75,0.72,0.68"});
  EXPECT_EQ(discount["order_quantity"], 800);
  EXPECT_NEAR(discount["cost"], 978.6, 1e-9);
}

// Each target is chosen to put z at 1, where the normal tail is 0.158655 and the loss 0.083315.
TEST(Formula, MeetsEachKindOfTarget) {
  for (const Changes& target : {Changes{"shortage=0.630297"},
                                {"shortage=0.530297", "unmet=lost"},
                                {"cycle_service=0.841345"},
                                {"fill_rate=0.9833369"},
                                {"fill_rate=0.98361", "unmet=lost"}}) {
    Changes continuous{"demand=1000", "demand_sd=40", "lead_time=0.25", "order=5", "holding=1"};
    Changes periodic{"demand=1000", "demand_sd=40", "lead_time=0.15",
                     "order=2",     "review=3",     "holding=1"};
    for (Changes* arguments : {&continuous, &periodic})
      arguments->insert(arguments->end(), target.begin(), target.end());
    EXPECT_NEAR(values_of("rq", continuous)["reorder_point"], 270, 1e-3) << target[0];
    EXPECT_NEAR(values_of("ss", continuous)["order_up_to"], 370, 1e-3) << target[0];
    EXPECT_NEAR(values_of("rs", periodic)["order_up_to"], 270, 1e-3) << target[0];
  }
}

TEST(Formula, NamesWhatIsWrong) {
  EXPECT_THAT([] { values_of("eqo", {}); }, fails_with<InputError>("did you mean \"eoq\""));
  EXPECT_THAT(
      [] {
        values_of("eoq", {"demand=1", "order=1", "holdin=1"});
      },
      fails_with<InputError>("did you mean \"holding\""));
  EXPECT_THAT(
      [] {
        values_of("eoq", {"demand=1", "order=1", "holding=0"});
      },
      fails_with<InputError>("holding: must be a positive"));
  EXPECT_THAT(
      [] {
        values_of("epq", {"demand=2", "order=1", "holding=1", "production_rate=2"});
      },
      fails_with<InputError>("production_rate"));
  EXPECT_THAT(
      [] {
        values_of("rq",
                  {"demand=1", "demand_sd=1", "lead_time=1", "order=1", "holding=1", "shortage=1"});
      },
      fails_with<NoAnswer>("no solution"));
}

// By hand: Q = 31.6, and the normal loss is 0.707 at z = -0.513, so r = 20 - 2.3.
TEST(Textbook, ShowsItsTrueCostBesideTheOptimum) {
  const Optimum found = optimize(store(), {.method = "textbook"});
  EXPECT_EQ(found.optimality, Optimality::kHeuristic);
  EXPECT_EQ(found.policies[0].reorder_point, 18);
  EXPECT_EQ(found.policies[0].order_quantity, 32);
  for (const char* name :
       {"reorder-quantity", "production", "fixed-life", "map", "order-delay", "decay"}) {
    const Optimum textbook = optimize(example(name), {.method = "textbook"});
    EXPECT_EQ(textbook.table.at(0).cost, cost_of(textbook)) << name;
    EXPECT_EQ(textbook.table.at(1).cost, cost_of(optimize(example(name)))) << name;
  }
}

}  // namespace
}  // namespace stockproof::test
