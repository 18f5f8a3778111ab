// A policy with a memory: it orders up to a level that follows a smoothed forecast of demand.

#include <algorithm>
#include <cmath>
#include <iostream>
#include <stockproof/stockproof.hpp>

namespace sp = stockproof;

struct FollowForecast {
  double forecast = 10;
  sp::Quantity position_after_order = 10;

  sp::Quantity operator()(const sp::StockState& stock) {
    const auto demand = static_cast<double>(position_after_order - stock.position);
    forecast += 0.2 * (demand - forecast);
    const sp::Quantity level = std::llround(3 * forecast + 7);
    position_after_order = std::max(level, stock.position);
    return position_after_order - stock.position;
  }
};

int main() try {
  const auto document = sp::ScenarioDocument::parse(R"({
    "demand": {"type": "per_period", "quantity": {"type": "poisson", "mean": 10}},
    "supply": {"lead_time": 2},
    "policy": {"type": "custom", "name": "forecast"},
    "costs": {"holding": 1, "backorder": 9}})");
  sp::Scenario scenario = document.with_policy("forecast", FollowForecast()).scenario();
  const sp::Estimate cost = sp::simulate(scenario).metrics.at(sp::Metric::kCost);

  scenario.nodes.front().policy = {sp::PolicyType::kBaseStock};
  const double best = sp::optimize(scenario).analysis.metrics.at(sp::Metric::kCost);
  std::cout << "Following the forecast costs " << cost.mean << " +/- " << cost.half_width
            << ", and the best fixed level " << best << ".\n";
  return cost.mean - cost.half_width > best ? 0 : 1;  // the demand has nothing to forecast
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
