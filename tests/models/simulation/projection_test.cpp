// The projected inventory level, against an enumeration of shelves and against its own definition.

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "projection/projection.hpp"
#include "scenarios.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/simulate.hpp"
#include "stockproof/trace.hpp"

namespace stockproof::test {
namespace {

using Lots = std::vector<detail::Lot>;

double projected_stock(const Node& node, Quantity net, const Lots& on_shelf, const Lots& due) {
  return detail::Projection(node).expected_stock({.net = net, .due = due, .on_shelf = on_shelf});
}

// Entry 0 is the backlog, and entry k the units with k periods of life left.
using WholeShelf = std::vector<Quantity>;

WholeShelf after_period(WholeShelf shelf, Quantity demand, Quantity delivery, const Node& node) {
  const std::size_t life = shelf.size() - 1;
  for (std::size_t i = 1; i <= life; ++i) {
    Quantity& units = shelf[node.issue == Issue::kFifo ? i : life + 1 - i];
    const Quantity sold = std::min(units, demand);
    units -= sold;
    demand -= sold;
  }
  if (node.shortage == Shortage::kBackorder) shelf[0] += demand;
  const Quantity cleared = std::min(shelf[0], delivery);
  shelf[0] -= cleared;
  shelf.erase(shelf.begin() + 1);
  shelf.push_back(delivery - cleared);
  return shelf;
}

double enumerated_stock(const Node& node, const WholeShelf& start, const Lots& due, int lead_time) {
  const std::vector<detail::Mass> demand = detail::quantity_masses(node.demand.size).masses;
  std::map<WholeShelf, double> shelves{{start, 1}};
  for (int period = 1; period <= lead_time; ++period) {
    const auto lot = std::ranges::find(due, period, &detail::Lot::wait);
    std::map<WholeShelf, double> next;
    for (const auto& [shelf, chance] : shelves) {
      for (const auto& [units, share] : demand)
        next[after_period(shelf, units, lot == due.end() ? 0 : lot->units, node)] += chance * share;
    }
    shelves = std::move(next);
  }
  double stock = 0;
  for (const auto& [shelf, chance] : shelves)
    stock += chance * static_cast<double>(std::reduce(shelf.begin() + 1, shelf.end()) - shelf[0]);
  return stock;
}

// Returns the error in a random state, whose lots hold up to `most` units. Large ones have too
// many shelves under LIFO.
double projection_error(const std::string& quantity, int most, Dice& dice) {
  const int lead_time = dice.between(0, 6);
  const int life = dice.between(1, 8);
  const std::string rule =
      dice.pick({"shortage=backorder", "shortage=lost", most < 10 ? "issue=lifo" : "issue=fifo"});
  const bool keeps = life > lead_time && dice.between(0, 1) == 0;
  const Node node =
      example("projected",
              {"demand.quantity=" + quantity, rule, fmt::format("supply.lead_time={}", lead_time),
               fmt::format("policy.review_period={}", dice.between(1, 2)),
               keeps ? "name=keeps" : fmt::format("shelf_life={}", life)})
          .nodes.front();
  WholeShelf shelf(life + 1);
  Lots on_shelf;
  Lots due;
  if (node.shortage == Shortage::kBackorder && dice.between(0, 2) == 0)
    shelf[0] = dice.between(1, most);
  for (int left = keeps ? life : 1; left <= life && shelf[0] == 0; ++left) {
    shelf[left] = Quantity{dice.between(0, 1)} * dice.between(1, most);
    if (shelf[left] > 0 && !keeps) on_shelf.push_back({1.0 * left, shelf[left]});
  }
  for (int wait = 1; wait <= lead_time + 1; ++wait) {
    if (dice.between(0, 2) > 0) due.push_back({1.0 * wait, dice.between(1, most)});
  }
  const Quantity net = std::reduce(shelf.begin() + 1, shelf.end()) - shelf[0];
  return projected_stock(node, net, on_shelf, due) - enumerated_stock(node, shelf, due, lead_time);
}

TEST(Projection, IsThatOfAnEnumerationOfShelvesAtLowVolume) {
  Dice dice(31);
  for (int trial = 0; trial < 300; ++trial) {
    const std::string quantity =
        dice.pick({R"({"type": "poisson", "mean": 2})", R"({"type": "geometric", "mean": 1.5})",
                   "2.6", R"({"type": "normal", "mean": 2, "sd": 2})",
                   R"({"type": "discrete", "values": [0, 7], "probabilities": [0.7, 0.3]})"});
    EXPECT_NEAR(projection_error(quantity, 6, dice), 0, 1e-4) << trial << quantity;
  }
}

TEST(Projection, AtFullLengthStaysNearItOnACoarseLattice) {
  Dice dice(32);
  for (const std::string quantity :
       {R"({"type": "poisson", "mean": 60})", R"({"type": "uniform", "min": 10, "max": 50})",
        R"({"type": "gamma", "shape": 9, "mean": 25})", R"({"type": "geometric", "mean": 8})",
        R"({"type": "discrete", "values": [0, 130], "probabilities": [0.7, 0.3]})"}) {
    const Distribution demand = distribution_from(quantity);
    for (int trial = 0; trial < 40; ++trial) {
      EXPECT_NEAR(projection_error(quantity, static_cast<int>(2 * mean(demand)), dice), 0,
                  0.04 * std::sqrt(variance(demand)))
          << trial << quantity;
    }
  }
}

// With one lot and no delivery, the stock is E(x - D)+ for the demand D of the lead time, which is
// a gamma or a Poisson variable.
TEST(Projection, IsTheLossFunctionOfALoneLotAtAnyVolume) {
  for (const double volume : {0.01, 3.0, 400.0, 1e6, 1e8}) {
    for (const bool is_poisson : {true, false}) {
      if (!is_poisson && volume < 100) continue;  // rounding to units would matter
      const Node node =
          example("projected",
                  {fmt::format(
                       is_poisson
                           ? fmt::runtime(R"(demand={{"type": "poisson", "rate": {}}})")
                           : fmt::runtime(
                                 R"(demand.quantity={{"type": "gamma", "shape": 4, "mean": {}}})"),
                       volume),
                   "supply.lead_time=7", "policy.review_period=3"})
              .nodes.front();
      const Distribution demand = is_poisson ? Distribution{dist::Poisson{7 * volume}}
                                             : Distribution{dist::Gamma{28, 7 * volume}};
      const double sd = std::sqrt(variance(demand));
      for (const double z : {-1.0, 0.0, 0.7, 2.0, 30.0}) {
        const double stock = std::max(1.0, std::round(mean(demand) + z * sd));
        EXPECT_NEAR(projected_stock(node, std::llround(stock), {}, {}),
                    stock - mean(demand) + detail::excess(demand, stock),
                    volume < 10 ? 1e-4 : 0.005 * sd)
            << volume << " " << z;
      }
    }
  }
}

TEST(Projection, IsTheSameWithAnyInstructions) {
  const detail::DemandTables tables(example("projected", {"demand.quantity.mean=700"}).nodes[0]);
  detail::UnitsGone fastest(tables.step());
  detail::UnitsGone portable(tables.step(), true);
  for (detail::UnitsGone* gone : {&fastest, &portable}) {
    gone->start_at(0);
    for (int period = 1; period <= 30; ++period) gone->add(tables.over(0, 1), 705.0 * period + 90);
  }
  EXPECT_EQ(fastest.mean(), portable.mean());
}

// The target is high enough that every review orders, so each delivery should find it on average.
TEST(Projected, BringsTheStockToItsTargetOnAverage) {
  const std::string customers =
      R"(demand={"type": "poisson", "rate": 30, "size": {"type": "geometric", "mean": 20}})";
  const std::string bulk = R"(demand.quantity={"type": "gamma", "shape": 16, "mean": 3000})";
  for (Changes changes : std::vector<Changes>{
           {"policy.review_period=3", "policy.target=19.3"},
           {"policy.review_period=3", "policy.target=24.3", "shelf_life=4", "shortage=backorder"},
           {bulk, "policy.target=3900", "shelf_life=2"},
           {bulk, "policy.target=3900", "shelf_life=2", "issue=lifo"},
           {bulk, "policy.target=3900.7", "resolution=0.5"},
           {customers, "policy.review_period=0.7", "supply.lead_time=1.8", "policy.target=520"},
           {customers, "policy.review_period=0.7", "supply.lead_time=1.8", "policy.target=520",
            "shelf_life=0.9", "initial.pipeline=[50, 0, 80]"}}) {
    SCOPED_TRACE(testing::PrintToString(changes));
    changes.emplace_back("run.horizon=6000");
    const Scenario scenario = example("projected", changes);
    std::vector<double> batches;  // the errors of deliveries that are near each other are related
    int deliveries = 0;
    constexpr int kInBatch = 50;
    trace(scenario, 1'000'000, [&](const TraceRow& row) {
      if (row.event != "delivery") return;
      if (deliveries++ % kInBatch == 0) batches.push_back(0);
      batches.back() += static_cast<double>(row.on_hand - row.backorders) / kInBatch;
    });
    batches.pop_back();
    const auto count = static_cast<double>(batches.size());
    const double mean = std::reduce(batches.begin(), batches.end()) / count;
    double squares = 0;
    for (const double batch : batches) squares += (batch - mean) * (batch - mean);
    const double error = std::sqrt(squares / (count * (count - 1)));
    EXPECT_NEAR(mean, scenario.nodes.front().policy.target.value(), 4 * error);
    EXPECT_LT(error, 0.015 * mean);
  }
}

TEST(Projected, IsBaseStockUnderBackorders) {
  const Changes system{"shortage=backorder", "run.horizon=500", "run.replications=2"};
  const auto cost_with = [&](const std::string& policy) {
    Changes changes = system;
    changes.push_back(policy);
    return simulate(example("projected", changes)).metrics.at(Metric::kCost).mean;
  };
  EXPECT_NEAR(cost_with("policy.target=11.5"), cost_with(base_stock(52)), 1e-9);
  EXPECT_NEAR(cost_with("policy.target=11.4"), cost_with(base_stock(51)), 1e-9);
}

TEST(Projected, IsRefusedWhereItCannotProject) {
  for (const auto& refusal : std::vector<std::pair<Changes, std::string>>{
           {{R"(demand={"type": "poisson", "rate": 5})"}, "policy.review_period: is missing"},
           {{R"(demand={"type": "renewal", "interarrival": 2})"}, "per_period or poisson demand"},
           {{R"(supply.lead_time={"type": "poisson", "mean": 2})"}, "needs a constant lead time"},
           {{R"(supply={"production_time": 0.1})"}, "not a machine"},
           {{R"(supply.outages={"uptime": 9, "downtime": 1})"}, "with no outages"},
           {{R"(shelf_life={"type": "exponential", "mean": 2})"}, "a fixed shelf life"},
           {{"shelf_life=3", "issue=lifo", "shortage=backorder"}, "fifo issue, or lost sales"},
           {{"supply.lead_time=201"}, "at most 200 review periods"},
           {{"policy.target=-1"}, "policy.target"}}) {
    EXPECT_THAT([&] { example("projected", refusal.first); },
                fails_with<InputError>(refusal.second));
  }
}

}  // namespace
}  // namespace stockproof::test
