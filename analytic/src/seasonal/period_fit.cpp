// Each type of policy has a size: its order-up-to level, or else its order quantity. For a given
// size one pass over the positions finds the best reorder point, so only the size is searched.

#include "seasonal/period_fit.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/work.hpp"

namespace stockproof::detail {
namespace {

using PolicyAmount = std::optional<Quantity> Policy::*;

PolicyAmount size_in(const Policy& policy) {
  return policy.type == PolicyType::kRQ || policy.type == PolicyType::kConstant
             ? &Policy::order_quantity
             : &Policy::order_up_to;
}

bool has_reorder_point(const Policy& policy) {
  return policy.type == PolicyType::kSS || policy.type == PolicyType::kRQ;
}

bool is_valid(const Policy& policy) {
  if (policy.type == PolicyType::kSS) return policy.reorder_point < policy.order_up_to;
  return policy.order_quantity.value_or(1) >= (policy.type == PolicyType::kRQ ? 1 : 0);
}

class PeriodFit {
 public:
  PeriodFit(const PeriodChoice& choice, const DecisionProcess::CostByPosition& cost)
      : choice_(choice), cost_(cost), size_(size_in(choice.open)) {
    for (Quantity position = choice.lowest; position <= choice.highest; ++position)
      idle_.push_back(cost(position, 0));
  }

  Policy best_from(std::span<const Policy> starts) {
    best_ = starts.front();
    least_ = excess_of(best_);
    for (const Policy& start : starts) {
      consider(start);
      descend(start);
    }
    return best_;
  }

 private:
  // Over never ordering, so that tiny weights keep their digits.
  [[nodiscard]] double excess(Quantity position, Quantity order) const {
    return order == 0 ? 0 : cost_(position, order) - idle_[position - choice_.lowest];
  }

  void charge(Quantity top) {
    work_.spend(100 + 10 * static_cast<double>(std::max<Quantity>(top - choice_.lowest, 0)));
  }

  double excess_of(const Policy& policy) {
    const Quantity top =
        std::min(choice_.highest,
                 policy.reorder_point.value_or(policy.order_up_to.value_or(choice_.highest)));
    charge(top);
    const PositionRule rule(policy, choice_.range);
    double total = 0;
    for (Quantity position = choice_.lowest; position <= top; ++position)
      total += excess(position, rule.order_at(position));
    return total;
  }

  double consider(const Policy& policy) {
    if (!is_valid(policy)) return HUGE_VAL;
    const double cost = excess_of(policy);
    if (cost < least_ - 1e-13 * std::abs(least_)) {
      least_ = cost;
      best_ = policy;
    }
    return cost;
  }

  // Under (r,Q) the number of batches depends on the reorder point too. The pass takes it from the
  // policy that it is given.
  Policy with_best_reorder_point(Policy policy) {
    if (!has_reorder_point(policy) || choice_.open.reorder_point) return policy;
    const Quantity top =
        std::min(choice_.highest, policy.order_up_to.value_or(choice_.highest + 1) - 1);
    if (policy.order_up_to) policy.reorder_point = *policy.order_up_to - 1;
    if (!is_valid(policy)) return policy;
    charge(top);
    const PositionRule rule(policy, choice_.range);
    const Quantity one_batch = choice_.range.placed(policy.order_quantity.value_or(0));
    Quantity best = std::min(choice_.never, top);
    double since_best = 0;
    for (Quantity position = choice_.lowest; position <= top; ++position) {
      since_best += excess(position, std::max(rule.order_at(position), one_batch));
      if (since_best >= 0) continue;
      best = position;
      since_best = 0;
    }
    policy.reorder_point = best;
    return policy;
  }

  void descend(Policy policy) {
    policy = with_best_reorder_point(policy);
    double cost = consider(policy);
    const auto improves = [&](const Policy& other) {
      const double other_cost = consider(other);
      if (!(other_cost < cost - 1e-13 * std::abs(cost))) return false;
      cost = other_cost;
      policy = other;
      return true;
    };
    for (Quantity stride = choice_.stride; stride > 0;) {
      bool has_moved = false;
      for (const Quantity step : {stride, -stride}) {
        Policy other = policy;
        if (!(choice_.open.*size_)) {
          other.*size_ = (policy.*size_).value() + step;
          has_moved = has_moved || improves(with_best_reorder_point(other));
        }
        if (policy.type != PolicyType::kRQ || choice_.open.reorder_point) continue;
        other.reorder_point = policy.reorder_point.value() - step;
        has_moved = has_moved || improves(other);
        other.order_quantity = policy.order_quantity;
        has_moved = has_moved || improves(other);
      }
      if (!has_moved) stride = stride > 8 ? stride / 3 : stride / 2;
    }
  }

  const PeriodChoice& choice_;
  const DecisionProcess::CostByPosition& cost_;
  PolicyAmount size_;
  std::vector<double> idle_;  // the cost of no order, by position
  Policy best_;
  double least_ = 0;
  Work work_{"choosing each period's parameters"};
};

}  // namespace

Policy policy_like(const PeriodChoice& choice, Quantity reorder_point, Quantity position,
                   Quantity order) {
  Policy policy = choice.open;
  if (order == 0) position = reorder_point = choice.never;
  if (policy.type == PolicyType::kSS && order > 0)
    reorder_point = std::min(reorder_point, position + order - 1);
  if (has_reorder_point(policy)) {
    policy.reorder_point = policy.reorder_point.value_or(
        std::min(reorder_point, policy.order_up_to.value_or(reorder_point + 1) - 1));
  }
  if (policy.*size_in(policy)) return policy;
  if (policy.type == PolicyType::kConstant) {
    policy.order_quantity = order;
  } else if (policy.type == PolicyType::kRQ) {
    policy.order_quantity = std::max<Quantity>(order, 1);
  } else {
    policy.order_up_to =
        std::max(position + order, policy.reorder_point.value_or(choice.never) + 1);
  }
  return policy;
}

Policy cheapest_in_period(const PeriodChoice& choice, const DecisionProcess::CostByPosition& cost,
                          std::span<const Policy> starts) {
  return PeriodFit(choice, cost).best_from(starts);
}

std::vector<Policy> neighbours_of(const PeriodChoice& choice, const Policy& policy) {
  const PolicyAmount size = size_in(policy);
  const bool is_low_free = has_reorder_point(policy) && !choice.open.reorder_point;
  std::vector<Policy> near;
  for (const Quantity low : {-1, 0, 1}) {
    for (const Quantity high : {-1, 0, 1}) {
      if ((low != 0 && !is_low_free) || (high != 0 && choice.open.*size)) continue;
      if (low == 0 ? high == 0 : high == (policy.order_quantity ? low : -low)) continue;
      Policy other = policy;
      if (low != 0) other.reorder_point = policy.reorder_point.value() + low;
      other.*size = (policy.*size).value() + high;
      if (is_valid(other)) near.push_back(std::move(other));
    }
  }
  return near;
}

}  // namespace stockproof::detail
