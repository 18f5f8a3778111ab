#include "stockproof/sweep.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <regex>

#include "exact.hpp"
#include "scratch.hpp"
#include "stockproof/simulate.hpp"

namespace stockproof::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

struct Swept {
  SweepSummary summary;
  std::vector<Row> rows;

  [[nodiscard]] std::vector<std::string> texts(const std::string& column) const {
    std::vector<std::string> all;
    all.reserve(rows.size());
    for (const Row& row : rows) all.push_back(detail::text_of(summary.cell(row, column)));
    return all;
  }
  [[nodiscard]] double number(std::size_t row, const std::string& column) const {
    return std::get<double>(summary.cell(rows.at(row), column));
  }
};

Swept swept(const Changes& changes, const SweepOptions& options = {Task::kAnalyze},
            const std::string& name = "reorder-quantity") {
  Swept result;
  result.summary =
      sweep(example_document(name, changes), options,
            [&](const Row& row, const SweepSummary& /*so_far*/) { result.rows.push_back(row); });
  return result;
}

TEST(Sweep, RunsListsAndRangesWithTheLastAxisFastest) {
  const Swept result = swept(
      {R"(sweep={"demand.rate": [5, 10], "supply.lead_time": {"from": 0.1, "to": 0.3, "step": 0.1}})"});
  EXPECT_THAT(result.texts("demand.rate"), ElementsAre("5", "5", "5", "10", "10", "10"));
  EXPECT_THAT(result.texts("supply.lead_time"),
              ElementsAre("0.1", "0.2", "0.3", "0.1", "0.2", "0.3"));
  EXPECT_EQ(result.number(2, "cost"), cost_of(store({"demand.rate=5", "supply.lead_time=0.3"})));
  EXPECT_THAT(
      swept({R"(sweep={"demand.rate": {"from": 1, "to": 100, "count": 3, "scale": "log"}})"})
          .texts("demand.rate"),
      ElementsAre("1", "10", "100"));
  EXPECT_THAT(
      swept({R"(sweep={"costs.order, costs.holding": [[1, 2], [3, 4]]})"}).texts("costs.holding"),
      ElementsAre("2", "4"));
}

TEST(Sweep, GivesEachCaseTheFiguresOfItsOwnRun) {
  const Swept result =
      swept({"run.horizon=50", R"(sweep={"run.seed": [3, 4]})"}, {Task::kSimulate});
  const Estimate cost = simulate(store({"run.horizon=50", "run.seed=4"})).metrics.at(Metric::kCost);
  EXPECT_EQ(result.number(1, "cost"), cost.mean);
  EXPECT_EQ(result.number(1, "cost_half_width"), cost.half_width);
}

TEST(Sweep, ReportsABadCaseInItsRowAndGoesOn) {
  const Scratch scratch;
  const auto table = scratch.write(
      "t.csv", "Part;Demand.Rate;shortage\n007;-1;\n=A1;2,5;\nc;;\nd;3;lost\ne;1;lost;x\n");
  const Swept result =
      swept({}, {.task = Task::kAnalyze, .cases = table, .out = scratch.path("r.csv")});
  EXPECT_THAT(result.texts("status"),
              ElementsAre("bad_input", "ok", "ok", "no_answer", "bad_input"));
  EXPECT_THAT(result.texts("message")[0], HasSubstr("demand.rate: must be a positive number"));
  EXPECT_EQ(result.number(1, "cost"), cost_of(store({"demand.rate=2.5"})));
  EXPECT_EQ(result.number(2, "cost"), cost_of(store()));  // a blank leaves the scenario's value
  EXPECT_THAT(scratch.read("r.csv"),
              testing::AllOf(HasSubstr("\n1,007,-1,"), HasSubstr("\n2,\"'=A1\",2.5,")));
}

TEST(Sweep, RefusesASlipThatWouldSpoilEveryCase) {
  const Scratch scratch;
  const auto with_table = [&](const std::string& text) {
    swept({}, {Task::kAnalyze, scratch.write("t.csv", text)});
  };
  EXPECT_THAT([] { swept({R"(sweep={"demand.rat": [1, 2]})"}); },
              fails_with<InputError>("did you mean \"rate\""));
  EXPECT_THAT([] { swept({R"(sweep={"demand.rate": {"from": 3, "to": 1}})"}); },
              fails_with<InputError>("do not lead"));
  EXPECT_THAT([] { swept({}); }, fails_with<InputError>("sweep: is missing"));
  EXPECT_THAT([&] { with_table("demand.rate,lead_time\n1,2\n"); },
              fails_with<InputError>("did you mean \"supply.lead_time\""));
  EXPECT_THAT([&] { with_table("demand.rate,cost.order\n1,2\n"); },
              fails_with<InputError>("did you mean \"costs.order\""));
}

