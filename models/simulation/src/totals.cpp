#include "totals.hpp"

#include <algorithm>
#include <array>

namespace stockproof::detail {
namespace {

// The system has a block of totals, then each node. A block holds the numerator of each metric, in
// the enum's order, and then these.
constexpr std::size_t kMetrics = static_cast<std::size_t>(Metric::kFillRate) + 1;
constexpr std::size_t kDemanded = kMetrics;
constexpr std::size_t kNetStock = kMetrics + 1;
constexpr std::size_t kGrossStock = kMetrics + 2;
constexpr std::size_t kTotals = kMetrics + 3;

constexpr std::size_t slot(Metric metric) {
  return static_cast<std::size_t>(metric);
}

std::array<double, kTotals> block_of(const Tally& tally, const Costs& costs) {
  std::array<double, kTotals> block{};
  block[slot(Metric::kHoldingCost)] = costs.holding * tally.on_hand_area;
  block[slot(Metric::kBackorderCost)] = costs.backorder * tally.backlog_area;
  block[slot(Metric::kShortageCost)] = costs.shortage * tally.short_units;
  block[slot(Metric::kOrderCost)] = costs.order * tally.orders;
  block[slot(Metric::kUnitCost)] = costs.unit * tally.units_ordered;
  block[slot(Metric::kWasteCost)] = costs.waste * tally.wasted;
  block[slot(Metric::kReviewCost)] = costs.review * tally.reviews;
  for (std::size_t i = 0; i < kMetrics; ++i) {
    if (is_cost_part(static_cast<Metric>(i))) block[slot(Metric::kCost)] += block[i];
  }
  block[slot(Metric::kOnHand)] = tally.on_hand_area;
  block[slot(Metric::kBackorders)] = tally.backlog_area;
  block[slot(Metric::kOrderRate)] = tally.orders;
  block[slot(Metric::kShortageRate)] = tally.short_units;
  block[slot(Metric::kWasteRate)] = tally.wasted;
  block[slot(Metric::kFillRate)] = tally.demanded - tally.short_units;
  block[kDemanded] = tally.demanded;
  block[kNetStock] = tally.on_hand_area - tally.backlog_area;
  block[kGrossStock] = tally.on_hand_area + tally.backlog_area;
  return block;
}

Metrics<Estimate> metrics_of(std::span<const Estimate> estimates, std::size_t block) {
  Metrics<Estimate> metrics;
  for (std::size_t i = 0; i < kMetrics; ++i) {
    metrics[static_cast<Metric>(i)] = estimates[block * kMetrics + i];
  }
  return metrics;
}

Metric precision_metric(const Scenario& scenario) {
  const bool priced = std::ranges::any_of(scenario.nodes, [](const Node& node) {
    const Costs& c = node.costs;
    return c.holding + c.backorder + c.shortage + c.order + c.unit + c.waste + c.review > 0;
  });
  return priced ? Metric::kCost : Metric::kOnHand;
}

}  // namespace

void describe_totals(const Scenario& scenario, engine::Model& model) {
  model.total_count = (scenario.nodes.size() + 1) * kTotals;
  for (std::size_t first = 0; first < model.total_count; first += kTotals) {
    for (std::size_t i = 0; i < kMetrics; ++i) {
      model.measures.push_back(i == slot(Metric::kFillRate)
                                   ? engine::Measure{first + i, first + kDemanded, 1}
                                   : engine::Measure{first + i});
    }
  }
  model.target = slot(precision_metric(scenario));
  // Backorders alone can be too sparse to test, so they are watched through sums.
  model.watched = {slot(Metric::kCost), kNetStock, kGrossStock};
}

void add_tally(const Tally& tally, const Node& node, std::size_t index, std::span<double> totals) {
  const std::array<double, kTotals> block = block_of(tally, node.costs);
  const double share = 1 / static_cast<double>(node.count);
  for (std::size_t i = 0; i < kTotals; ++i) {
    totals[i] += block[i];
    totals[(index + 1) * kTotals + i] += share * block[i];
  }
}

void assign_metrics(const Scenario& scenario, std::span<const Estimate> estimates,
                    Simulation& simulation) {
  simulation.target = precision_metric(scenario);
  simulation.metrics = metrics_of(estimates, 0);
  for (std::size_t i = 0; i < scenario.nodes.size(); ++i) {
    simulation.nodes.push_back({scenario.nodes[i].id, metrics_of(estimates, i + 1)});
  }
}

}  // namespace stockproof::detail
