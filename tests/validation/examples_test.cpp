#include <gtest/gtest.h>

#include <filesystem>
#include <set>

#include "scenarios.hpp"
#include "stockproof/validate.hpp"

namespace stockproof::test {
namespace {

const std::set<std::string> kExamplesWithNoSolver{"lost-sales", "network", "projected"};

std::set<std::string> example_names() {
  std::set<std::string> names;
  for (const auto& file : std::filesystem::directory_iterator(STOCKPROOF_SOURCE_DIR "/examples")) {
    if (file.path().extension() == ".json") names.insert(file.path().stem());
  }
  return names;
}

class EveryExample : public testing::TestWithParam<std::string> {};
INSTANTIATE_TEST_SUITE_P(FullLength, EveryExample, testing::ValuesIn(example_names()),
                         [](const auto& item) {
                           std::string name = item.param;
                           std::ranges::replace(name, '-', '_');
                           return name;
                         });

TEST_P(EveryExample, Validates) {
  const Scenario scenario = example(GetParam());
  if (kExamplesWithNoSolver.contains(GetParam())) {
    EXPECT_THROW(analyze(scenario), NoAnswer);
    EXPECT_TRUE(simulate(scenario).diagnosis.precision_reached);
  } else {
    const Validation validation = validate(scenario);
    EXPECT_EQ(validation.verdict, Verdict::kAgree) << validation.reason;
  }
}

}  // namespace
}  // namespace stockproof::test
