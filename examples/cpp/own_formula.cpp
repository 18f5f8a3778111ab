// Checks a formula over a grid: Erlang's loss formula, for base stock with lost sales.

#include <iostream>
#include <stockproof/stockproof.hpp>

namespace sp = stockproof;

std::vector<sp::Claim> erlang_loss(const sp::ScenarioDocument& document) {
  const sp::Node node = document.scenario().nodes.front();
  const double load = sp::unit_rate(node.demand) *
                      sp::mean(std::get<sp::LeadTimeSupply>(node.supply.source).lead_time);
  double lost = 1;
  for (sp::Quantity units = 1; units <= node.policy.order_up_to; ++units)
    lost = load * lost / (static_cast<double>(units) + load * lost);
  return {{sp::Metric::kFillRate, 1 - lost}};
}

int main() try {
  const auto document = sp::ScenarioDocument::parse(R"({
    "demand": {"type": "poisson", "rate": 1},
    "supply": {"lead_time": {"type": "exponential", "mean": 2}},
    "shortage": "lost",
    "policy": {"type": "base_stock", "order_up_to": 3},
    "costs": {"holding": 1, "shortage": 10},
    "run": {"precision": 0.02},
    "sweep": {"demand.rate": [1, 2], "policy.order_up_to": [2, 4]}})");
  sp::SweepOptions options;
  options.task = sp::Task::kValidate;
  options.formula = erlang_loss;
  sp::SweepSummary summary = sp::sweep(document, options);
  for (const auto& [verdict, cases] : summary.verdicts)
    std::cout << cases << ' ' << verdict << '\n';
  return summary.verdicts["agree"] == summary.cases ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
