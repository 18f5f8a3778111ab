#include <random>

#include "scenarios.hpp"
#include "scratch.hpp"
#include "stockproof/simulate.hpp"

namespace stockproof::test {
namespace {

Simulation replayed(const std::string& csv, Changes changes) {
  const Scratch scratch;
  scratch.write("sales.csv", csv);
  changes.insert(changes.begin(), base_stock(5));
  return simulate(
      load_scenario(scratch.write("s.json", R"({"demand": {"type": "trace", "file": "sales.csv"},
      "supply": {"lead_time": 1}, "costs": {"holding": 1, "backorder": 10}})"),
                    changes));
}

const std::string kFiveDays = "sold\n2\n4\n0\n6\n1\n";

// Worked out step by step: a period ends with 5 less its demand and the one before, so with 3, -1,
// 1, -1 and -2.
TEST(Replay, FollowsPeriods) {
  const Simulation result = replayed(kFiveDays, {});
  EXPECT_DOUBLE_EQ(result.metrics.at(Metric::kCost).mean, (4 + 10 * 4) / 5.0);
  EXPECT_DOUBLE_EQ(result.metrics.at(Metric::kFillRate).mean, 1 - 3 / 13.0);
  EXPECT_EQ(result.metrics.at(Metric::kCost).half_width, HUGE_VAL);
  EXPECT_THAT(result.notes.front(), testing::HasSubstr("no confidence interval"));
  EXPECT_DOUBLE_EQ(replayed(kFiveDays, {"run.warmup=3"}).metrics.at(Metric::kCost).mean, 15);
}

// Three events span 4.6, so the history lasts 6.9. Each takes a unit away for a time of 1.
TEST(Replay, FollowsEvents) {
  EXPECT_NEAR(replayed("time\n10.1\n10.43\n14.7\n", {}).metrics.at(Metric::kOnHand).mean,
              5 - 3 / 6.9, 1e-12);
}

TEST(Replay, HasIntervalsOnlyForOtherChance) {
  const auto width = [](const Changes& changes) {
    return replayed(kFiveDays, changes).metrics.at(Metric::kCost).half_width;
  };
  EXPECT_EQ(width({"run.replications=8"}), HUGE_VAL);
  EXPECT_LT(width({"run.replications=8", R"(supply.lead_time={"type": "poisson", "mean": 1})"}),
            HUGE_VAL);
}

TEST(Replay, SaysWhatIsWrong) {
  EXPECT_THAT([] { replayed(kFiveDays, {"run.horizon=6"}); },
              fails_with<InputError>("past the end of the history"));
  EXPECT_THAT([] { replayed("a,b\n1,2\n3,4\n3,1\n", {}); },
              fails_with<InputError>("with demand.column"));
  EXPECT_THAT([] { replayed(kFiveDays, {"demand.file=none.csv"}); },
              fails_with<InputError>("none.csv"));
}

const Changes kOwnPolicy{R"(policy={"type": "custom", "name": "own"})", "initial.on_hand=35",
                         "run.horizon=500"};

TEST(CustomPolicy, GivesThePathOfTheBuiltInOneThatItCopies) {
  const auto own =
      example_document("reorder-quantity", kOwnPolicy)
          .with_policy("own", [](const StockState& stock) {
            EXPECT_EQ(stock.position, stock.on_hand + stock.on_order - stock.backorders);
            return stock.position <= 20 ? 15 : 0;
          });
  EXPECT_DOUBLE_EQ(simulate(own.scenario()).metrics.at(Metric::kCost).mean,
                   simulate(store({"run.horizon=500"})).metrics.at(Metric::kCost).mean);
}

TEST(CustomPolicy, HasAMemoryOfItsOwnOnEachPath) {
  const ScenarioDocument base = example_document("reorder-quantity", kOwnPolicy);
  const auto once = base.with_policy(
      "own", [calls = 0](const StockState&) mutable { return ++calls == 1 ? 1 : 0; });
  EXPECT_DOUBLE_EQ(simulate(once.scenario()).metrics.at(Metric::kOrderRate).mean, 1 / 500.0);
  const auto negative = base.with_policy("own", [](const StockState&) { return -1; });
  EXPECT_THAT([&] { simulate(negative.scenario()); }, fails_with<InputError>("ordered -1"));
  EXPECT_THAT([&] { return base.scenario(); }, fails_with<InputError>("C++ or Python"));
}

// By Little's law, a base stock of 50 less the 10 x 2 units on order.
TEST(CustomDemand, DrivesTheSimulation) {
  const ScenarioDocument base = example_document(
      "reorder-quantity", {R"(demand={"type": "custom", "name": "pairs"})", base_stock(50)});
  const auto pairs = base.with_demand("pairs", [](std::uint64_t seed) -> DemandPath {
    return [random = std::mt19937_64(seed)]() mutable {
      return Arrival{std::uniform_real_distribution(0.0, 0.4)(random), 2};
    };
  });
  const Estimate stock = simulate(pairs.scenario()).metrics.at(Metric::kOnHand);
  EXPECT_NEAR(stock.mean, 30, 4 * stock.standard_error);
  const auto backwards = [](std::uint64_t) -> DemandPath { return [] { return Arrival{-1}; }; };
  EXPECT_THAT([&] { return base.with_demand("pairs", backwards); },
              fails_with<InputError>("a gap of -1"));
}

}  // namespace
}  // namespace stockproof::test
