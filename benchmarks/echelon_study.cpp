// The 384 decentralised cases of Moinzadeh and Zhou's section 4.2.1, by the exact solver and by
// their approximation. With --simulate, every case in which the delay matters is then simulated.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <exception>
#include <map>
#include <string>
#include <vector>

#include "examples.hpp"
#include "stockproof/optimize.hpp"
#include "stockproof/simulate.hpp"

namespace stockproof::bench {
namespace {

constexpr std::array<const char*, 3> kParties{"retailers", "supplier", "system"};
constexpr std::array<const char*, 2> kSolvers{"two-echelon", "two-echelon-renewal"};

struct StudyCase {
  std::string label;
  Scenario scenario;
  std::map<std::string, std::map<std::string, double>> changes;  // in percent, by solver and party
};

std::vector<StudyCase> study_cases() {
  std::vector<StudyCase> cases;
  for (int code = 0; code < 384; ++code) {
    const int count = 2 << (code % 4);
    const int multiple = 1 << (code / 4 % 4);
    const double lead_time = code / 16 % 2 == 0 ? 0.1 : 0.5;
    const double holding = code / 32 % 2 == 0 ? 0.2 : 0.5;
    const int odds = code / 64 % 2 == 0 ? 4 : 9;
    const int batch = 2 + 2 * (code / 128);
    cases.push_back(
        {fmt::format("N {}, Q {}, m {}, lead time {}, holding {}, ratio {}", count, batch, multiple,
                     lead_time, holding, odds / (odds + 1.0)),
         example("two-echelon",
                 {fmt::format("nodes.retailer.count={}", count),
                  fmt::format("nodes.retailer.policy.order_quantity={}", batch),
                  fmt::format("nodes.supplier.policy.order_quantity={}", multiple * batch),
                  fmt::format("nodes.supplier.supply.lead_time={}", lead_time),
                  fmt::format("nodes.supplier.costs.holding={}", holding),
                  fmt::format("nodes.supplier.costs.backorder={}", odds * holding)})});
  }
  return cases;
}

void solve(StudyCase& item, const char* solver) {
  for (const Detail& detail :
       optimize(item.scenario, {.method = "decentralized", .solver = solver}).analysis.details) {
    if (detail.name.ends_with("_change")) {
      item.changes[solver][detail.name.substr(0, detail.name.find('_'))] =
          100 * std::get<double>(detail.value);
    }
  }
}

void summarise(const std::vector<StudyCase>& cases, const char* solver) {
  fmt::print("\n{:22}{:>10}{:>10}{:>10}{:>10}{:>10}{:>8}\n", solver, "mean", "of rises", "of falls",
             "max", "min", "cases");
  for (const char* party : kParties) {
    std::array<double, 2> sums{};
    std::array<double, 2> counts{};
    double least = 0;
    double most = 0;
    for (const StudyCase& item : cases) {
      const double change = item.changes.at(solver).at(party);
      if (change == 0) continue;
      sums[change > 0 ? 0 : 1] += change;
      ++counts[change > 0 ? 0 : 1];
      least = std::min(least, change);
      most = std::max(most, change);
    }
    fmt::print("{:22}{:10.3f}{:10.3f}{:10.3f}{:10.3f}{:10.3f}{:8}\n", party,
               (sums[0] + sums[1]) / static_cast<double>(cases.size()),
               sums[0] / std::max(counts[0], 1.0), sums[1] / std::max(counts[1], 1.0), most, least,
               counts[0] + counts[1]);
  }
}

// Runs the policies that the approximation chooses, and shows what each solver says they cost.
void settle(const StudyCase& item) {
  Scenario scenario = item.scenario;
  const Optimum chosen = optimize(scenario, {.method = "decentralized", .solver = kSolvers[1]});
  for (std::size_t i = 0; i < scenario.nodes.size(); ++i)
    scenario.nodes[i].policy = chosen.policies[i];
  scenario.run.precision = 0.0003;
  const Simulation simulated = simulate(scenario);
  const Analysis exact = analyze(scenario);
  fmt::print("{}\n", item.label);
  for (std::size_t i = 0; i < scenario.nodes.size(); ++i) {
    const Estimate cost = simulated.nodes[i].metrics.at(Metric::kCost);
    fmt::print("  {:9} simulated {:.4f} +/- {:.4f}, exact {:.4f}, approximate {:.4f}\n",
               scenario.nodes[i].id, cost.mean, cost.half_width,
               exact.nodes[i].metrics.at(Metric::kCost),
               chosen.analysis.nodes[i].metrics.at(Metric::kCost));
  }
}

// The costs of the retailers, the supplier and the system under the parties' best policies.
std::array<Estimate, 3> simulated_costs(Scenario scenario, bool with_delay, std::uint64_t seed) {
  if (!with_delay) scenario.nodes.front().policy.delay = 0;
  const Optimum best = optimize(
      scenario, {with_delay ? std::vector<std::string>{} : std::vector<std::string>{"delay"},
                 "decentralized"});
  for (std::size_t i = 0; i < scenario.nodes.size(); ++i)
    scenario.nodes[i].policy = best.policies[i];
  scenario.run = {.seed = seed,
                  .horizon = 2e4 / static_cast<double>(scenario.nodes.back().count),
                  .warmup = 100,
                  .stagger = 200};
  const Simulation result = simulate(scenario);
  return {result.nodes[1].metrics.at(Metric::kCost), result.nodes[0].metrics.at(Metric::kCost),
          result.metrics.at(Metric::kCost)};
}

// Each run has its own seed, so the errors of all the ratios are independent.
void simulate_table(const std::vector<StudyCase>& cases) {
  std::array<double, 3> sums{};
  std::array<double, 3> squared_widths{};
  std::array<Estimate, 3> largest{};
  std::uint64_t seed = 0;
  for (const StudyCase& item : cases) {
    if (item.changes.at(kSolvers[0]).at("supplier") == 0) continue;
    const auto before = simulated_costs(item.scenario, false, ++seed);
    const auto after = simulated_costs(item.scenario, true, ++seed);
    for (std::size_t party = 0; party < kParties.size(); ++party) {
      const double ratio = after[party].mean / before[party].mean;
      const Estimate change{100 * (ratio - 1),
                            100 * ratio *
                                std::hypot(before[party].half_width / before[party].mean,
                                           after[party].half_width / after[party].mean)};
      sums[party] += change.mean;
      squared_widths[party] += change.half_width * change.half_width;
      if (change.mean > largest[party].mean) largest[party] = change;
    }
  }
  const auto count = static_cast<double>(cases.size());
  fmt::print("\nSimulated, with the exact solver's policies\n");
  for (std::size_t party = 0; party < kParties.size(); ++party) {
    fmt::print("{:10} mean {:.3f} +/- {:.3f}, max {:.2f} +/- {:.2f}\n", kParties[party],
               sums[party] / count, std::sqrt(squared_widths[party]) / count, largest[party].mean,
               largest[party].half_width);
  }
}

void run_study(bool with_simulation) {
  std::vector<StudyCase> cases = study_cases();
  fmt::print("The change in cost from the supplier's delay, in percent\n");
  for (const char* solver : kSolvers) {
    for (StudyCase& item : cases) solve(item, solver);
    summarise(cases, solver);
  }
  if (!with_simulation) return;
  simulate_table(cases);
  for (const char* party : {"supplier", "retailers"}) {
    fmt::print("\nThe solvers differ most for the {} at ", party);
    settle(std::ranges::max(cases, {}, [&](const StudyCase& item) {
      return std::abs(item.changes.at(kSolvers[0]).at(party) -
                      item.changes.at(kSolvers[1]).at(party));
    }));
  }
}

}  // namespace
}  // namespace stockproof::bench

int main(int argc, char** argv) try {
  stockproof::bench::run_study(argc > 1 && std::string(argv[1]) == "--simulate");
  return 0;
} catch (const std::exception& error) {
  static_cast<void>(std::fputs(error.what(), stderr));
  return 2;
}
