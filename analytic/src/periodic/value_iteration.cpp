// A period's demand acts on the stock alone, so the few distinct stocks get tables of their
// outcomes, and the pipeline is only a number in base (largest order + 1). The order is its last
// digit, which makes the values of all the orders in a state one run of memory.

#include "periodic/value_iteration.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <span>

#include "numerics/sparse_chain.hpp"
#include "numerics/state_index.hpp"
#include "numerics/work.hpp"
#include "stockproof/detail/work_budget.hpp"

namespace stockproof::detail {
namespace {

constexpr std::string_view kIterationTask = "the optimal policy";
constexpr double kWorkForOperation = 0.3;
constexpr double kTypicalIterations = 50;
constexpr double kTolerance = 1e-9;

void require_feasible(const PeriodSystem& system, const OrderBounds& bounds) {
  const auto choices = static_cast<double>(bounds.order + 1);
  const auto slots = static_cast<double>(std::max<Quantity>(system.lead() - 1, 0));
  const double stocks = static_cast<double>(bounds.backlog) +
                        (system.life() > 0 ? std::pow(choices, system.life())
                                           : static_cast<double>(bounds.position + 1));
  const double states = stocks * std::pow(choices, slots);
  const double outcomes = std::min(static_cast<double>(system.demand().size()),
                                   static_cast<double>(bounds.position + bounds.backlog) / 2 + 1);
  const double bytes =
      24 * states + stocks * (12 * outcomes + 8 * static_cast<double>(system.ages()) + 64) +
      4 * choices *
          (system.life() > 0 ? stocks / choices + static_cast<double>(bounds.backlog) : stocks);
  // A bound on the position leaves only a corner of the states in use.
  const double used =
      system.life() > 0
          ? 1
          : std::min(1.0, std::pow(static_cast<double>(bounds.position + bounds.backlog) / choices,
                                   slots + 1) /
                              std::tgamma(slots + 4));
  const double operations = states * used * outcomes * (system.lead() > 0 ? choices : 1);
  if (bytes <= kMostBytes)
    return require_time(
        kWorkForOperation * kTypicalIterations * operations + 50 * stocks * (outcomes + choices),
        kIterationTask);
  throw NoAnswer(fmt::format(
      "the optimal policy has about {:.2g} states, with orders of up to {}, and needs about {:.2g} "
      "GB; the limit is 1 GB. Lower policy.max_order, count stock in larger units, or optimize a "
      "simpler policy",
      states, bounds.order, bytes / 1e9));
}

// Four rows at a time, since they are short and the stores would otherwise set the pace.
template <class RowAt>
void add_weighted(std::span<const double> weights, const RowAt& row_at, std::span<double> totals) {
  double* __restrict const sums = totals.data();
  std::size_t i = 0;
  for (; i + 4 <= weights.size(); i += 4) {
    const std::array rows{row_at(i), row_at(i + 1), row_at(i + 2), row_at(i + 3)};
    const std::array chances{weights[i], weights[i + 1], weights[i + 2], weights[i + 3]};
    for (std::size_t k = 0; k < totals.size(); ++k) {
      sums[k] = sums[k] + chances[0] * rows[0][k] + chances[1] * rows[1][k] +
                chances[2] * rows[2][k] + chances[3] * rows[3][k];
    }
  }
  for (; i < weights.size(); ++i) {
    const double* const row = row_at(i);
    const double chance = weights[i];
    for (std::size_t k = 0; k < totals.size(); ++k) sums[k] += chance * row[k];
  }
}

class ValueIteration {
 public:
  ValueIteration(const PeriodSystem& system, const OrderBounds& bounds)
      : system_(system),
        bounds_(bounds),
        choices_(bounds.order + 1),
        stocks_(system.ages()),
        carried_(system.ages()) {
    tabulate_stocks();
    pipeline_units_ = {0};
    for (Quantity slot = 1; slot < system.lead(); ++slot) {
      std::vector<Quantity> longer;
      for (const Quantity units : pipeline_units_) {
        for (Quantity order = 0; order < choices_; ++order) longer.push_back(units + order);
      }
      pipeline_units_ = std::move(longer);
    }
    for (Quantity order = 0; order < choices_; ++order) {
      const Costs& costs = system.node().costs;
      const double cost = (order > 0 ? costs.order : 0) + costs.unit * static_cast<double>(order);
      order_costs_.push_back(system.packs().permit(order) ? cost : HUGE_VAL);
    }
    values_.resize(deciding().size() * pipeline_units_.size());
    updated_ = values_;
    orders_.resize(values_.size());
  }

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
      for_each_state([&](std::size_t state, std::size_t, std::size_t, Quantity) {
        const double gain = updated_[state] - values_[state];
        result.lower_bound = std::min(result.lower_bound, gain);
        result.upper_bound = std::max(result.upper_bound, gain);
        values_[state] += step * (gain - drift);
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

  // With no lead time, the order is chosen before it joins the stock.
  [[nodiscard]] const StateIndex& deciding() const {
    return system_.lead() == 0 ? carried_ : stocks_;
  }

  // Stocks as they face demand, and as they are carried to the next period, from an empty shelf on.
  void tabulate_stocks() {
    Ages ages(system_.ages());
    carried_.number_of(ages);
    std::size_t stocks_done = 0;
    for (std::size_t carried = 0; carried < carried_.size(); ++carried) {
      work_.spend(40 * static_cast<double>(choices_));
      for (Quantity units = 0; units < choices_; ++units) {
        std::ranges::copy(carried_[carried], ages.begin());
        system_.receive(ages, units);
        const bool within = PeriodSystem::net_of(ages) <= bounds_.position;
        after_delivery_.push_back(within ? stocks_.number_of(ages) : 0);
      }
      for (; stocks_done < stocks_.size(); ++stocks_done) {
        const Rates mean = system_.pass_period(stocks_[stocks_done], [&](double chance, auto left) {
          std::ranges::copy(left, ages.begin());
          ages[0] = std::max(ages[0], -bounds_.backlog);
          outcomes_.append(carried_.number_of(ages), chance);
        });
        outcomes_.end_state();
        work_.spend(
            40 * static_cast<double>(system_.outcomes(PeriodSystem::net_of(stocks_[stocks_done]))));
        period_costs_.push_back(cost_of(mean, system_.node().costs));
      }
    }
  }

  // Calls visit(state, stock, pipeline, the largest order allowed) for each state within the
  // bounds.
  template <class Visit>
  void for_each_state(const Visit& visit) const {
    const std::size_t pipelines = pipeline_units_.size();
    for (std::size_t stock = 0; stock < deciding().size(); ++stock) {
      const Quantity room = bounds_.position - PeriodSystem::net_of(deciding()[stock]);
      for (std::size_t pipeline = 0; pipeline < pipelines; ++pipeline) {
        const Quantity most = std::min(bounds_.order, room - pipeline_units_[pipeline]);
        if (most >= 0) visit(stock * pipelines + pipeline, stock, pipeline, most);
      }
    }
  }

  // For a lead time below 2: the value of each stock carried over, with each delivery.
  std::vector<double> values_after_delivery() {
    work_.spend(static_cast<double>(after_delivery_.size() +
                                    (system_.lead() == 0 ? outcomes_.other.size() : 0)));
    std::vector<double> facing = values_;
    if (system_.lead() == 0) {
      facing = period_costs_;
      for (std::size_t stock = 0; stock < facing.size(); ++stock) {
        for (std::size_t i = outcomes_.first[stock]; i < outcomes_.first[stock + 1]; ++i) {
          facing[stock] += outcomes_.weight[i] * values_[outcomes_.other[i]];
        }
      }
    }
    std::vector<double> values;
    values.reserve(after_delivery_.size());
    for (const std::uint32_t stock : after_delivery_) values.push_back(facing[stock]);
    return values;
  }

  void sweep() {
    const Quantity lead = system_.lead();
    const std::vector<double> delivered =
        lead < 2 ? values_after_delivery() : std::vector<double>();
    const std::size_t pipelines = pipeline_units_.size();
    const std::size_t later_slots = std::max<std::size_t>(pipelines / choices_, 1);
    std::vector<double> totals(choices_);
    for_each_state([&](std::size_t state, std::size_t stock, std::size_t pipeline, Quantity most) {
      std::copy_n(order_costs_.begin(), most + 1, totals.begin());
      const std::span allowed(totals.data(), most + 1);
      if (lead == 0) {
        const double certain = 1;
        add_weighted(
            {&certain, 1}, [&](std::size_t) { return &delivered[stock * choices_]; }, allowed);
      } else {
        const std::size_t arriving = pipeline / later_slots;
        const std::size_t waiting = pipeline % later_slots * choices_;
        const std::size_t first = outcomes_.first[stock];
        const auto later_values = [&](std::size_t outcome) {
          const std::size_t row = outcomes_.other[first + outcome] * choices_;
          return lead == 1 ? &delivered[row]
                           : &values_[after_delivery_[row + arriving] * pipelines + waiting];
        };
        add_weighted(std::span(outcomes_.weight).subspan(first, outcomes_.first[stock + 1] - first),
                     later_values, allowed);
      }
      const auto best = std::min_element(totals.begin(), totals.begin() + most + 1);
      orders_[state] = static_cast<std::uint32_t>(best - totals.begin());
      updated_[state] = *best + (lead == 0 ? 0 : period_costs_[stock]);
      work_.spend(
          kWorkForOperation *
          static_cast<double>(
              (most + 5) * (lead == 0 ? 10 : outcomes_.first[stock + 1] - outcomes_.first[stock])));
    });
  }

  [[nodiscard]] std::shared_ptr<const OrderTable> table() const {
    auto table = std::make_shared<OrderTable>(system_.life(), system_.lead());
    for_each_state([&](std::size_t state, std::size_t stock, std::size_t pipeline, Quantity) {
      if (orders_[state] == 0) return;
      std::vector<Quantity> entries(deciding()[stock].begin(), deciding()[stock].end());
      entries.resize(table->state_size());
      for (std::size_t i = entries.size(); i-- > system_.ages(); pipeline /= choices_) {
        entries[i] = static_cast<Quantity>(pipeline % choices_);
      }
      table->add(std::move(entries), orders_[state]);
    });
    return table;
  }

  const PeriodSystem& system_;
  OrderBounds bounds_;
  Quantity choices_;
  StateIndex stocks_;
  StateIndex carried_;
  SparseChain outcomes_;                       // from stocks to carried stocks
  std::vector<std::uint32_t> after_delivery_;  // by carried stock and units delivered
  std::vector<double> period_costs_;
  std::vector<double> order_costs_;
  std::vector<Quantity> pipeline_units_;
  std::vector<double> values_;
  std::vector<double> updated_;
  std::vector<std::uint32_t> orders_;
  Work work_{kIterationTask};
};

}  // namespace

IteratedValues iterate_values(const PeriodSystem& system, const OrderBounds& bounds) {
  require_feasible(system, bounds);
  return ValueIteration(system, bounds).run();
}

}  // namespace stockproof::detail
