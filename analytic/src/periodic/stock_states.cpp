#include "periodic/stock_states.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace stockproof::detail {
namespace {

constexpr double kWorkForOperation = 0.3;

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

}  // namespace

void require_feasible(PeriodKinds kinds, const OrderBounds& bounds, double sweeps, double figures) {
  const PeriodSystem& system = **std::ranges::max_element(
      kinds, {}, [](const PeriodSystem* kind) { return kind->demand().size(); });
  const auto tables = static_cast<double>(kinds.size());
  const auto choices = static_cast<double>(bounds.order + 1);
  const auto slots = static_cast<double>(std::max<Quantity>(system.lead() - 1, 0));
  const double stocks = static_cast<double>(bounds.backlog) +
                        (system.life() > 0 ? std::pow(choices, system.life())
                                           : static_cast<double>(bounds.position + 1));
  const double states = stocks * std::pow(choices, slots);
  const double outcomes = std::min(static_cast<double>(system.demand().size()),
                                   static_cast<double>(bounds.position + bounds.backlog) / 2 + 1);
  const double bytes =
      8 * figures * states +
      stocks * (tables * (12 * outcomes + 96) + 8 * static_cast<double>(system.ages()) + 64) +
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
        kWorkForOperation * sweeps * operations + 50 * stocks * (tables * outcomes + choices),
        "the optimal policy");
  throw NoAnswer(fmt::format(
      "the optimal policy has about {:.2g} states, with orders of up to {}, and needs about {:.2g} "
      "GB; the limit is 1 GB. Lower policy.max_order, count stock in larger units, or optimize a "
      "simpler policy",
      states, bounds.order, bytes / 1e9));
}

StockStates::StockStates(PeriodKinds kinds, const OrderBounds& bounds, const Ages& first,
                         Work& work)
    : bounds_(bounds),
      lead_(kinds.front()->lead()),
      choices_(bounds.order + 1),
      work_(work),
      stocks_(first.size()),
      carried_(first.size()),
      kinds_(kinds.size()),
      pipeline_units_{0},
      order_costs_(choices_),
      totals_(choices_) {
  carried_.number_of(Ages(first.size()));
  carried_.number_of(first);
  tabulate_stocks(kinds);
  for (Quantity slot = 1; slot < lead_; ++slot) {
    std::vector<Quantity> longer;
    for (const Quantity units : pipeline_units_) {
      for (Quantity order = 0; order < choices_; ++order) longer.push_back(units + order);
    }
    pipeline_units_ = std::move(longer);
  }
}

void StockStates::tabulate_stocks(PeriodKinds kinds) {
  Ages ages(kinds.front()->ages());
  std::size_t stocks_done = 0;
  for (std::size_t carried = 0; carried < carried_.size(); ++carried) {
    work_.spend(40 * static_cast<double>(choices_));
    for (Quantity units = 0; units < choices_; ++units) {
      std::ranges::copy(carried_[carried], ages.begin());
      kinds.front()->receive(ages, units);
      const bool within = PeriodSystem::net_of(ages) <= bounds_.position;
      after_delivery_.push_back(within ? stocks_.number_of(ages) : 0);
    }
    for (; stocks_done < stocks_.size(); ++stocks_done) {
      const std::span<const Quantity> stock = stocks_[stocks_done];
      for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
        SparseChain& outcomes = kinds_[kind].outcomes;
        kinds_[kind].means.push_back(kinds[kind]->pass_period(stock, [&](double chance, auto left) {
          std::ranges::copy(left, ages.begin());
          ages[0] = std::max(ages[0], -bounds_.backlog);
          outcomes.append(carried_.number_of(ages), chance);
        }));
        outcomes.end_state();
        work_.spend(40 * static_cast<double>(kinds[kind]->outcomes(PeriodSystem::net_of(stock))));
      }
    }
  }
}

std::size_t StockStates::number_of(const Ages& stock, std::vector<Quantity> pipeline) {
  std::size_t number = (lead_ == 0 ? carried_ : stocks_).number_of(stock);
  pipeline.resize(std::max<Quantity>(lead_ - 1, 0));
  for (const Quantity units : pipeline) number = number * choices_ + units;
  return number;
}

