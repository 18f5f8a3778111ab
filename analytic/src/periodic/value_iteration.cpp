#include "periodic/value_iteration.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <span>

#include "periodic/stock_states.hpp"
#include "stockproof/detail/work_budget.hpp"

namespace stockproof::detail {
namespace {

constexpr double kTypicalIterations = 50;
constexpr double kTolerance = 1e-9;

class ValueIteration {
 public:
  ValueIteration(const PeriodSystem& system, const OrderBounds& bounds)
      : system_(system),
        states_(std::array{&system}, bounds, Ages(system.ages()), work_),
        values_(states_.size()),
        updated_(states_.size()),
        orders_(states_.size()) {}

  IteratedValues run() {
    IteratedValues result;
    const Costs& costs = system_.node().costs;
    const double noise = 1e-13 * (costs.shortage + costs.backorder) * system_.mean_demand();
    double last_sweep = 0;
    do {
      ++result.iterations;
      const double before = work_.spent();
      sweep();
      last_sweep = work_.spent() - before;
      result.lower_bound = std::numeric_limits<double>::infinity();
      result.upper_bound = -result.lower_bound;
      result.states = 0;
      // Going only part of the way keeps a periodic chain from cycling.
      const double step = result.iterations < 100 ? 0.9 : 0.6;
      const double drift = updated_[0] - values_[0];
      states_.for_each([&](const StockStates::State& state) {
        const double gain = updated_[state.number] - values_[state.number];
        result.lower_bound = std::min(result.lower_bound, gain);
        result.upper_bound = std::max(result.upper_bound, gain);
        values_[state.number] += step * (gain - drift);
        ++result.states;
      });
    } while (result.upper_bound - result.lower_bound > kTolerance * result.upper_bound + noise &&
             can_afford(last_sweep) && result.iterations < 1'000'000);
    result.lower_bound += costs.review;
    result.upper_bound += costs.review;
    result.table = table();
    return result;
  }

 private:
  // Enough must be left to cost the table.
  [[nodiscard]] bool can_afford(double sweep) const {
    return 2 * sweep < work_.left() - (WorkBudget::current() != nullptr ? work_.spent() / 4 : 0);
  }

  void sweep() {
    states_.look_back(0, system_.node().costs, system_.packs(), values_);
    states_.for_each([&](const StockStates::State& state) {
      const std::span<const double> costs = states_.costs_of_orders(state, 0, state.most);
      const auto best = std::min_element(costs.begin(), costs.end());
      orders_[state.number] = static_cast<std::uint32_t>(best - costs.begin());
      updated_[state.number] = *best;
    });
  }

  [[nodiscard]] std::shared_ptr<const OrderTable> table() const {
    auto table = std::make_shared<OrderTable>(system_.life(), system_.lead());
    states_.for_each([&](const StockStates::State& state) {
      if (orders_[state.number] > 0) table->add(states_.entries_of(state), orders_[state.number]);
    });
    return table;
  }

  const PeriodSystem& system_;
  Work work_{"the optimal policy"};
  StockStates states_;
  std::vector<double> values_;
  std::vector<double> updated_;
  std::vector<std::uint32_t> orders_;
};

}  // namespace

IteratedValues iterate_values(const PeriodSystem& system, const OrderBounds& bounds) {
  require_feasible(std::array{&system}, bounds, kTypicalIterations, 3);
  return ValueIteration(system, bounds).run();
}

}  // namespace stockproof::detail
