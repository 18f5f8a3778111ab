#include "stockproof/validate.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>

#include "scenarios.hpp"

namespace stockproof::test {
namespace {

Finding finding_on(const Validation& validation, Metric metric) {
  return std::ranges::find(validation.comparisons, metric, &Comparison::metric)->finding;
}

TEST(Validate, AgreesAndSaysWhatItRuledOut) {
  const Validation validation = validate(store());
  EXPECT_EQ(validation.verdict, Verdict::kAgree);
  EXPECT_EQ(validation.comparisons.size(), validation.analysis.metrics.size());
  EXPECT_THAT(validation.ruled_out.value(), testing::AllOf(testing::Gt(0.001), testing::Lt(0.02)));
}

TEST(Validate, CatchesAPlantedErrorOfTwoPercent) {
  for (const Scenario& scenario : {store(), example("production-setup"), example("demand-sizes")}) {
    const Simulation simulation = validate(scenario).simulation;
    for (const Metric metric :
         {Metric::kCost, Metric::kOnHand, Metric::kOrderRate, Metric::kFillRate}) {
      for (const double factor : {0.98, 1.02}) {
        Analysis wrong = analyze(scenario);
        wrong.metrics[metric] *= factor;
        const Validation validation = compare(wrong, simulation);
        EXPECT_EQ(validation.verdict, Verdict::kDisagree) << name(metric);
        EXPECT_EQ(finding_on(validation, metric), Finding::kDisagree) << name(metric);
      }
    }
  }
}

TEST(Validate, CatchesASolverGivenTheWrongRate) {
  EXPECT_EQ(compare(analyze(store({"demand.rate=10.2"})), simulate(store())).verdict,
            Verdict::kDisagree);
}

TEST(Validate, DoesNotHoldAnUnseenRareEventAgainstTheSolver) {
  const Validation validation = validate(store({"policy.reorder_point=52"}));
  EXPECT_EQ(validation.simulation.metrics.at(Metric::kBackorders).mean, 0);
  EXPECT_EQ(finding_on(validation, Metric::kBackorders), Finding::kTooRare);
  EXPECT_EQ(validation.verdict, Verdict::kAgree);
}

TEST(Validate, IsInconclusiveWhenTheCostRestsOnAnUnseenEvent) {
  const Validation validation =
      validate(store({"policy.reorder_point=52", "costs.backorder=1e12"}));
  EXPECT_EQ(validation.verdict, Verdict::kInconclusive);
  EXPECT_THAT(validation.reason, testing::HasSubstr("too rare"));
}

TEST(Validate, DisagreesWhenACommonEventIsNeverSeenOrAnImpossibleOneIs) {
  Analysis wrong = analyze(store({"policy.reorder_point=52"}));
  wrong.metrics[Metric::kFillRate] = 0.95;
  EXPECT_EQ(compare(wrong, simulate(store({"policy.reorder_point=52"}))).verdict,
            Verdict::kDisagree);
  wrong = analyze(store());
  wrong.metrics[Metric::kBackorders] = 0;
  EXPECT_EQ(compare(wrong, simulate(store())).verdict, Verdict::kDisagree);
}

TEST(Validate, IsInconclusiveWithoutThePrecisionOrASteadyState) {
  for (const Changes& changes :
       {Changes{R"(run={"horizon": 20, "warmup": 50, "stagger": 10})"},
        Changes{R"(run={"precision": 1e-5, "max_events": 1e6})"},
        Changes{R"(run={"horizon": 200, "replications": 500})", "initial.on_hand=400"}}) {
    EXPECT_EQ(validate(store(changes)).verdict, Verdict::kInconclusive) << changes.front();
  }
}

TEST(Validate, NeverCallsAnApproximationRightOrWrong) {
  Analysis rough = analyze(store());
  rough.exact = false;
  rough.metrics[Metric::kCost] *= 1.1;
  EXPECT_EQ(compare(rough, simulate(store())).verdict, Verdict::kApproximate);
}

// The corners where the two sides' conventions could part.
TEST(Validate, AgreesWhereSupplyCanBeInstantOrSizesShareAFactor) {
  const std::string sizes = R"(demand.size={"type": "poisson", "mean": 3})";
  for (Changes changes : {
           Changes{"supply.lead_time=0", sizes, ss_policy(-6, 4)},
           Changes{"supply.lead_time=0", sizes, "policy.reorder_point=-4",
                   "policy.order_quantity=3"},
           Changes{sizes, "policy.reorder_point=60", "policy.order_quantity=2"},
           Changes{"demand.size=4", "policy.reorder_point=70", "policy.order_quantity=6",
                   "initial.on_hand=1"},
           Changes{ss_policy(-3, 2),
                   R"(supply={"production_time": {"type": "normal", "mean": 0, "sd": 0.1},
                              "setup_time": {"type": "poisson", "mean": 0.3}})"},
       }) {
    changes.insert(changes.end(), {"costs.shortage=3", "costs.unit=1", "run.precision=0.01"});
    const Validation validation = validate(store(changes));
    EXPECT_EQ(validation.verdict, Verdict::kAgree) << changes.front() << validation.reason;
  }
}

TEST(Validate, AgreesOnTheCornersOfModulatedAndRegularDemand) {
  const std::string on_off =
      R"(demand={"type": "mmpp", "rates": [0, 6], "generator": [[-1, 1], [2, -2]]})";
  const auto gaps = [](const std::string& json) {
    return R"(demand={"type": "renewal", "interarrival": )" + json + "}";
  };
  const auto delayed = [](int level, int batch) {
    return fmt::format(
        R"(policy={{"type": "QRT", "reorder_point": {}, "order_quantity": {}, "delay": 0.5}})",
        level, batch);
  };
  const std::string by_state =
      R"(policy={"type": "dynamic_sS", "reorder_point": [-4, -2], "order_up_to": [-1, 5]})";
  for (
      Changes changes : {
          Changes{on_off, by_state},
          Changes{on_off, by_state, "supply.lead_time=0"},
          Changes{gaps(R"({"type": "uniform", "min": 0.2, "max": 1})"), delayed(-3, 8)},
          Changes{gaps(R"({"type": "gamma", "shape": 0.4, "mean": 1})"), delayed(2, 1)},
          Changes{gaps(R"({"type": "erlang", "shape": 3, "mean": 1})"), delayed(-1, 3),
                  "supply.lead_time=0"},
          Changes{gaps(R"({"type": "normal", "mean": 0.5, "sd": 1})"), delayed(2, 2)},
          Changes{
              gaps(
                  R"({"type": "discrete", "values": [0, 0.5, 1], "probabilities": [0.2, 0.4, 0.4]})"),
              delayed(2, 2)},
          Changes{gaps(R"({"type": "mixture", "components": [{"weight": 0.8, "distribution": 0.5},
                           {"weight": 0.2, "distribution": {"type": "exponential", "mean": 1}}]})"),
                  delayed(3, 2)},
          Changes{gaps("0.1"), delayed(20, 7)},
          Changes{"demand.rate=1", delayed(1, 2)},
      }) {
    changes.insert(changes.end(), {"costs.shortage=3", "run.precision=0.02"});
    const Validation validation = validate(store(changes));
    EXPECT_EQ(validation.verdict, Verdict::kAgree) << changes.front() << validation.reason;
  }
}

// Of 1,000 honest 95% intervals, 930 to 970 hold the truth in all but 3 cases in 1,000.
TEST(ManySeeds, IntervalsCoverTheExactValuesAndFalseAlarmsAreRare) {
  Scenario scenario = store();
  const Analysis exact = analyze(scenario);
  Metrics<int> covered;
  int alarms = 0;
  for (scenario.run.seed = 1; scenario.run.seed <= 1000; ++scenario.run.seed) {
    const Validation validation = compare(exact, simulate(scenario));
    alarms += validation.verdict == Verdict::kAgree ? 0 : 1;
    for (const Comparison& row : validation.comparisons) {
      covered[row.metric] +=
          std::abs(row.simulated.mean - row.analytic) <= row.simulated.half_width ? 1 : 0;
    }
  }
  for (const Metric metric : {Metric::kCost, Metric::kBackorders, Metric::kFillRate}) {
    EXPECT_THAT(covered[metric], testing::AllOf(testing::Ge(930), testing::Le(970)))
        << name(metric);
  }
  EXPECT_LE(alarms, 5);  // at a rate of 0.1%, more than 5 has a chance of 6e-4
}

}  // namespace
}  // namespace stockproof::test
