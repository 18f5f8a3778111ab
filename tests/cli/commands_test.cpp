#include <fmt/format.h>
#include <gmock/gmock.h>

#include <string>
#include <tuple>
#include <vector>

#include "program.hpp"

namespace stockproof::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

const std::string kStore = " examples/reorder-quantity.json ";

// 18.4672 is in Lee and Srinivasan's Table 1.
TEST_F(Program, ValidatesThePapersFirstExampleSideBySide) {
  const Finished done =
      run("stockproof validate examples/production.json --set run.precision=0.03");
  EXPECT_EQ(done.status, 0);
  EXPECT_THAT(done.out,
              AllOf(testing::ContainsRegex("cost +18\\.4672 +1[789]\\.[0-9]+ +0\\.[0-9]+  agree"),
                    HasSubstr("Verdict: agree")));
  EXPECT_THAT(done.err, Not(HasSubstr("\x1b")));
}

TEST_F(Program, PrintsTheDocumentedJsonKeys) {
  const std::vector<std::pair<std::string, std::vector<std::string>>> commands{
      {"analyze --distribution",
       {"/solver", "/exact", "/metrics/cost", "/nodes/stock/metrics/fill_rate",
        "/details/mean_wait", "/distribution/lowest", "/distribution/probabilities/0", "/notes",
        "/version"}},
      {"simulate",
       {"/metrics/cost/mean", "/nodes/stock/metrics/waste_rate/half_width", "/events", "/run/seed",
        "/run/horizon", "/run/warmup", "/run/replications", "/status", "/partial", "/settled"}},
      {"validate",
       {"/verdict", "/reason", "/ruled_out", "/comparisons/0/metric", "/comparisons/0/analytic",
        "/comparisons/0/simulated/mean", "/comparisons/0/finding", "/simulation/run"}},
      {"optimize",
       {"/policy/type", "/policy/reorder_point", "/nodes/stock/policy", "/metrics/cost",
        "/optimality", "/current_cost", "/saving", "/table/0/policy"}},
  };
  for (const auto& [command, keys] : commands) {
    const nlohmann::json output = run(fmt::format("stockproof {}{}--json", command, kStore)).json();
    for (const std::string& key : keys) {
      EXPECT_TRUE(output.contains(nlohmann::json::json_pointer(key))) << command << key;
    }
  }
}

TEST_F(Program, PrintsTheSameBytesOnAnyNumberOfThreads) {
  const std::string command = "stockproof simulate --json" + kStore;
  EXPECT_EQ(run(command + "--threads 1").out, run(command + "--threads 7").out);
  EXPECT_NE(run(command).out, run(command + "--seed 2").out);
}

TEST_F(Program, TakesItsOwnOutputBackAsInput) {
  const nlohmann::json best =
      run("stockproof optimize --json --fix order_quantity" + kStore).json();
  EXPECT_EQ(best["policy"]["order_quantity"], 15);
  const Finished again =
      run("stockproof analyze --set 'policy=" + best["policy"].dump() + "' - --json <" + kStore);
  EXPECT_EQ(again.json()["metrics"], best["metrics"]);

  const nlohmann::json first = run("stockproof simulate --json" + kStore).json();
  const Finished second =
      run("stockproof simulate --json --set 'run=" + first["run"].dump() + "'" + kStore);
  EXPECT_EQ(second.json()["metrics"], first["metrics"]);
}

TEST_F(Program, SavesAnOptimalPolicyThatCanBeCostedAgain) {
  const std::string command =
      R"(stockproof optimize examples/fixed-life.json --json --save best.json --set 'policy={"type": "optimal"}')";
  const nlohmann::json best = run(command).json();
  EXPECT_EQ(run("stockproof analyze best.json --json").json()["metrics"], best["metrics"]);
  EXPECT_EQ(run("stockproof simulate best.json").status, 0);
  const std::string saved = read("best.json");
  EXPECT_THAT(run(command + " --set costs.waste=1").err, HasSubstr("best.json exists"));
  EXPECT_EQ(read("best.json"), saved);
  EXPECT_EQ(run(command + " --set costs.waste=1 --force").status, 0);
  EXPECT_NE(read("best.json"), saved);
}

// 11 is from an independent calculation, and 304.05 is Snyder and Shen's example.
TEST_F(Program, AnswersNextOrderAndFormula) {
  const nlohmann::json order = run("stockproof next-order examples/next-order.json --json").json();
  EXPECT_EQ(order["quantity"], 11);
  EXPECT_EQ(order["quantities"][11]["expected_cost"], order["expected_cost"]);
  EXPECT_THAT(run("stockproof next-order examples/next-order.json").out, HasSubstr("Order 11,"));
  EXPECT_THAT(run("stockproof formula eoq demand=1300 order=8 holding=0.225").out,
              HasSubstr("304.047"));
  EXPECT_THAT(run("stockproof formula").out,
              AllOf(HasSubstr("newsvendor"), HasSubstr("production_rate")));
  EXPECT_EQ(run("stockproof formula eoq demand=1").status, 2);
}

