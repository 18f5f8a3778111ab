// The law of the position depends on the width alone, and one convolution with G then costs every
// reorder point. A descent finds a good width, and two bounds rule out most of the others.

#include "stepped/pack_search.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include <optional>
#include <span>

#include "numerics/convolution.hpp"

#include "numerics/work.hpp"

namespace stockproof::detail {
namespace {

constexpr std::string_view kPackTask = "the search with packs";

class PackSearch {
 public:
  PackSearch(SteppedModel& model, const Node& node)
      : steps_(model.steps()),
        levels_(model.level_costs(node.costs)),
        fixed_(node.costs.order * model.rate()),
        limits_(limits_of(node.policy)),
        batches_(node.policy.type == PolicyType::kRQ),
        packs_(node.policy) {}

  [[nodiscard]] Window best() const { return best_; }

  /// Whether the best is proven.
  bool run(Quantity plain_width) {
    if (limits_.width) {
      cost_of_width(*limits_.width);
      return true;
    }
    const Quantity start = batches_ ? packs_.raise(plain_width)
                                    : std::max(plain_width, packs_.smallest - packs_.multiple + 1);
    as_first_of(2 * std::log2(static_cast<double>(start + 1)), kPackTask,
                [&] { cost_of_width(start); });
    descend_from(start);
    bool proven = false;
    if_affordable([&] { proven = try_every_width(); });
    if (!proven) descend_from(best_.width());
    if (!limits_.low) levels_.require_finite_optimum(best_cost_);
    return proven;
  }

 private:
  [[nodiscard]] OrderingRule rule(Quantity width) const { return {width, batches_, packs_}; }

  // Long strides come first, since a width costs too much to creep along.
  void descend_from(Quantity width) {
    const auto cost_at = [&](Quantity trial) {
      return trial < 1 ? HUGE_VAL : cost_of_width(trial);
    };
    const auto descend_by = [&](Quantity stride) {
      for (const Quantity step : {stride, -stride}) {
        while (improves(cost_at(width + step) * (1 + 1e-11), cost_at(width))) width += step;
      }
    };
    const bool is_first = tried_.size() == 1;
    for (Quantity packs = is_first ? width / packs_.multiple / 8 : 0; packs > 1; packs /= 2)
      descend_by(packs * packs_.multiple);
    descend_by(packs_.multiple);
    descend_by(1);
  }

  // At its best reorder point, if that could beat the best of all widths.
  double cost_of_width(Quantity width) {
    const auto [known, added] = tried_.try_emplace(width, HUGE_VAL);
    if (!added) return known->second;
    PositionLaw law = position_law(steps_, rule(width), width);
    const Quantity size = std::ssize(law.chances);
    double mean_height = 0;
    for (Quantity depth = 0; depth < size; ++depth)
      mean_height += law.chances[depth] * static_cast<double>(size - depth);
    const auto costs_from = [&](Quantity first, Quantity last) {
      std::vector<double> sums =
          multiply_series(law.chances, levels_.from(first + 1, last + size), last - first + size);
      sums.erase(sums.begin(), sums.begin() + size - 1);
      return sums;
    };
    Quantity first = limits_.low.value_or(limits_.high.value_or(0) - width);
    Quantity last = first;
    if (!limits_.low && !limits_.high) {
      // Jensen's inequality bounds the mean position. A highest position below 0 is never best, and
      // where the start matters it must be the top level.
      const Quantity lowest = steps_.divisor() > 1 ? -width : -size;
      const double centre = levels_.mean_demand - mean_height;
      const Quantity guess = std::max(lowest, floor_level(centre));
      const double room = std::min(1.01 * best_cost_, costs_from(guess, guess).front());
      first = levels_.backorder > 0
                  ? std::max(lowest, floor_level(centre - room / levels_.backorder))
                  : lowest;
      last = std::max(first, floor_level(centre + room / levels_.holding) + 1);
    }
    Quantity low = first;
    for (const double level_part : costs_from(first, last)) {
      const double cost = fixed_ * law.order_chance + level_part;
      known->second = std::min(known->second, cost);
      if (improves(cost * (1 + 1e-11), best_cost_)) {
        best_cost_ = cost;
        best_ = {low, low + width};
      }
      ++low;
    }
    return known->second;
  }

