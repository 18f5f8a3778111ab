#include <gtest/gtest.h>

#include "echelons.hpp"
#include "stockproof/validate.hpp"

namespace stockproof::test {
namespace {

TEST(Validate, AgreesOnNegativeReorderPointsPartShipmentsAndNoLeadTimes) {
  const std::string no_transit = "nodes.retailer.supply.lead_time=0";
  for (Scenario scenario :
       {echelon({2, 4, 3, 16, -8, 1, 0.5}), echelon({3, 3, -3, 6, 3, 0.4, 1}),
        echelon({2, 4, 1, 8, 3, 0.5, 2}), echelon({3, 2, -1, 4, -2, 0, 0}, {no_transit}),
        echelon({3, 3, 1, 3, -6, 0.6, 0}, {no_transit}),
        echelon({2, 2, 1, 6, -6, 0, 0}, {no_transit}),
        echelon({3, 3, -2, 3, 1, 0.3, 1}, {no_transit}),
        example("serial", {"nodes.stage1.supply.lead_time=0", "nodes.stage1.policy.order_up_to=0",
                           "nodes.stage3.policy.order_up_to=-1"})}) {
    scenario.run = {.horizon = 1500, .warmup = 50, .stagger = 50, .precision = 0.02};
    const Validation validation = validate(scenario);
    EXPECT_EQ(validation.verdict, Verdict::kAgree) << validation.reason;
  }
}

TEST(Validate, ShowsTheErrorOfThePapersApproximation) {
  Scenario scenario = echelon({4, 4, 1, 4, 4, 0.3, 0.5});
  scenario.run = {.horizon = 3000, .warmup = 50, .stagger = 50};
  EXPECT_EQ(validate(scenario, {"two-echelon-renewal"}).verdict, Verdict::kApproximate);
}

}  // namespace
}  // namespace stockproof::test