std::vector<Quantity> StockStates::entries_of(const State& state) const {
  const std::size_t ages = deciding()[state.stock].size();
  std::vector<Quantity> entries(ages + std::max<Quantity>(lead_ - 1, 0));
  std::ranges::copy(deciding()[state.stock], entries.begin());
  for (std::size_t i = entries.size(), pipeline = state.pipeline; i-- > ages; pipeline /= choices_)
    entries[i] = static_cast<Quantity>(pipeline % choices_);
  return entries;
}

void StockStates::look_back(std::size_t kind, const Costs& costs, const Packs& packs,
                            const std::vector<double>& later) {
  const SparseChain& outcomes = *(outcomes_ = &kinds_[kind].outcomes);
  later_ = &later;
  period_costs_.clear();
  for (const Rates& mean : kinds_[kind].means) {
    period_costs_.push_back(costs.holding * mean.on_hand + costs.backorder * mean.backorders +
                            costs.shortage * mean.shortage + costs.waste * mean.waste);
  }
  for (Quantity order = 0; order < choices_; ++order) {
    const double cost = (order > 0 ? costs.order : 0) + costs.unit * static_cast<double>(order);
    order_costs_[order] = packs.permit(order) ? cost : HUGE_VAL;
  }
  if (lead_ > 1) return;
  work_.spend(
      static_cast<double>(after_delivery_.size() + (lead_ == 0 ? outcomes.other.size() : 0)));
  std::vector<double> facing = lead_ == 0 ? period_costs_ : later;
  for (std::size_t stock = 0; lead_ == 0 && stock < facing.size(); ++stock) {
    for (std::size_t i = outcomes.first[stock]; i < outcomes.first[stock + 1]; ++i)
      facing[stock] += outcomes.weight[i] * later[outcomes.other[i]];
  }
  delivered_.resize(after_delivery_.size());
  std::ranges::transform(after_delivery_, delivered_.begin(),
                         [&](std::uint32_t stock) { return facing[stock]; });
}

std::span<const double> StockStates::costs_of_orders(const State& state, Quantity least,
                                                     Quantity most) {
  const std::span<double> totals(totals_.data(), most - least + 1);
  const double own = lead_ == 0 ? 0 : period_costs_[state.stock];
  for (std::size_t i = 0; i < totals.size(); ++i) totals[i] = own + order_costs_[least + i];
  if (lead_ == 0) {
    const double certain = 1;
    add_weighted(
        {&certain, 1}, [&](std::size_t) { return &delivered_[state.stock * choices_ + least]; },
        totals);
    work_.spend(kWorkForOperation * 10 * static_cast<double>(totals.size() + 4));
    return totals;
  }
  const std::size_t pipelines = pipeline_units_.size();
  const std::size_t later_slots = std::max<std::size_t>(pipelines / choices_, 1);
  const std::size_t arriving = state.pipeline / later_slots;
  const std::size_t waiting = state.pipeline % later_slots * choices_ + least;
  const std::size_t first = outcomes_->first[state.stock];
  const std::size_t count = outcomes_->first[state.stock + 1] - first;
  const auto later_values = [&](std::size_t outcome) {
    const std::size_t row = outcomes_->other[first + outcome] * choices_;
    return lead_ == 1 ? &delivered_[row + least]
                      : &(*later_)[after_delivery_[row + arriving] * pipelines + waiting];
  };
  add_weighted(std::span(outcomes_->weight).subspan(first, count), later_values, totals);
  work_.spend(kWorkForOperation * static_cast<double>((totals.size() + 4) * count));
  return totals;
}

void StockStates::carry(std::size_t kind, const State& state, Quantity order, double chance,
                        std::vector<double>& later) {
  const SparseChain& outcomes = kinds_[kind].outcomes;
  const std::size_t facing =
      lead_ == 0 ? after_delivery_[state.stock * choices_ + order] : state.stock;
  const std::size_t pipelines = pipeline_units_.size();
  const std::size_t with_order = state.pipeline * choices_ + order;
  const std::size_t arriving = with_order / pipelines;
  const std::size_t waiting = with_order % pipelines;
  work_.spend(10 + 2 * static_cast<double>(outcomes.first[facing + 1] - outcomes.first[facing]));
  for (std::size_t i = outcomes.first[facing]; i < outcomes.first[facing + 1]; ++i) {
    const std::size_t carried = outcomes.other[i];
    later[lead_ == 0 ? carried
                     : after_delivery_[carried * choices_ + arriving] * pipelines + waiting] +=
        chance * outcomes.weight[i];
  }
}

}  // namespace stockproof::detail