// Equation 3.21's error is a multiple of -1 - s, so it is right at s = -1 and nowhere else.
TEST(Sweep, ShowsWhereAFormulaFails) {
  const Swept result = swept(
      {"run.precision=0.05"},
      {Task::kValidate, STOCKPROOF_SOURCE_DIR "/examples/experiments/thesis-equation-3-21.csv"},
      "decay");
  EXPECT_EQ(result.summary.verdicts.at("agree"), 3);
  for (const auto& [value, count] : result.summary.patterns.at(1).by_value)
    EXPECT_EQ(count.failures, value == Cell(-1.0) ? 0 : 3);
  EXPECT_EQ(result.summary.worst_failures.front()[2], Cell(-8.0));
}

// Erlang's loss formula gives 15/19 for every seed; only simulation can check it here.
// The cap never binds, but it leaves the claims to the simulation.
TEST(Sweep, SharesOneBudgetOfFalseAlarmsAmongItsCases) {
  const auto tolerated_errors = [](int cases) {
    const Changes changes{
        "demand.rate=1",
        "shortage=lost",
        base_stock(3),
        "policy.max_order=1",
        "run.horizon=100",
        "run.warmup=20",
        "run.precision=0.2",
        fmt::format(
            R"(sweep={{"claims.fill_rate": {{"from": 0.7900001, "to": 0.85, "count": {}}}}})",
            cases)};
    return swept(changes, {Task::kValidate}).summary.patterns.at(0).least_failing.value();
  };
  EXPECT_GT(tolerated_errors(600), tolerated_errors(40));
  const Swept right =
      swept({"demand.rate=1", "shortage=lost", base_stock(3), "policy.max_order=1",
             "run.horizon=100", "run.warmup=20", "run.precision=0.2", "claims.fill_rate=0.789474",
             R"(sweep={"run.seed": {"from": 1, "to": 300}})"},
            {Task::kValidate});
  EXPECT_FALSE(right.summary.verdicts.contains("disagree"));
}

// Moinzadeh and Zhou print a largest saving of 48.0%.
TEST(Sweep, FullLengthRunsTheOrderDelayStudy) {
  const Swept result = swept(
      {}, {.task = Task::kOptimize, .search = {{{"order_quantity"}}}, .details = {"delay_saving"}},
      "experiments/order-delay-study");
  EXPECT_EQ(result.summary.statuses.at("ok"), 240);
  EXPECT_NEAR(result.summary.ranges.at("details.delay_saving").most, 0.480, 5e-4);
}

TEST(SweepResults, ResumeFromAnyCutToTheSameBytes) {
  const Scratch scratch;
  const auto table = scratch.write("t.csv", "note,demand.rate\n\"two\nlines\",1\nb,-2\nc,3\n");
  for (const std::string name : {"r.csv", "r.jsonl"}) {
    SweepOptions options{.task = Task::kAnalyze, .cases = table, .out = scratch.path(name)};
    const Swept whole = swept({}, options);
    const std::string bytes = scratch.read(name);
    options.resume = true;
    for (std::size_t cut = 0; cut <= bytes.size(); cut += cut + 7 > bytes.size() ? 1 : 7) {
      scratch.write(name, bytes.substr(0, cut));
      EXPECT_EQ(swept({}, options).rows, whole.rows) << cut;
      ASSERT_EQ(scratch.read(name), bytes) << cut;
    }
  }
}

TEST(SweepResults, AreNeverLostToAnotherExperiment) {
  const Scratch scratch;
  const std::string grid = R"(sweep={"demand.rate": [1, 2, 3]})";
  SweepOptions options{.task = Task::kAnalyze, .out = scratch.path("r.csv")};
  swept({grid}, options);
  const std::string bytes = scratch.read("r.csv");
  EXPECT_THAT([&] { swept({grid}, options); }, fails_with<InputError>("add --resume"));
  options.resume = true;
  EXPECT_THAT(
      [&] {
        swept({grid, "costs.order=51"}, options);
      },
      fails_with<InputError>("another experiment"));
  EXPECT_EQ(scratch.read("r.csv"), bytes);
  scratch.write("r.csv", bytes.substr(0, bytes.find("\n2,")) + bytes.substr(bytes.find("\n3,")));
  EXPECT_THAT([&] { swept({grid}, options); }, fails_with<InputError>("row 2 is not case 2"));
  scratch.write("r.csv", "my own notes");
  EXPECT_THAT([&] { swept({grid}, options); }, fails_with<InputError>("another experiment"));
  EXPECT_EQ(scratch.read("r.csv"), "my own notes");
}

