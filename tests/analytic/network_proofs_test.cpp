// On small random networks, enumeration over a wide range never beats an answer marked as proven.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "exact.hpp"
#include "stockproof/detail/network_optimum.hpp"

namespace stockproof::test {
namespace {

enum class Shape { kUnlikeStores, kIdenticalRetailers, kUnlikeBatches, kChain };

struct SmallNetwork {
  std::string text;  ///< the suppliers come first
  std::vector<std::string> fixed;
  std::optional<double> min_fill_rate;
};

class SmallNetworks {
 public:
  explicit SmallNetworks(std::uint64_t seed) : dice_(seed) {}

  SmallNetwork next(Shape shape, bool with_targets) {
    SmallNetwork network;
    const bool in_units = shape == Shape::kUnlikeStores || shape == Shape::kChain;
    const bool for_system = with_targets && dice_.between(0, 1) == 0;
    if (for_system) network.min_fill_rate = dice_.between(6, 9) / 10.0;
    const std::string upper_target =
        with_targets && dice_.between(0, 4) == 0 ? target(in_units) : "";
    const bool plain = shape == Shape::kChain && dice_.between(0, 1) == 0;
    std::vector<std::string> nodes{
        supplier("n0", "", shape == Shape::kChain ? base_stock_policy() : batch_policy(6), plain,
                 upper_target)};
    if (plain && !with_targets)
      nodes.push_back(supplier("n1", "n0", base_stock_policy(), true, ""));
    const std::string from = fmt::format("n{}", nodes.size() - 1);
    const bool unlike = shape == Shape::kUnlikeStores || shape == Shape::kUnlikeBatches;
    for (int left = unlike ? 2 : 1; left > 0; --left) {
      const int count = shape == Shape::kChain ? 1 : dice_.between(1, unlike ? 2 : 3);
      const std::string policy = in_units ? base_stock_policy() : batch_policy(3);
      const bool has_own = with_targets && (!for_system || dice_.between(0, 2) == 0);
      nodes.push_back(shop(fmt::format("s{}", left), from, count, policy, plain, with_targets,
                           has_own ? target(in_units) : ""));
    }
    if (shape == Shape::kUnlikeBatches) network.fixed = {"s1.order_quantity", "s2.order_quantity"};
    const std::string level = in_units ? "order_up_to" : "reorder_point";
    const int held = plain ? 0 : dice_.between(0, 7);
    if (held == 1 && !with_targets) network.fixed.push_back("s1." + level);
    if (held == 2 && shape != Shape::kChain) network.fixed.emplace_back("n0.order_quantity");
    if (held == 3 && shape != Shape::kChain && upper_target.empty())
      network.fixed.emplace_back("n0.reorder_point");
    network.text = fmt::format(R"({{"nodes": [{}]}})", fmt::join(nodes, ",\n"));
    return network;
  }

 private:
  std::string base_stock_policy() {
    return fmt::format(R"("type": "base_stock", "order_up_to": {})", dice_.between(1, 4));
  }

  std::string batch_policy(int most) {
    const int lot = dice_.between(1, most);
    return fmt::format(R"("type": "rQ", "reorder_point": {}, "order_quantity": {})",
                       dice_.between(-1, 2), lot);
  }

  std::string target(bool in_units) {
    const std::string key = in_units && dice_.between(0, 2) == 0 ? "cycle_service" : "fill_rate";
    return fmt::format(R"(, "service": {{"{}": {}}})", key, dice_.pick({"0.6", "0.8", "0.9"}));
  }

  std::string supplier(const std::string& id, const std::string& from, const std::string& policy,
                       bool plain, const std::string& service) {
    const std::vector<std::string> values{
        dice_.pick({"0.4", "1", "2"}), dice_.pick({"0.3", "0.8", "1.5"}),
        dice_.pick({"0", "2", "6"}), plain ? "0" : dice_.pick({"0", "0", "0.5"})};
    return fmt::format(R"({{"id": "{}", "supply": {{"lead_time": {}{}}}, "policy": {{{}}},
        "costs": {{"holding": {}, "order": {}, "backorder": {}}}{}}})",
                       id, values[0], from.empty() ? "" : R"(, "from": ")" + from + '"', policy,
                       values[1], values[2], values[3], service);
  }

  std::string shop(const std::string& id, const std::string& from, int count,
                   const std::string& policy, bool plain, bool with_targets,
                   const std::string& service) {
    const bool counts_cycles = with_targets && policy.find("base_stock") != std::string::npos;
    const std::vector<std::string> values{
        dice_.pick({"0.2", "0.5", "0.9"}), dice_.pick({counts_cycles ? "0.2" : "0", "0.5", "1"}),
        dice_.pick({"0", "1", "3"}), dice_.pick({with_targets ? "0" : "9", "2"}),
        plain ? "0" : dice_.pick({"0", "0", "5"})};
    return fmt::format(R"({{"id": "{}", "count": {}, "demand": {{"type": "poisson", "rate": {}}},
        "supply": {{"from": "{}", "lead_time": {}}}, "policy": {{{}}},
        "costs": {{"holding": 1, "order": {}, "backorder": {}, "shortage": {}}}{}}})",
                       id, count, values[0], from, values[1], policy, values[2], values[3],
                       values[4], service);
  }

  Dice dice_;
};

bool meets_targets(const Node& node, const Metrics<double>& metrics) {
  return metrics.at(Metric::kFillRate) >= node.service.fill_rate.value_or(0) &&
         (!node.service.cycle_service ||
          metrics.at(Metric::kCycleService) >= *node.service.cycle_service);
}