  // No order is below the width, and by Lorden's inequality a cycle spends few steps in any n
  // neighbouring levels. So at most (n + overshoot) / width of the time can be spent at the levels
  // where G is below some `dear` cost.
  [[nodiscard]] std::optional<Quantity> widest() const {
    const double dear = limits_.low ? 2 * best_cost_ : levels_.worth_beating(2 * best_cost_);
    if (best_cost_ == 0) return 0;
    if (!improves(best_cost_, dear) || levels_.holding == 0) return std::nullopt;
    const Quantity cheap = limits_.high ? *limits_.high + packs_.smallest : levels_.highest(dear);
    const Quantity levels = cheap - limits_.low.value_or(levels_.lowest(dear) - 1);
    return floor_level(
        (static_cast<double>(std::max<Quantity>(levels, 0)) + steps_.overshoot_bound()) /
        (1 - best_cost_ / dear));
  }

  // The least cost with no packs of each S - s, from 0 to `most`, where that is below the best.
  // With packs, each cycle is the cycle of one such policy.
  std::vector<double> plain_costs(Quantity most) {
    const LevelTable table(levels_, best_cost_, std::nullopt);
    const Quantity first =
        levels_.backorder == 0 ? std::min<Quantity>(table.first, 0) : table.first;
    const Quantity tops = table.last() - first + most;
    spend(0.8 * static_cast<double>(tops) * static_cast<double>(most), kPackTask);
    const std::vector<double> costs = levels_.from(first - most, first + tops);
    const std::span<const double> renewal = steps_.renewal_masses(most);
    std::vector<double> sums(tops + 1, fixed_);
    std::vector<double> least(most + 1, HUGE_VAL);
    double weight = 0;
    for (Quantity depth = 0; depth < most; ++depth) {
      const double mass = renewal[depth];
      weight += mass;
      for (Quantity top = 0; top <= tops; ++top) sums[top] += mass * costs[most - depth + top];
      const double beaten = best_cost_ * weight;
      if (std::ranges::count_if(sums, [&](double sum) { return sum < beaten; }) > 0)
        least[depth + 1] = std::ranges::min(sums) / weight;
    }
    return least;
  }

  bool try_every_width() {
    const std::optional<Quantity> most = widest();
    if (!most) return false;
    require_room(static_cast<double>(*most), kPackTask);
    if (batches_) {
      cost_of_width(1);  // as it lets a minimum order be topped up by the unit, it may be best
      require_time(100 * std::pow(static_cast<double>(*most), 2), kPackTask);
      for (Quantity width = 1; width <= *most; ++width) cost_of_width(width);
      return true;
    }
    const std::vector<double> plain = plain_costs(*most + packs_.smallest);
    for (Quantity width = 1; width <= *most; ++width) {
      const auto heights = std::span(plain).subspan(width, rule(width).highest() - width + 1);
      if (improves(std::ranges::min(heights) * (1 + 1e-11), best_cost_)) cost_of_width(width);
    }
    return true;
  }

  Steps& steps_;
  LevelCosts levels_;
  double fixed_;
  WindowLimits limits_;
  bool batches_;
  Packs packs_;
  std::map<Quantity, double> tried_;
  Window best_;
  double best_cost_ = HUGE_VAL;
};

}  // namespace

Search search_with_packs(SteppedModel& model, const Node& node, Quantity plain_width) {
  PackSearch search(model, node);
  const bool proven = search.run(plain_width) && model.steps().divisor() == 1;
  Search result{{policy_from(node.policy.type, search.best())}};
  if (!proven) result.mark_local();
  return result;
}

}  // namespace stockproof::detail