TEST(SweepResults, ResumeOnlyIfTheirRowsHistoriesAreUnchanged) {
  const Scratch scratch;
  const auto write_sales = [&](int b, int c) {
    scratch.write("sales.csv",
                  fmt::format("day,a,b,c\n2024-01-01,3,{},{}\n2024-01-02,4,1,2\n", b, c));
  };
  const auto scenario = scratch.write("s.json", R"({
      "demand": {"type": "trace", "file": "sales.csv"}, "supply": {"lead_time": 1},
      "policy": {"type": "base_stock", "order_up_to": 5}, "costs": {"holding": 1},
      "sweep": {"demand.column": ["a", "b", "c"]}})");
  for (const std::string name : {"r.csv", "r.jsonl"}) {
    const auto resume = [&] {
      return sweep(ScenarioDocument::load(scenario), {.out = scratch.path(name), .resume = true});
    };
    write_sales(2, 2);
    EXPECT_EQ(resume().statuses.at("ok"), 3);
    const std::string whole = scratch.read(name);
    const std::string two_rows = whole.substr(0, whole.rfind('\n', whole.size() - 2) + 1);
    scratch.write(name, two_rows);
    write_sales(9, 2);
    EXPECT_THAT(resume, fails_with<InputError>("case 2, whose demand history has changed"));
    EXPECT_EQ(scratch.read(name), two_rows);
    write_sales(2, 9);
    EXPECT_EQ(resume().resumed, 2);

    // Earlier releases wrote no such column.
    const std::regex column(R"(,"?history_fingerprint[":\w]*|,h[0-9a-f]{16})");
    scratch.write(name, std::regex_replace(two_rows, column, ""));
    ASSERT_THAT(scratch.read(name), testing::Not(HasSubstr("fingerprint")));
    EXPECT_EQ(resume().resumed, 2);
    EXPECT_EQ(resume().resumed, 3);
  }
}

TEST(Sweep, KeepsLabelsAndBlankCasesButNoTotals) {
  const Scratch scratch;
  const auto table =
      scratch.write("t.csv", "```\nregion,demand.rate\nNA,5\n,\nEU,NA\nTotal,5\n```\n");
  const Swept result = swept({}, {.task = Task::kAnalyze, .cases = table});
  EXPECT_THAT(result.texts("region"), ElementsAre("NA", "", "EU"));
  EXPECT_EQ(result.number(1, "cost"), cost_of(store()));
  EXPECT_EQ(result.number(2, "cost"), cost_of(store()));
  EXPECT_THAT(result.summary.notes, testing::Contains("Left out: 1 row of totals."));
}

// Version 0.4.0 wrote these rows. It blanked the label NA, and made a case of the total.
TEST(SweepResults, OfFormat1ResumeOnlyWhileTheirCasesAreTheSame) {
  const Scratch scratch;
  const std::string folder = STOCKPROOF_SOURCE_DIR "/tests/experiments/format-1/";
  const auto resume = [&](const std::string& name) {
    std::filesystem::copy(folder + name, scratch.path(name));
    return swept({}, {.task = Task::kAnalyze,
                      .cases = folder + "totals.csv",
                      .out = scratch.path(name),
                      .resume = true});
  };
  EXPECT_THAT(resume("before-total.csv").texts("demand.rate"), ElementsAre("5", "6", "7", "8"));
  EXPECT_THAT([&] { resume("past-total.csv"); }, fails_with<InputError>("other inputs for case 3"));
}

TEST(SweepResults, OfFormat1StillResume) {
  const Scratch scratch;
  const std::string folder = STOCKPROOF_SOURCE_DIR "/tests/experiments/format-1/";
  for (const std::string name : {"unfinished.csv", "unfinished.jsonl"}) {
    std::filesystem::copy(folder + name, scratch.path(name));
    const std::string before = scratch.read(name);
    const SweepSummary summary =
        sweep(ScenarioDocument::load(folder + "experiment.json"), {.task = Task::kAnalyze,
                                                                   .cases = folder + "cases.csv",
                                                                   .out = scratch.path(name),
                                                                   .resume = true});
    EXPECT_EQ(summary.resumed, 3);
    EXPECT_EQ(summary.statuses.at("ok"), 4);
    EXPECT_THAT(scratch.read(name), testing::StartsWith(before));
  }
}

// An earlier version wrote these rows, when neither of their labels meant anything to it.
TEST(SweepResults, OfFormat1KeepTheirColumnsInStepWhereLabelsHaveNewMeanings) {
  const Scratch scratch;
  const std::string folder = STOCKPROOF_SOURCE_DIR "/tests/experiments/format-1/";
  const auto resume = [&](const std::string& name) {
    return swept({}, {.task = Task::kAnalyze,
                      .cases = folder + "service-cases.csv",
                      .out = scratch.path(name),
                      .resume = true});
  };
  for (const auto& [name, second_row] :
       {std::pair{"service.csv", "\n2,silver,0.9,6,ok,"},
        {"service.jsonl",
         R"({"case":2,"service":"silver","cycle_service":"0.9","demand.rate":6,)"}}) {
    std::filesystem::copy(folder + name, scratch.path(name));
    EXPECT_THAT(resume(name).texts("#cycle_service"), ElementsAre("0.99", "0.9"));
    EXPECT_THAT(scratch.read(name), HasSubstr(second_row));
    const Swept again = resume(name);
    EXPECT_EQ(again.summary.resumed, 2);
    EXPECT_EQ(again.number(1, "cost"), cost_of(store({"demand.rate=6"})));
  }
  const std::string rows = scratch.read("service.csv");
  scratch.write("heading.csv", rows.substr(0, rows.find('\n') + 5));
  EXPECT_EQ(resume("heading.csv").summary.statuses.at("ok"), 2);
}

}  // namespace
}  // namespace stockproof::test