// It tries everything within `reach` of the answer at the suppliers and in the lots.
class Enumeration {
 public:
  Enumeration(const SmallNetwork& network, const Optimum& optimum, Quantity reach)
      : network_(network),
        scenario_(parse_scenario(network.text)),
        found_(optimum.policies),
        reach_(reach) {
    vary(0);
  }

  [[nodiscard]] double least() const { return least_; }

 private:
  [[nodiscard]] bool is_held(std::size_t node, const std::string& parameter) const {
    return std::ranges::count(network_.fixed, scenario_.nodes[node].id + "." + parameter) > 0;
  }
  [[nodiscard]] bool is_shop(std::size_t node) const { return scenario_.nodes[node].id[0] == 's'; }
  [[nodiscard]] bool has_level_held(std::size_t node) const {
    return is_held(node, "reorder_point") || is_held(node, "order_up_to");
  }
  void set_top(std::size_t node, Quantity top) {
    Policy& policy = scenario_.nodes[node].policy;
    if (has_level_held(node)) return;
    (policy.order_quantity ? policy.reorder_point : policy.order_up_to) =
        top - policy.order_quantity.value_or(0);
  }

  void vary(std::size_t node) {
    if (node == scenario_.nodes.size()) return try_shop_levels();
    const Policy& best = found_[node];
    const Quantity lot = best.order_quantity.value_or(1);
    const Quantity lots = best.order_quantity && !is_held(node, "order_quantity")
                              ? reach_ / (is_shop(node) ? 2 : 1)
                              : 0;
    const Quantity top = best.order_up_to.value_or(best.reorder_point.value_or(0) + lot);
    const Quantity tops = is_shop(node) || has_level_held(node) ? 0 : reach_;
    for (Quantity other = std::max<Quantity>(1, lot - lots); other <= lot + lots; ++other) {
      if (best.order_quantity) scenario_.nodes[node].policy.order_quantity = other;
      for (Quantity level = top - tops; level <= top + tops; ++level) {
        set_top(node, level);
        vary(node + 1);
      }
    }
  }

  // No shop's level affects another node, so one analysis serves a level at each.
  void try_shop_levels() {
    constexpr double kTolerance = 1e-12;
    std::vector<Analysis> by_top;
    for (Quantity top = -1; top <= 5 + reach_; ++top) {
      for (std::size_t node = 0; node < found_.size(); ++node) {
        if (is_shop(node)) set_top(node, top);
      }
      by_top.push_back(analyze(scenario_));
    }
    std::vector<std::pair<double, double>> sums{{0, 0}};  // of cost and shortage
    double demand = 0;
    for (std::size_t i = 0; i < found_.size(); ++i) {
      const Node& node = scenario_.nodes[i];
      const auto count = static_cast<double>(node.count);
      demand += count * arrival_rate(node.demand);
      std::vector<std::pair<double, double>> longer;
      for (const Analysis& analysis : std::span(by_top).first(is_shop(i) ? by_top.size() : 1)) {
        const Metrics<double>& metrics = analysis.nodes[i].metrics;
        if (!meets_targets(node, metrics)) continue;
        for (const auto& [cost, shortage] : sums) {
          longer.emplace_back(
              cost + count * metrics.at(Metric::kCost),
              shortage + (is_shop(i) ? count * metrics.at(Metric::kShortageRate) : 0));
        }
      }
      sums = std::move(longer);
    }
    for (const auto& [cost, shortage] : sums) {
      if (1 - shortage / demand + kTolerance >= network_.min_fill_rate.value_or(0))
        least_ = std::min(least_, cost);
    }
  }

  const SmallNetwork& network_;
  Scenario scenario_;
  std::vector<Policy> found_;
  Quantity reach_;
  double least_ = HUGE_VAL;
};

// Returns how many of the answers were proven.
int check_proofs(std::uint64_t seed, int rounds, Quantity reach) {
  SmallNetworks networks(seed);
  int proven = 0;
  for (int i = 0; i < 8 * rounds; ++i) {
    const SmallNetwork network = networks.next(static_cast<Shape>(i % 4), i % 8 >= 4);
    SCOPED_TRACE(fmt::format("{} holding {} with {}", network.text, fmt::join(network.fixed, ", "),
                             network.min_fill_rate.value_or(0)));
    const Scenario scenario = parse_scenario(network.text);
    const Optimum optimum =
        detail::optimize_network(scenario, {network.fixed}, network.min_fill_rate);
    EXPECT_GE(optimum.analysis.metrics.at(Metric::kFillRate), network.min_fill_rate.value_or(0));
    for (std::size_t node = 0; node < scenario.nodes.size(); ++node)
      EXPECT_TRUE(meets_targets(scenario.nodes[node], optimum.analysis.nodes[node].metrics));
    if (optimum.optimality != Optimality::kProven) continue;
    ++proven;
    EXPECT_GE(Enumeration(network, optimum, reach).least(), cost_of(optimum) * (1 - 1e-8));
  }
  return proven;
}

TEST(NetworkProofs, HoldAgainstEnumeration) {
  EXPECT_GE(check_proofs(1, 1, 2), 4);
}

TEST(NetworkProofs, HoldAgainstWideEnumerationOnManySeeds) {
  EXPECT_GE(check_proofs(2, 4, 6), 20);
}

}  // namespace
}  // namespace stockproof::test
