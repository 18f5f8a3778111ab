// A policy says where the position may stand in each state, and where an order takes it. Its gain g
// and relative values U come from two sweeps up the levels. Once no decision can be improved, U
// solves the optimality equation within the range searched. It extends to all positions, so that g
// is a lower bound for every policy, if
//
//   below: every state orders at the lowest level, and each G falls as the level rises to it;
//   above: U rises into the highest level in every state, and each G rises from there on.
//
// The range is widened until both hold or, with no backorder cost, until a deeper one gains
// nothing.

#include "markovian/policy_iteration.hpp"

#include <algorithm>
#include <utility>

#include "markovian/position_chain.hpp"
#include "numerics/level_costs.hpp"
#include "numerics/work.hpp"

namespace stockproof::detail {
namespace {

class PolicyIteration {
  using Index = Eigen::Index;
  using MatrixXd = Eigen::MatrixXd;
  using VectorXd = Eigen::VectorXd;

 public:
  PolicyIteration(const ModulatedModel& model, const StateWindows& start, FreeLevels free_levels)
      : model_(model),
        chain_(model.chain()),
        size_(chain_.size()),
        order_cost_(model.costs().order),
        free_levels_(free_levels),
        windows_(start),
        range_(span_of(start)) {
    range_ = {range_.low - range_.width() - 1, range_.high + range_.width()};
    while (!costs_fall_to(range_.low + 1)) range_.low -= range_.width() / 2;
    while (free_levels.highs && !costs_rise_from(range_.high)) range_.high += range_.width() / 2;
  }

  IteratedPolicy run() {
    for (double earlier_gain = HUGE_VAL;; earlier_gain = gain_) {
      if (!converge()) return {windows_, std::nullopt, range_};
      const bool low_binds =
          free_levels_.lows && standing_.col(0).any() && !backlog_is_deep_enough(earlier_gain);
      const bool high_binds =
          free_levels_.highs &&
          (values_.rightCols(1).array() < values_.rightCols(2).col(0).array()).any();
      if (!low_binds && !high_binds) {
        const double purchases = model_.costs().unit * chain_.rate;
        return {windows_, gains_by_topping_up() ? std::nullopt : std::optional(gain_ + purchases),
                range_};
      }
      const Quantity width = range_.width();
      deepened_ = low_binds;
      if (low_binds) range_.low -= width;
      if (high_binds) range_.high += width;
    }
  }

 private:
  [[nodiscard]] Index column(Quantity level) const { return level - range_.low - 1; }

  // With no backorder cost, every backlog costs the same, and it may be best never to order in a
  // quiet state. Its reorder point then only has to be too low to matter.
  [[nodiscard]] bool backlog_is_deep_enough(double earlier_gain) const {
    constexpr Quantity kFarBacklog = -1000;
    const Costs& costs = model_.costs();
    if (costs.backorder > 0 || range_.low >= -1) return false;
    if (deepened_ && gain_ >= earlier_gain * (1 - 1e-11)) return true;
    if (range_.low < kFarBacklog)
      LevelCosts{.all_short = costs.shortage * chain_.rate}.require_finite_optimum(gain_);
    return false;
  }

  // G's convex part falls while P(D < level) is under the newsvendor's fractile, and its part for
  // units short always falls.
  [[nodiscard]] double slope_into(Quantity level, Index state) const {
    const Costs& costs = model_.costs();
    return costs.holding -
           (costs.holding + costs.backorder) * model_.demand_from(state).at(level).empty;
  }

  [[nodiscard]] bool costs_fall_to(Quantity level) const {
    for (Index state = 0; state < size_; ++state) {
      if (slope_into(level, state) > 0) return false;
    }
    return true;
  }

  [[nodiscard]] bool costs_rise_from(Quantity level) const {
    for (Index state = 0; state < size_; ++state) {
      if (slope_into(level, state) < model_.costs().shortage * model_.short_rate(level, state))
        return false;
    }
    return true;
  }

  bool converge() {
    constexpr int kMostRounds = 200;
    require_room(static_cast<double>(4 * range_.width() * size_), "policy iteration");
    const auto for_round =
        static_cast<double>(range_.width() * (size_ * size_ * (size_ + 20) + 300));
    require_time(5 * for_round, "policy iteration");
    level_costs_.resize(size_, range_.width());
    standing_.resize(size_, range_.width());
    for (Quantity level = range_.low + 1; level <= range_.high; ++level) {
      for (Index state = 0; state < size_; ++state) {
        level_costs_(state, column(level)) = model_.level_cost(level, state);
        standing_(state, column(level)) = level > windows_[state].low ? 1 : 0;
      }
    }
    for (int round = 0; round < kMostRounds; ++round) {
      spend(for_round, "policy iteration");
      if (!evaluate()) return false;
      if (!improve()) return true;
    }
    return false;
  }

