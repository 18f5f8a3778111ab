#include <gtest/gtest.h>

#include "random_scenarios.hpp"
#include "stockproof/validate.hpp"

namespace stockproof::test {
namespace {

TEST(CrossCheck, TheSimulatorAgreesWithEveryFamilyAtFullLength) {
  RandomScenarios generator(12);
  for (int i = 0; i < 6 * RandomScenarios::kFamilies; ++i) {
    const std::string text = generator.next(i);
    Scenario scenario = parse_scenario(text);
    scenario.run.precision = 0.02;
    const Validation validation = compare(analyze(scenario), simulate(scenario));
    EXPECT_EQ(validation.verdict, Verdict::kAgree) << validation.reason << text;
  }
}

}  // namespace
}  // namespace stockproof::test
