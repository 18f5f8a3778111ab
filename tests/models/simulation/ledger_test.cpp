// Replays the trace of random scenarios in a ledger of its own, to see that every unit is accounted
// for and that the policy did what its rule says.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "scenarios.hpp"
#include "stockproof/simulate.hpp"
#include "stockproof/trace.hpp"

namespace stockproof::test {
namespace {

constexpr double kLedgerHorizon = 200;

Changes random_node(Dice& dice) {
  const bool lost = dice.between(0, 2) == 0;
  const int low = dice.between(lost ? 0 : -6, 8);
  const int width = dice.between(1, 9);
  const std::string time = dice.pick({"0", "0.2", R"({"type": "exponential", "mean": 0.2})",
                                      R"({"type": "normal", "mean": 0.1, "sd": 0.2})"});
  return {
      "demand.rate=1",
      "demand.size=" + dice.pick({"1", "3", R"({"type": "geometric", "mean": 2})"}),
      dice.pick({fmt::format(R"(supply={{"lead_time": {}}})", time),
                 R"(supply={"lead_time": {"type": "poisson", "mean": 3}})",
                 fmt::format(R"(supply={{"production_time": {}, "setup_time": {}}})", time,
                             dice.pick({"0", "1.5", R"({"type": "poisson", "mean": 1})"}))}),
      dice.pick(
          {ss_policy(low, low + width), base_stock(low + 1),
           fmt::format(R"(policy={{"type": "rQ", "reorder_point": {}, "order_quantity": {}}})", low,
                       width)}),
      lost ? "shortage=lost" : "shortage=backorder",
      fmt::format("initial.on_hand={}", dice.between(lost ? 0 : -20, 20)),
      fmt::format(R"(run={{"horizon": {}, "replications": 1, "seed": {}}})", kLedgerHorizon,
                  dice.between(1, 1000)),
  };
}

class Ledger {
 public:
  explicit Ledger(const Node& node)
      : node_(node),
        net_(node.initial.on_hand.value()),
        low_(node.policy.reorder_point.value_or(node.policy.order_up_to.value_or(0) - 1)) {}

  void enter(const TraceRow& row) {
    pass_time_to(row.time);
    if (row.event == "demand") demand(row.quantity);
    if (row.event == "served") net_ -= serve(row.quantity);
    if (row.event == "lost" || row.event == "backordered") fall_short(row.quantity);
    if (row.event == "order") order(row.quantity);
    if (row.event == "delivery") deliver(row.quantity);
    if (row.event == "machine_start") start_machine();
    if (row.event == "produced") produce();
    if (row.event == "machine_stop") stop_machine();
    ASSERT_EQ(row.on_hand, std::max<Quantity>(net_, 0));
    ASSERT_EQ(row.backorders, std::max<Quantity>(-net_, 0));
    ASSERT_EQ(row.on_order, on_order_);
  }

  void expect_metrics(const Metrics<Estimate>& metrics) {
    pass_time_to(kLedgerHorizon);
    EXPECT_NEAR(metrics.at(Metric::kOnHand).mean, on_hand_area_ / kLedgerHorizon, 1e-9);
    EXPECT_NEAR(metrics.at(Metric::kBackorders).mean, backlog_area_ / kLedgerHorizon, 1e-9);
    EXPECT_NEAR(metrics.at(Metric::kOrderRate).mean, orders_ / kLedgerHorizon, 1e-9);
    EXPECT_NEAR(metrics.at(Metric::kFillRate).mean,
                1 - static_cast<double>(short_) / static_cast<double>(demanded_), 1e-9);
  }

 private:
  [[nodiscard]] bool lost_sales() const { return node_.shortage == Shortage::kLost; }