  // Carries several linear parts of U at once. `ordering` holds those of the value of an order in
  // each state; the cost rate at a level is `cost_part` G less `gain_part`.
  template <class Visit>
  void sweep_up(const MatrixXd& ordering, const Eigen::RowVectorXd& cost_part,
                const Eigen::RowVectorXd& gain_part, const Visit& visit) const {
    MatrixXd values = ordering;
    MatrixXd flow = ordering;
    MatrixXd stay;
    MatrixXd by_orders;
    MatrixXd constant_flow;
    for (Index c = 0; c < standing_.cols(); ++c) {
      if (c == 0 || standing_.col(c) != standing_.col(c - 1)) {
        stay = time_at_level(chain_, standing_.col(c));
        by_orders = (1 - standing_.col(c).array()).matrix().asDiagonal() * ordering;
        constant_flow = (chain_.d0 * by_orders).rowwise() - gain_part;
      }
      flow = constant_flow;
      flow.noalias() += level_costs_.col(c) * cost_part;
      flow.noalias() += chain_.d1 * values;
      values = by_orders;
      values.noalias() += stay * flow;
      visit(c, values);
    }
  }

  // The unknowns are the values of an order in each state, with the first taken as 0 and its place
  // given to the gain. One more column carries the constant.
  bool evaluate() {
    MatrixXd ordering = MatrixXd::Identity(size_, size_ + 1);
    ordering(0, 0) = 0;
    MatrixXd equations = -ordering;
    equations.col(size_).setConstant(order_cost_);
    sweep_up(ordering, Eigen::RowVectorXd::Unit(size_ + 1, size_),
             Eigen::RowVectorXd::Unit(size_ + 1, 0), [&](Index c, const MatrixXd& values) {
               for (Index state = 0; state < size_; ++state) {
                 if (c == column(windows_[state].high)) equations.row(state) += values.row(state);
               }
             });
    order_values_ = inverse_of(equations.leftCols(size_)) * -equations.col(size_);
    if (!order_values_.allFinite()) return false;
    gain_ = std::exchange(order_values_[0], 0);

    values_.resize(size_, range_.width());
    sweep_up(order_values_, Eigen::RowVectorXd::Ones(1), Eigen::RowVectorXd::Constant(1, gain_),
             [&](Index c, const MatrixXd& values) { values_.col(c) = values; });

    // The value of standing until the next event, and following the policy from there.
    MatrixXd below(size_, range_.width());
    below << order_values_, values_.leftCols(range_.width() - 1);
    const MatrixXd drift = (level_costs_ + chain_.d0 * values_ + chain_.d1 * below).array() - gain_;
    standing_values_ = values_ - chain_.d0.diagonal().cwiseInverse().asDiagonal() * drift;
    return true;
  }

  // A difference in value this small, at every event, would move the gain by 1e-10 of itself.
  [[nodiscard]] double tolerance(Index state) const {
    return 1e-10 * gain_ / -chain_.d0(state, state) + 1e-14 * order_values_.cwiseAbs().maxCoeff();
  }

  bool improve() {
    bool changed = false;
    for (Index state = 0; state < size_; ++state) {
      Window& window = windows_[state];
      const auto value = standing_values_.row(state);
      const double slack = tolerance(state);
      Index target = column(window.high);
      if (free_levels_.highs) {
        const Index first = free_levels_.lows ? 0 : column(window.low + 1);
        Index best = 0;
        if (value.tail(value.size() - first).minCoeff(&best) < value[target] - slack) {
          target = first + best;
          window.high = range_.low + 1 + target;
          changed = true;
        }
      }
      if (!free_levels_.lows) continue;
      window.low = range_.low;
      for (Index c = 0; c < value.size(); ++c) {
        double& stands = standing_(state, c);
        const double saving = value[c] - value[target] - order_cost_;
        const bool orders = c < target && saving > (stands == 1 ? slack : -slack);
        changed = changed || orders == (stands == 1);
        stands = orders ? 0 : 1;
        if (orders) window.low = range_.low + 1 + c;
      }
    }
    return changed;
  }

  // Song and Zipkin show that no order from above S pays, but not with a cost per unit short.
  [[nodiscard]] bool gains_by_topping_up() const {
    if (!free_levels_.lows || !free_levels_.highs) return false;
    for (Index state = 0; state < size_; ++state) {
      double least_above = standing_values_(state, range_.width() - 1);
      for (Index c = range_.width() - 1; c > column(windows_[state].high); --c) {
        if (standing_values_(state, c) > least_above + order_cost_ + tolerance(state)) return true;
        least_above = std::min(least_above, standing_values_(state, c));
      }
    }
    return false;
  }

  const ModulatedModel& model_;
  const ArrivalChain& chain_;
  Index size_;
  double order_cost_;
  FreeLevels free_levels_;
  StateWindows windows_;
  Window range_;
  // By state and level.
  MatrixXd level_costs_;
  MatrixXd standing_;
  MatrixXd values_;
  MatrixXd standing_values_;
  VectorXd order_values_;
  double gain_ = 0;
  bool deepened_ = false;  // since the last gain
};

}  // namespace

IteratedPolicy iterate_policy(const ModulatedModel& model, const StateWindows& start,
                              FreeLevels free_levels) {
  return PolicyIteration(model, start, free_levels).run();
}

}  // namespace stockproof::detail
