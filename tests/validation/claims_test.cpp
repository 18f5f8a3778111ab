#include <fmt/format.h>
#include <gmock/gmock.h>

#include "scenarios.hpp"
#include "stockproof/validate.hpp"

namespace stockproof::test {
namespace {

using testing::HasSubstr;

// An independent calculation gives 648.153 and 945.292; the thesis has 389.5192 and 942.786.
TEST(Claims, CatchesBothWrongThesisValuesAndSizesTheErrors) {
  const Validation table =
      validate(example("experiments/thesis-table-3-1", {"run.precision=0.02"}));
  EXPECT_EQ(table.verdict, Verdict::kDisagree);
  EXPECT_NEAR(table.claims.at(0).error, 389.5192 - 648.153, 1e-3);
  EXPECT_EQ(table.claims.at(0).against_simulation, Finding::kDisagree);

  // A run too short to settle anything does not hide what the solver shows.
  const Validation equation =
      validate(example("experiments/thesis-equation-3-21", {"run.horizon=0.5"}));
  EXPECT_EQ(equation.verdict, Verdict::kDisagree);
  EXPECT_THAT(equation.reason, HasSubstr("too low by 2.50"));
}

// With these changes the cost is the mean of (2 - D)+ for D Poisson with mean 1: 3/e = 1.103638.
Finding finding_for(const std::string& claims) {
  const Changes changes{"demand.rate=1",           "supply.lead_time=1", base_stock(2),
                        R"(costs={"holding": 1})", "run.horizon=100",    claims};
  return validate(store(changes)).claims.at(0).finding;
}

TEST(Claims, AllowHalfAUnitInTheLastDigitWritten) {
  for (const char* right :
       {"1", "1.1", "1.10", "1.104", "1.103638", "110.4e-2", "1.1036383235143269"})
    EXPECT_EQ(finding_for(fmt::format(R"(claims={{"cost": {}}})", right)), Finding::kAgree)
        << right;
  for (const char* wrong : {"2", "1.0", "1.100", "1.103", "1.10365", "1100e-3", "-1.1"}) {
    EXPECT_EQ(finding_for(fmt::format(R"(claims={{"cost": {}}})", wrong)), Finding::kDisagree)
        << wrong;
    EXPECT_EQ(finding_for(fmt::format("claims.cost={}", wrong)), Finding::kDisagree) << wrong;
  }
}

// Erlang's loss formula holds for any lead time: 3 units at a load of 2 lose 4/19. The cap never
// binds, but it makes the solvers decline.
TEST(Claims, AreCheckedBySimulationWhereNoSolverApplies) {
  const auto verdict_on = [](const std::string& claim) {
    return validate(store({"demand.rate=1", "shortage=lost", base_stock(3), "policy.max_order=1",
                           "run.precision=0.01", claim}));
  };
  const Validation right = verdict_on("claims.fill_rate=0.789474");
  EXPECT_EQ(right.verdict, Verdict::kAgree) << right.reason;
  EXPECT_TRUE(right.analysis.solver.empty());
  EXPECT_EQ(verdict_on("claims.fill_rate=0.80").verdict, Verdict::kDisagree);
  EXPECT_EQ(verdict_on("claims.waste_rate=-0.01").verdict, Verdict::kDisagree);
}

TEST(Claims, MayNameANode) {
  const Validation validation =
      validate(example("two-echelon", {"claims.nodes.retailer.order_rate=0.2500",
                                       "claims.order_rate=0.2500", "run.precision=0.05"}));
  EXPECT_EQ(validation.claims.at(0).finding,
            Finding::kDisagree);                                // all nodes order 4 times as often
  EXPECT_EQ(validation.claims.at(1).finding, Finding::kAgree);  // a rate of 1, in fours
}

TEST(Claims, AreRefusedByName) {
  EXPECT_THAT([] { store({"claims.cots=3"}); }, fails_with<InputError>("did you mean \"cost\""));
  EXPECT_THAT([] { store({"claims.cost=high"}); },
              fails_with<InputError>("claims.cost: must be a number"));
  EXPECT_THAT([] { store({"claims.supplier_wait=1"}); }, fails_with<InputError>("not measured"));
  EXPECT_THAT([] { store({"claims.nodes.shop.cost=1"}); }, fails_with<InputError>("unknown node"));
}

}  // namespace
}  // namespace stockproof::test