  void pass_time_to(double time) {
    ASSERT_GE(time, time_);
    if (time == time_) return;
    EXPECT_TRUE(running_ || net_ + on_order_ > low_) << "an order is overdue at " << time_;
    // What the last demand still lacks once its instant is over must have been reported short.
    EXPECT_EQ(reported_, lost_sales() ? lacking_ : std::clamp<Quantity>(-net_, 0, lacking_));
    lacking_ = reported_ = 0;
    on_hand_area_ += (time - time_) * static_cast<double>(std::max<Quantity>(net_, 0));
    backlog_area_ += (time - time_) * static_cast<double>(std::max<Quantity>(-net_, 0));
    time_ = time;
  }

  Quantity serve(Quantity units) {
    lacking_ -= units;
    return units;
  }

  void demand(Quantity size) {
    demanded_ += size;
    lacking_ = size;
    const Quantity served = serve(std::clamp<Quantity>(net_, 0, size));
    net_ -= lost_sales() ? served : size;
  }

  void fall_short(Quantity units) {
    short_ += units;
    reported_ += units;
  }

  void order(Quantity quantity) {
    const Quantity position = net_ + on_order_;
    EXPECT_LE(position, low_);
    if (const auto batch = node_.policy.order_quantity) {
      EXPECT_EQ(quantity % *batch, 0);
      EXPECT_TRUE(position + quantity > low_ && position + quantity <= low_ + *batch);
    } else {
      EXPECT_EQ(position + quantity, node_.policy.order_up_to);
    }
    ++orders_;
    on_order_ += quantity;
    in_transit_.insert(quantity);
  }

  void deliver(Quantity quantity) {
    ASSERT_TRUE(in_transit_.extract(quantity)) << "delivered but never ordered";
    on_order_ -= quantity;
    net_ += quantity;
  }

  void start_machine() {
    EXPECT_TRUE(!running_ && net_ <= low_);
    running_ = true;
    made_ = 0;
    ++orders_;
  }

  void produce() {
    EXPECT_TRUE(running_);
    ++net_;
    ++made_;
  }

  void stop_machine() {
    running_ = false;
    if (const auto batch = node_.policy.order_quantity) {
      EXPECT_EQ(made_ % *batch, 0);
    } else {
      EXPECT_EQ(net_, node_.policy.order_up_to);
    }
  }

  const Node& node_;
  Quantity net_;
  Quantity low_;
  Quantity on_order_ = 0;
  Quantity demanded_ = 0;
  Quantity short_ = 0;
  Quantity lacking_ = 0;
  Quantity reported_ = 0;
  Quantity made_ = 0;
  std::multiset<Quantity> in_transit_;
  bool running_ = false;
  double time_ = 0;
  double on_hand_area_ = 0;
  double backlog_area_ = 0;
  double orders_ = 0;
};

TEST(Ledger, AccountsForEveryUnitInRandomScenarios) {
  Dice dice(2);
  for (int trial = 0; trial < 300 && !HasFailure(); ++trial) {
    const Changes changes = random_node(dice);
    SCOPED_TRACE(fmt::to_string(fmt::join(changes, " ")));
    const Scenario scenario = store(changes);
    Ledger ledger(scenario.nodes.front());
    ASSERT_TRUE(trace(scenario, 1'000'000, [&](const TraceRow& row) { ledger.enter(row); }));
    ledger.expect_metrics(simulate(scenario).metrics);
  }
}

TEST(Streams, GiveEveryPolicyTheSameDemands) {
  const auto demands = [](Changes changes) {
    changes.insert(changes.end(),
                   {"run.horizon=50", R"(demand.size={"type": "poisson", "mean": 2})"});
    std::vector<std::pair<double, Quantity>> seen;
    trace(store(changes), 100'000, [&](const TraceRow& row) {
      if (row.event == "demand") seen.emplace_back(row.time, row.quantity);
    });
    return seen;
  };
  EXPECT_GT(demands({}).size(), 400);
  EXPECT_EQ(demands({}),
            demands({base_stock(4), R"(supply.lead_time={"type": "exponential", "mean": 1})"}));
  EXPECT_NE(demands({}), demands({"run.seed=2"}));
}

}  // namespace
}  // namespace stockproof::test
