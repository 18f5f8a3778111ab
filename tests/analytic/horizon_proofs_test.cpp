// The dynamic programs against a plain recursion over every unit, order and demand.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <map>
#include <tuple>

#include "exact.hpp"

namespace stockproof::test {
namespace {

struct SmallSeason {
  explicit SmallSeason(Dice& dice)
      : horizon(dice.between(2, 5)),
        lead(dice.between(0, 2)),
        life(dice.between(0, 1) * dice.between(1, 3)),
        loses(dice.between(0, 1) == 0),
        review(dice.between(0, 4) == 0 ? 2 : 1),
        pack(dice.between(0, 2) == 0 ? 2 : 1),
        least(dice.between(0, 3) == 0 ? 3 : 1),
        cap(dice.between(0, 3) == 0 ? 4 : 0),
        stock(dice.between(0, 3)),
        salvage(dice.between(-1, 1)) {
    for (int period = 0; period < horizon; ++period) {
      lows.push_back(dice.between(0, 1));
      highs.push_back(dice.between(2, 3));
      for (std::size_t i = 0; i < costs.size(); ++i)
        costs[i].push_back(dice.between(i == 0 ? 1 : 0, i == 2 ? 14 : 5));
    }
  }

  [[nodiscard]] Scenario scenario(const std::string& type) const {
    std::vector<std::string> demands(horizon);
    for (int t = 0; t < horizon; ++t)
      demands[t] =
          fmt::format(R"({{"type": "discrete", "values": [{}, {}], "probabilities": [0.6, 0.4]}})",
                      lows[t], highs[t]);
    Changes changes{
        fmt::format(R"(demand.quantity={{"by_period": [{}]}})", fmt::join(demands, ", ")),
        fmt::format(
            R"(policy={{"type": "{}", "review_period": {}, "order_multiple": {}, "min_order": {}}})",
            type, review, pack, least),
        fmt::format("supply.lead_time={}", lead),
        fmt::format("planning_horizon={}", horizon),
        fmt::format("initial.on_hand={}", stock),
        fmt::format("costs.salvage={}", salvage),
        loses ? "shortage=lost" : "shortage=backorder"};
    for (std::size_t i = 0; i < costs.size(); ++i)
      changes.push_back(
          fmt::format(R"(costs.{}={{"by_period": [{}]}})", kKeys[i], fmt::join(costs[i], ", ")));
    if (life > 0) changes.push_back(fmt::format("shelf_life={}", life));
    if (cap > 0) changes.push_back(fmt::format("policy.max_order={}", cap));
    return parse_scenario(R"({"demand": {"type": "per_period"}})", changes);
  }

  // `shelf` has the period in which each unit came, oldest first, and `due` the orders on their
  // way.
  double least_cost(int t, const std::vector<int>& shelf, int backlog,
                    const std::vector<int>& due) {
    if (t == horizon) return -salvage * static_cast<double>(shelf.size());
    const auto [known, is_new] = values.try_emplace({t, shelf, backlog, due}, HUGE_VAL);
    const int most = t % review > 0 || t + lead >= horizon ? 0
                     : cap > 0                             ? cap
                                                           : 3 * (horizon - t + lead) + backlog + 3;
    for (int order = 0; is_new && order <= most; order += pack) {
      if (order > 0 && order < least) continue;
      std::vector<int> later = due;
      later.push_back(order);
      const int arriving = later.front();
      later.erase(later.begin());
      double cost = (order > 0 ? costs[3][t] : 0) + costs[4][t] * order;
      for (const auto& [demand, chance] : {std::pair(lows[t], 0.6), {highs[t], 0.4}})
        cost += chance * after_demand(t, shelf, backlog, arriving, demand, later);
      known->second = std::min(known->second, cost);
    }
    return known->second;
  }

  double after_demand(int t, std::vector<int> shelf, int backlog, int arriving, int demand,
                      const std::vector<int>& due) {
    const int cleared = std::min(backlog, arriving);
    shelf.insert(shelf.end(), arriving - cleared, life > 0 ? t : 0);
    const int sold = std::min(demand, static_cast<int>(shelf.size()));
    shelf.erase(shelf.begin(), shelf.begin() + sold);
    backlog += (loses ? 0 : demand - sold) - cleared;
    const auto wasted = static_cast<int>(
        std::erase_if(shelf, [&](int came) { return life > 0 && came + life - 1 == t; }));
    return costs[0][t] * static_cast<int>(shelf.size()) + costs[1][t] * backlog +
           costs[2][t] * (demand - sold) + costs[5][t] * wasted +
           least_cost(t + 1, shelf, backlog, due);
  }

  static constexpr std::array kKeys{"holding", "backorder", "shortage", "order", "unit", "waste"};
  int horizon;
  int lead;
  int life;
  bool loses;
  int review;
  int pack;
  int least;
  int cap;
  int stock;
  int salvage;
  std::vector<int> lows;
  std::vector<int> highs;
  std::array<std::vector<int>, 6> costs;
  std::map<std::tuple<int, std::vector<int>, int, std::vector<int>>, double> values;
};

TEST(HorizonProofs, NothingIsCheaperThanWhatIsProven) {
  Dice dice(20);
  std::map<Optimality, int> claims;
  for (int trial = 0; trial < 300; ++trial) {
    SCOPED_TRACE(trial);
    SmallSeason season(dice);
    const double least =
        season.least_cost(0, std::vector<int>(season.stock), 0, std::vector<int>(season.lead));
    for (const std::string type : {"optimal", "sS", "base_stock", "rQ", "constant"}) {
      if (type == "optimal" && season.review > 1) continue;
      const Optimum best = optimize(season.scenario(type));
      const double found = best.analysis.metrics.at(Metric::kTotalCost);
      ++claims[best.optimality];
      EXPECT_GE(found, least - 1e-9) << type;
      if (best.optimality == Optimality::kProven) {
        EXPECT_NEAR(found, least, 1e-7) << type;
      }
      if (type != "optimal" || (season.life > 0 && !season.loses)) continue;
      EXPECT_NEAR(found, least, 1e-7);
    }
  }
  EXPECT_GT(claims[Optimality::kProven], 400);
  EXPECT_GT(claims[Optimality::kLocal], 200);
}

}  // namespace
}  // namespace stockproof::test