TEST_F(Program, ExitsWithTheStatusAndMessageOfEachFailure) {
  const std::vector<std::tuple<std::string, int, std::string>> cases{
      {"simulate --set demand.rate=-1" + kStore, 2,
       "examples/reorder-quantity.json: demand.rate: must"},
      {"simulate missing.json", 2, "missing.json: cannot be opened"},
      {"simulate examples", 2, "examples: cannot be read"},
      {"simulate - </dev/zero", 2, "standard input: is larger than the limit"},
      {"simulat" + kStore, 2, "did you mean \"simulate\""},
      {"simulate --jsn" + kStore, 2, "did you mean \"--json\""},
      {"simulate --threads 0" + kStore, 2, "--threads"},
      {"analyze --set policy.pallets=5" + kStore, 2, "\"pallets\". Accepted"},
      {R"-(analyze --set "name=$(printf '\365\200\200\200')")-" + kStore, 2, "not valid UTF-8"},
      {"simulate --seed x" + kStore, 2, "run.seed"},
      {"simulate --trace no/folder.csv" + kStore, 2, "cannot write no/folder.csv"},
      {"optimize --method best" + kStore, 2, "--method"},
      {"", 2, "Usage"},
      {"analyze examples/lost-sales.json", 3, "no solver applies"},
      {"validate --set run.horizon=10" + kStore, 3, "events in"},
      {"simulate --set run.precision=1e-6 --set run.max_events=1e6" + kStore, 3, "events in"},
      {"analyze" + kStore + ">/dev/full", 3, "could not be written"},
  };
  for (const auto& [arguments, status, message] : cases) {
    const Finished done = run("stockproof " + arguments);
    EXPECT_EQ(done.status, status) << arguments;
    EXPECT_THAT(done.err, HasSubstr(message)) << arguments;
  }
}

TEST_F(Program, ReadsItsNumbersInDecimal) {
  EXPECT_EQ(
      run("stockproof simulate --threads 08 --trace t.csv --trace-events 010" + kStore +
          "&& stockproof simulate --trace u.csv --trace-events 10" + kStore + "&& cmp t.csv u.csv")
          .status,
      0);
}

TEST_F(Program, KeepsAReportInUtf8WhateverTheFileIsCalled) {
  write("caf\xe9.csv", "sold\n1\n0\n3\n2\n");
  EXPECT_EQ(run("stockproof fit caf?.csv --report r.html --out f.csv && iconv -f UTF-8 -t UTF-16 "
                "r.html f.csv")
                .status,
            0);
  EXPECT_THAT(read("r.html"), HasSubstr("caf\\xe9.csv"));
}

TEST_F(Program, PrintsNoNanWhenNothingHappens) {
  const Finished done = run("stockproof simulate --set run.horizon=1e-9" + kStore);
  EXPECT_EQ(done.status, 0);
  EXPECT_THAT(done.out, AllOf(HasSubstr("n/a"), Not(HasSubstr("nan")), Not(HasSubstr("inf"))));
}

TEST_F(Program, WritesATraceInWhichTextStaysText) {
  EXPECT_EQ(run("stockproof simulate --trace t.csv --trace-events 5 --set 'id=+A1,\"b\"'" + kStore)
                .status,
            0);
  EXPECT_THAT(read("t.csv"),
              StartsWith("time,node,copy,event,quantity,on_hand,backorders,on_order,position\n"
                         "0,\"'+A1,\"\"b\"\"\",0,start,0,35,0,0,35\n"));
  EXPECT_THAT(read("t.csv"), testing::EndsWith(",demand,1,31,0,0,31\n"));
}

TEST_F(Program, NeverWritesATraceOverItsScenario) {
  const std::string before = read("examples/production.json");
  EXPECT_EQ(
      run("stockproof simulate examples/production.json --trace ./examples/production.json").status,
      2);
  EXPECT_EQ(read("examples/production.json"), before);
}

// `script` lends the program a terminal, and types Ctrl-C into it once progress has appeared.
TEST_F(Program, ShowsProgressOnATerminalAndPartialResultsOnCtrlC) {
  const Finished done =
      run("{ for i in $(seq 600); do grep -qs 'of the plan' screen && break; sleep 0.1; done; "
          "printf '\\003'; } |"
          " script -qefc 'exec env --default-signal=INT stockproof simulate --json --set "
          "run.precision=1e-6 --set "
          "run.max_events=1e12" +
          kStore + ">result.json' screen");
  EXPECT_EQ(done.status, 3);
  EXPECT_THAT(read("screen"), HasSubstr("million events"));
  const nlohmann::json result = nlohmann::json::parse(read("result.json"));
  EXPECT_EQ(result["partial"], true);
  const double exact = run("stockproof analyze --json" + kStore).json()["metrics"]["cost"];
  const nlohmann::json& cost = result["metrics"]["cost"];
  EXPECT_NEAR(cost["mean"].get<double>(), exact, 5 * cost["half_width"].get<double>());
}

}  // namespace
}  // namespace stockproof::test
