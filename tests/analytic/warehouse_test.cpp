#include <gmock/gmock.h>

#include "echelons.hpp"
#include "exact.hpp"
#include "stockproof/detail/level_menus.hpp"
#include "stockproof/detail/network_optimum.hpp"
#include "stockproof/detail/work_budget.hpp"

namespace stockproof::test {
namespace {

Scenario two_retailers(const EchelonCase& c, Changes changes = {}) {
  changes.insert(changes.begin(),
                 fmt::format(R"(nodes.supplier.policy={{"type": "rQ", "reorder_point": {},
                                                        "order_quantity": {}}})",
                             c.supplier_reorder_point, c.supplier_lot));
  return echelon(c, changes);
}

// The two-echelon solver follows whole orders, by other integrals.
TEST(Warehouse, MatchesTheTwoEchelonSolver) {
  for (const char* transit : {"0", "1.5"}) {
    for (const EchelonCase& c :
         {EchelonCase{4, 6, 0, 12, 6, 0, 3}, EchelonCase{3, 3, -2, 6, -4, 0, 1},
          EchelonCase{5, 1, 1, 7, -3, 0, 2}, EchelonCase{2, 4, 6, 8, -16, 0, 0.5},
          EchelonCase{30, 1, 3, 40, 55, 0, 2}}) {
      const Scenario scenario =
          two_retailers(c, {std::string("nodes.retailer.supply.lead_time=") + transit});
      const Analysis found = analyze(scenario, {"warehouse"});
      const Analysis expected = analyze(scenario, {"two-echelon"});
      for (const std::size_t node : {0, 1})
        expect_same_metrics(found.nodes[node].metrics, expected.nodes[node].metrics, 1e-8);
    }
  }
}

TEST(Warehouse, TreatsStoresListedOneByOneAsCopies) {
  const Scenario copies = two_retailers({3, 4, 1, 6, 2, 0, 2});
  Scenario listed = copies;
  listed.nodes[1].count = 1;
  listed.nodes.push_back(copies.nodes[1]);
  listed.nodes[2].id = "others";
  listed.nodes[2].count = 2;
  const Analysis found = analyze(listed);
  EXPECT_EQ(found.solver, "warehouse");
  expect_same_metrics(found.metrics, analyze(copies).metrics, 1e-9);
}

// A store that all but never orders takes the others from the binomial split to the integrals.
TEST(Warehouse, GivesOneAnswerByBothOfItsMethods) {
  const Scenario in_units = example("stores", {"nodes.warehouse.policy.reorder_point=-5"});
  Scenario in_batches = in_units;
  Node& idle =
      in_batches.nodes.emplace_back(example("stores", {"nodes.city.demand.rate=1e-12"}).nodes[1]);
  idle.id = "idle";
  idle.policy = {.type = PolicyType::kRQ, .reorder_point = 0, .order_quantity = 2};
  const Analysis split = analyze(in_units);
  const Analysis integrated = analyze(in_batches);
  for (std::size_t node = 0; node < in_units.nodes.size(); ++node) {
    Metrics<double> expected = split.nodes[node].metrics;
    expected.erase(Metric::kCycleService);
    expect_same_metrics(integrated.nodes[node].metrics, expected, 1e-8);
  }
}

// The bounds are the costs of (-4, 2) and of (-3, 32), from an independent calculation.
TEST(Warehouse, SearchesPartsOfBatchesAndTheOrderQuantities) {
  const Optimum held = optimize(
      two_retailers({2, 6, 1, 18, 0, 0, 2},
                    {"nodes.supplier.costs.backorder=0", "nodes.retailer.costs.backorder=30"}),
      {{"order_quantity"}});
  EXPECT_NEAR(cost_of(held), 11.9046, 1e-4);
  EXPECT_EQ(held.policies[0].reorder_point, -4);
  EXPECT_EQ(held.optimality, Optimality::kProven);
  EXPECT_LE(cost_of(optimize(two_retailers(
                {2, 4, 1, 4, 0, 0, 2}, {R"(nodes.supplier.costs={"holding": 0.5, "order": 100})",
                                        "nodes.retailer.costs.order=5"}))),
            20.65);
}

TEST(Warehouse, ClaimsNoProofOnceItsWorkRunsOut) {
  const Scenario scenario = example("stores");
  double whole = 0;
  {
    const detail::WorkBudget budget = detail::WorkBudget::unlimited();
    EXPECT_EQ(detail::optimize_network(scenario, {}, 0.95).optimality, Optimality::kProven);
    whole = budget.spent();
  }
  const detail::WorkBudget budget(whole);
  const Optimum hurried = detail::optimize_network(scenario, {}, 0.95);
  EXPECT_EQ(hurried.optimality, Optimality::kLocal);
  EXPECT_GE(hurried.analysis.metrics.at(Metric::kFillRate), 0.95);
  EXPECT_THAT(hurried.analysis.notes, testing::Contains(testing::HasSubstr("work limit")));
}

TEST(Warehouse, SaysWhyThereIsNoOptimum) {
  EXPECT_THAT([] { optimize(example("stores", {"nodes.town.costs.holding=0"})); },
              fails_with<NoAnswer>(R"(no holding cost at "town")"));
  EXPECT_THAT(
      [] {
        optimize(example("stores", {"nodes.city.service=null", "nodes.town.service=null",
                                    "nodes.village.service=null"}));
      },
      fails_with<NoAnswer>("put off ordering for ever"));
  EXPECT_THAT(
      [] { optimize(example("stores", {"nodes.city.policy.order_up_to=2"}), {{"order_up_to"}}); },
      fails_with<NoAnswer>("no policy that meets the targets"));
  EXPECT_THAT(
      [] {
        optimize(example("two-echelon", {"nodes.retailer.service.fill_rate=0.9"}),
                 {.method = "centralized"});
      },
      fails_with<InputError>("meet no targets"));
}

TEST(LevelMenus, PickWhatEnumerationDoes) {
  Dice dice(4);
  for (int trial = 0; trial < 200; ++trial) {
    std::vector<detail::LevelMenu> menus(5);
    for (detail::LevelMenu& menu : menus) {
      double shortage = dice.between(40, 60);
      for (Quantity level = 0; level < 4; ++level) {
        shortage -= dice.between(0, 13);
        detail::add_option(
            menu, {level, static_cast<double>(10 * level + dice.between(1, 15)), shortage});
      }
    }
    const double allowed = dice.between(100, 220) + 0.5;
    double least = HUGE_VAL;
    for (std::size_t code = 0; code < 1024; ++code) {
      detail::LevelOption sum;
      for (std::size_t i = 0; i < menus.size(); ++i) {
        const detail::LevelOption& option = menus[i][(code >> (2 * i)) % 4 % menus[i].size()];
        sum = {0, sum.cost + option.cost, sum.shortage + option.shortage};
      }
      if (sum.shortage <= allowed) least = std::min(least, sum.cost);
    }
    EXPECT_EQ(detail::cheapest_levels(menus, allowed).cost, least);
    EXPECT_LE(detail::cheapest_mixture(menus, allowed).cost, least + 1e-9);
  }
}

}  // namespace
}  // namespace stockproof::test
