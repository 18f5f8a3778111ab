// "Proven" means that no policy of the type is cheaper, whatever the costs and the demand.

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "exact.hpp"
#include "stockproof/detail/policy_table.hpp"

namespace stockproof::test {
namespace {

const std::string kLumps =
    R"({"type": "discrete", "values": [0, 1, 4], "probabilities": [0.3, 0.4, 0.3]})";

std::string small_quantity(Dice& dice) {
  return dice.pick({kLumps, "2",
                    R"({"type": "discrete", "values": [0, 3], "probabilities": [0.7, 0.3]})",
                    R"({"type": "discrete", "values": [1, 2], "probabilities": [0.5, 0.5]})",
                    R"({"type": "discrete", "values": [2, 5], "probabilities": [0.8, 0.2]})"});
}

std::string in_periods(const std::string& quantity) {
  return R"(demand={"type": "per_period", "quantity": )" + quantity + "}";
}

constexpr int kProvenFamilies = 10;

// What puts the scenario in the domain of each solver that can prove an optimum.
Changes system_of_family(int family, Dice& dice) {
  const std::string wait = "supply.lead_time=" + dice.pick({"0", "1", "1", "2"});
  const std::string lost = "shortage=lost";
  const std::string life = fmt::format("shelf_life={}", dice.between(1, 2));
  const std::string review = "policy.review_period=" + dice.pick({"1", "1", "2"});
  const std::string periods = in_periods(small_quantity(dice));
  switch (family) {
    case 0: return {wait};
    case 1: return {wait, "demand.size=" + small_quantity(dice)};
    case 2: return {wait, dice.pick({periods, periods, "demand.rate=1.5"}), review};
    case 3:
      return {R"(supply={"production_time": 0.5})", "supply.setup_time=" + dice.pick({"0", "3"})};
    case 4:
      return {wait,
              R"(demand={"type": "mmpp", "rates": [0, 3], "generator": [[-0.5, 0.5], [1, -1]]})"};
    case 5:
      return {wait, R"(demand={"type": "renewal", "interarrival": )" +
                        dice.pick({"0.7", R"({"type": "erlang", "shape": 3, "mean": 1})"}) + "}"};
    case 6:
      return {"supply.lead_time=0", R"(shelf_life={"type": "exponential", "mean": 4})",
              dice.pick({lost, "shortage=backorder"})};
    case 7: return {wait, periods, lost, review};
    case 8: return {wait, periods, life, dice.pick({lost, "shortage=backorder"})};
    default:
      return {wait, review,
              in_periods(R"({"by_state": [{"type": "poisson", "mean": 0.3}, )" + kLumps +
                         R"(]}, "transitions": [[0.8, 0.2], [0.4, 0.6]])")};
  }
}

Changes small_search(int family, Dice& dice) {
  const bool in_chain = family == 7 || family == 8;
  const int low = dice.between(in_chain || family == 6 ? 0 : -2, 3);
  const int width = dice.between(1, 4);
  const std::string batches = fmt::format(
      R"(policy={{"type": "rQ", "reorder_point": {}, "order_quantity": {}}})", low, width);
  const std::string pair = ss_policy(low, low + width);
  Changes changes{"demand.rate=1",
                  dice.pick({base_stock(low + 1), family == 8 ? base_stock(1) : pair,
                             in_chain      ? base_stock(2)
                             : family == 3 ? pair
                                           : batches}),
                  "costs={}",
                  "costs.holding=" + dice.pick({"1", "2"}),
                  "costs.backorder=" + dice.pick({"0", "0", "1", "9"}),
                  "costs.shortage=" + dice.pick({"0", "2", "12", "40"}),
                  "costs.order=" + dice.pick({"0", "0", "2", "15"}),
                  "costs.unit=" + dice.pick({"0", "0", "3"}),
                  "costs.waste=" + dice.pick({"0", "2"})};
  for (const std::string& change : system_of_family(family, dice)) changes.push_back(change);
  if (family != 3 && family != 6 && family != 9 && dice.between(0, 2) == 0) {
    changes.push_back(fmt::format("policy.min_order={}", dice.between(0, 5)));
    changes.push_back(fmt::format("policy.order_multiple={}", dice.between(1, 4)));
  }
  return changes;
}

std::optional<Optimum> proven_optimum(const Scenario& scenario, const std::string& held) {
  try {
    Optimum optimum = optimize(scenario, {held.empty() ? Changes{} : Changes{held}});
    if (optimum.optimality == Optimality::kProven) return optimum;
  } catch (const NoAnswer&) {
    // A refusal claims nothing.
  }
  return std::nullopt;
}

// Calls `visit(low, cost)` for each policy from `lowest` to `highest` that keeps what is held.
template <class Visit>
void enumerate_policies(Scenario scenario, const std::string& held, Quantity lowest,
                        Quantity highest, const Visit& visit) {
  Policy& policy = scenario.nodes[0].policy;
  const Policy own = policy;
  for (Quantity low = lowest; low < highest; ++low) {
    for (Quantity high = low + 1; high <= (own.reorder_point ? highest : low + 1); ++high) {
      if (own.reorder_point) policy.reorder_point = low;
      if (own.order_up_to) policy.order_up_to = high;
      if (own.order_quantity) policy.order_quantity = high - low;
      if ((held == "reorder_point" && policy.reorder_point != own.reorder_point) ||
          (held == "order_up_to" && policy.order_up_to != own.order_up_to) ||
          (held == "order_quantity" && policy.order_quantity != own.order_quantity))
        continue;
      try {
        visit(low, cost_of(scenario));
      } catch (const NoAnswer&) {
        // Its long run depends on the start.
      }
    }
  }
}

TEST(Proven, IsNeverBeatenByBruteForceAndPrefersNoBacklogInATie) {
  Dice dice(19);
  std::vector<int> proofs(kProvenFamilies);
  for (int trial = 0; trial < 20 * kProvenFamilies; ++trial) {
    const int family = trial % kProvenFamilies;
    const Changes changes = small_search(family, dice);
    const Scenario scenario = store(changes);
    const auto& keys = detail::form_of(scenario.nodes[0].policy.type).parameters;
    const std::string held =
        dice.pick({"", "", std::string(keys.front().name), std::string(keys.back().name)});
    const std::string kept = keys.size() > 1 ? held : "";
    SCOPED_TRACE(fmt::format("{} --fix {}", fmt::join(changes, " "), kept));
    const std::optional<Optimum> optimum = proven_optimum(scenario, kept);
    if (!optimum) continue;
    ++proofs[family];

    const Policy& best = optimum->policies[0];
    const Quantity top = detail::top_level(best);
    const Quantity best_low = best.reorder_point.value_or(top - 1);
    const bool lost = scenario.nodes[0].shortage == Shortage::kLost;
    double least = HUGE_VAL;
    double least_with_no_backlog = HUGE_VAL;
    enumerate_policies(scenario, kept, lost ? 0 : std::min<Quantity>(best_low, 0) - 5,
                       std::max<Quantity>(top, 6) + 6, [&](Quantity low, double cost) {
                         least = std::min(least, cost);
                         if (low >= -1)
                           least_with_no_backlog = std::min(least_with_no_backlog, cost);
                       });
    EXPECT_LE(cost_of(*optimum), least + 1e-9);
    if (best_low < -1) {
      EXPECT_GT(least_with_no_backlog, cost_of(*optimum) + 1e-11) << best_low;
    }
  }
  EXPECT_THAT(proofs, testing::Each(testing::Ge(4)));
}

}  // namespace
}  // namespace stockproof::test
