// The simulator's ways of saving time must change nothing.

#include <fmt/format.h>

#include <map>
#include <utility>

#include "scenarios.hpp"
#include "stockproof/detail/simulator.hpp"
#include "stockproof/trace.hpp"

namespace stockproof::test {
namespace {

const std::vector<std::pair<std::string, Changes>> kShortcutCases{
    {"reorder-quantity", {}},
    {"reorder-quantity", {"supply.lead_time=0", "policy.reorder_point=-3"}},
    {"demand-sizes", {}},
    {"lost-sales", {}},
    {"production", {}},
    {"production", {"supply.production_time=4"}},
    {"production-setup", {}},
    {"mmpp", {}},
    {"map", {}},
    {"order-delay", {}},
    {"order-delay-weibull", {}},
    {"decay", {}},
    {"fixed-life", {}},
    {"periodic", {}},
    {"weekly-review", {}},
    {"serial", {}},
    {"network", {}},
    {"two-echelon", {"nodes.retailer.count=300", "nodes.supplier.policy.reorder_point=150"}},
    {"two-echelon", {"nodes.retailer.shelf_life=3", "nodes.retailer.shortage=lost"}},
    {"two-echelon", {R"(nodes.retailer.supply.lead_time={"type": "normal", "mean": 1, "sd": 1})"}},
};

std::vector<double> totals_of(const detail::Simulator& simulator, std::uint64_t replication,
                              double horizon, std::uint64_t slice) {
  const auto path = simulator.start(1, replication);
  std::vector<double> totals(simulator.model().total_count);
  while (path->advance(horizon, slice) >= slice) path->take_totals(totals);
  path->take_totals(totals);
  return totals;
}

// A traced path takes every event singly, in order, through the code for all parts.
TEST(Shortcuts, GiveTheTotalsOfATracedPathWhereverItIsCut) {
  for (const auto& [name, changes] : kShortcutCases) {
    Scenario scenario = example(name, changes);
    const detail::Simulator simulator(scenario);
    const double horizon = 2e4 / simulator.model().event_rate;
    scenario.run = {.horizon = horizon};
    std::map<std::pair<std::string_view, std::int64_t>, TraceRow> last;
    double area = 0;
    double orders = 0;
    trace(scenario, 10'000'000, [&](const TraceRow& row) {
      const TraceRow before = std::exchange(last[{row.node, row.copy}], row);
      area += static_cast<double>(row.on_hand - before.on_hand) * (horizon - row.time);
      orders += row.event == "order" || row.event == "machine_start" ? 1 : 0;
    });
    for (const std::uint64_t slice : {97, 10'000'000}) {
      const std::vector<double> totals = totals_of(simulator, 0, horizon, slice);
      EXPECT_THAT(totals[simulator.measure(Metric::kOnHand).numerator], relatively_near(area, 1e-9))
          << name;
      EXPECT_EQ(totals[simulator.measure(Metric::kOrderRate).numerator], orders) << name;
    }
  }
}

// Plain parts are the likeliest, as they have the most shortcuts. Whole times make many ties.
std::string any_node(Dice& dice, const std::string& id, const std::string& from, bool is_leaf) {
  const auto seldom = [&](const std::vector<std::string>& options) {
    return dice.between(0, 4) == 0 ? dice.pick(options) : "";
  };
  const bool in_periods = dice.between(0, 3) == 0;
  const std::string size = seldom({R"(, "size": {"type": "geometric", "mean": 1})"});
  const std::string demand =
      in_periods
          ? R"({"type": "per_period", "quantity": {"type": "poisson", "mean": 1}})"
          : dice.pick({R"({"type": "poisson", "rate": 1)", R"({"type": "poisson", "rate": 2)",
                       R"({"type": "renewal", "interarrival": {"type": "poisson", "mean": 1})",
                       R"({"type": "mmpp", "rates": [0, 2], "generator": [[-1, 1], [1, -1]])"}) +
                size + "}";
  const std::string review = seldom({R"(, "review_period": 1)", R"(, "review_period": 3)"});
  const bool delays = review.empty() && !in_periods && dice.between(0, 2) == 0;
  const std::string policy = fmt::format(
      R"({{"type": "{}", "reorder_point": {}, "order_quantity": {}{}}})", delays ? "QRT" : "rQ",
      dice.between(0, 4), dice.pick({"1", "3", "8", "90"}), delays ? R"(, "delay": 1)" : review);
  std::string supply =
      R"("lead_time": )" + dice.pick({"0", "0.3", "1", "1", "2", "2", "7.5",
                                      R"({"type": "uniform", "min": 0.1, "max": 9})"});
  if (!from.empty()) supply += fmt::format(R"(, "from": "{}")", from);
  const bool has_machine = from.empty() && dice.between(0, 7) == 0;
  if (has_machine) supply = R"("production_time": 0.01)";
  if (dice.between(0, 9) == 0) supply += R"(, "outages": {"uptime": 7, "downtime": 2})";
  std::string more = has_machine ? "" : seldom({R"(, "initial": {"pipeline": [0, 2, 0, 1]})"});
  more += seldom({R"(, "shelf_life": 2)", R"(, "shelf_life": 9)",
                  R"(, "shelf_life": 3, "issue": "lifo")",
                  R"(, "shelf_life": {"type": "exponential", "mean": 5})"});
  if (is_leaf || dice.between(0, 4) == 0)
    more += R"(, "demand": )" + demand + seldom({R"(, "shortage": "lost")"});
  if (is_leaf && !from.empty()) more += fmt::format(R"(, "count": {})", dice.between(1, 3));
  return fmt::format(R"({{"id": "{}", "supply": {{{}}}, "policy": {}{}}})", id, supply, policy,
                     more);
}

std::string any_tree(Dice& dice) {
  const int levels = dice.between(1, 3);
  std::string nodes = any_node(dice, "top", "", levels == 1);
  if (levels > 1) nodes += "," + any_node(dice, "middle", "top", levels == 2);
  if (levels > 2) nodes += "," + any_node(dice, "bottom", "middle", true);
  if (levels > 1) nodes += "," + any_node(dice, "side", "top", true);
  return R"({"nodes": [)" + nodes + "]}";
}

TEST(Shortcuts, ChangeNoTotalAndSkipNoEventInRandomTrees) {
  Dice dice(10);
  const TraceSink ignore = [](const TraceRow& /*row*/) {};
  for (int trial = 0; trial < 600; ++trial) {
    const std::string text = any_tree(dice);
    SCOPED_TRACE(text);
    const Scenario scenario = parse_scenario(text);
    const detail::Simulator simulator(scenario);
    std::optional<detail::Shock> shock;
    if (trial % 5 == 0) shock = {static_cast<detail::ShockKind>(trial % 3), 60, 10, 0.5};
    const auto quick = simulator.start(1, trial, shock);
    const auto traced = simulator.start(1, trial, shock, &ignore);
    for (const double until : {50.0, 120.5, 250.0}) {
      std::vector<double> totals(simulator.model().total_count);
      std::vector<double> expected(totals.size());
      const std::uint64_t slice = dice.between(1, 300);
      std::uint64_t events = 0;
      for (std::uint64_t handled = slice; handled >= slice; events += handled)
        handled = quick->advance(until, slice);
      ASSERT_EQ(events, traced->advance(until, UINT64_MAX));
      quick->take_totals(totals);
      traced->take_totals(expected);
      ASSERT_THAT(totals, testing::Pointwise(testing::DoubleNear(1e-8), expected));
    }
  }
}

// On short paths, where counting by time and not by whole gaps would show.
TEST(ControlVariates, FullLengthHaveAMeanOfZero) {
  constexpr int kPaths = 2000;
  for (const auto& [name, changes] : kShortcutCases) {
    const Scenario scenario = example(name, changes);
    const detail::Simulator simulator(scenario);
    if (scenario.nodes.back().count > 100) continue;
    std::map<std::size_t, std::pair<double, double>> sums;
    for (int path = 0; path < kPaths; ++path) {
      const std::vector<double> totals =
          totals_of(simulator, path, 50 / simulator.model().event_rate, 1000);
      for (const std::size_t control : simulator.model().controls) {
        sums[control].first += totals[control];
        sums[control].second += totals[control] * totals[control];
      }
    }
    for (const auto& [control, sum] : sums)
      EXPECT_LE(std::abs(sum.first), 4 * std::sqrt(sum.second)) << name;
  }
}

// Lee and Srinivasan's Table 1 gives 18.4672.
TEST(ControlVariates, FullLengthNarrowTheIntervalAroundTheSameValue) {
  const auto cost = [](const std::string& wanted) {
    return simulate(
               example("production", {"run.horizon=2e5", "run.warmup=1e4", "run.replications=128",
                                      "run.control_variates=" + wanted}))
        .metrics.at(Metric::kCost);
  };
  const Estimate controlled = cost("true");
  EXPECT_LT(controlled.half_width, 0.9 * cost("false").half_width);
  EXPECT_NEAR(controlled.mean, 18.4672, 4 * controlled.standard_error);
}

}  // namespace
}  // namespace stockproof::test
