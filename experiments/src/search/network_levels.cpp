#include "search/network_levels.hpp"

#include <algorithm>
#include <iterator>

namespace stockproof::detail {
namespace {

// Missing a target by a hundredth costs as much as the whole system does.
constexpr double kPenaltyInCosts = 100;
// Levels are tried closer together until their shortages differ by less than this share.
constexpr double kCloseShortages = 0.3;
constexpr Quantity kMostLevelsInGap = 16;

}  // namespace

double miss_of(std::optional<double> target, const Metrics<Estimate>& metrics, Metric metric,
               double margin) {
  if (!target) return -1;
  const Estimate& estimate = metrics.at(metric);
  const double error = std::isfinite(estimate.standard_error) ? estimate.standard_error : 0;
  return *target - estimate.mean + margin * error;
}

double miss_of(const ServiceTargets& targets, const Metrics<Estimate>& metrics, double margin) {
  return std::max(miss_of(targets.fill_rate, metrics, Metric::kFillRate, margin),
                  miss_of(targets.cycle_service, metrics, Metric::kCycleService, margin));
}

bool Assessment::meets_targets() const {
  return std::isfinite(cost) && system_miss <= 0 && std::ranges::max(misses) <= 0;
}

StoreLevels::StoreLevels(const Scenario& open, const NetworkMoves& moves,
                         std::optional<double> min_fill_rate)
    : open_(open),
      moves_(moves),
      tree_(open),
      min_fill_rate_(min_fill_rate),
      upstream_unit_costs_(open.nodes.size()),
      strides_(open.nodes.size()) {
  for (const std::size_t i : tree_.top_down) {
    demand_ += static_cast<double>(tree_.copies[i]) * unit_rate(open.nodes[i].demand);
    strides_[i] = (moves.scale(i, {}) + 1) / 2;
    if (const std::optional<std::size_t> supplier = supplier_of(open.nodes[i]))
      upstream_unit_costs_[i] = upstream_unit_costs_[*supplier] + open.nodes[*supplier].costs.unit;
  }
}

// What a store wastes, its suppliers must also buy, and what it fails to sell they need not.
StoreLevels::Outcome StoreLevels::outcome_of(std::size_t node, const Simulation& run,
                                             double margin) const {
  const Node& own = open_.nodes[node];
  const Metrics<Estimate>& metrics = run.nodes[node].metrics;
  const auto copies = static_cast<double>(tree_.copies[node]);
  Outcome outcome{.cost = copies * metrics.at(Metric::kCost).mean,
                  .miss = miss_of(own.service, metrics, margin)};
  if (!tree_.supplied[node].empty()) return outcome;
  const double unmet = copies * unit_rate(own.demand) * (1 - metrics.at(Metric::kFillRate).mean);
  const double wasted = copies * metrics.at(Metric::kWasteRate).mean / own.resolution;
  outcome.shortage = unmet / demand_;
  outcome.upstream =
      upstream_unit_costs_[node] * (wasted - (own.shortage == Shortage::kLost ? unmet : 0));
  outcome.cost += outcome.upstream;
  return outcome;
}

// Straight lines join the levels that were tried.
LevelMenu StoreLevels::menu_of(const Curve& curve, bool whole_levels) const {
  LevelMenu menu;
  for (auto upper = curve.begin(); upper != curve.end(); ++upper) {
    const Outcome& above = upper->second;
    if (above.miss > 0) continue;
    if (upper != curve.begin()) {
      const Quantity from = std::prev(upper)->first;
      const Outcome& below = std::prev(upper)->second;
      const auto gap = static_cast<double>(upper->first - from);
      const auto add_at = [&](double steps) {
        add_option(menu, {from + static_cast<Quantity>(std::ceil(steps)),
                          std::lerp(below.cost, above.cost, steps / gap),
                          std::lerp(below.shortage, above.shortage, steps / gap)});
      };
      const double enough = below.miss > 0 ? gap * below.miss / (below.miss - above.miss) : 1;
      if (!whole_levels && below.miss > 0) add_at(enough);
      for (auto steps = static_cast<Quantity>(std::ceil(enough));
           whole_levels && from + steps < upper->first;
           steps += 1 + (upper->first - from) / kMostLevelsInGap)
        add_at(static_cast<double>(steps));
    }
    add_option(menu, {upper->first, above.cost, above.shortage});
  }
  if (!menu.empty()) return menu;
  const auto& [level, highest] = *curve.rbegin();
  return {{level, highest.cost + penalty_ * highest.miss, highest.shortage}};
}

std::vector<Quantity> StoreLevels::choose(const std::vector<Curve>& curves, double most_shortage,
                                          bool whole_levels, Assessment& assessment) const {
  std::vector<LevelMenu>& menus = assessment.menus;
  menus.clear();
  assessment.misses.clear();
  double least_shortage = 0;
  double paid_twice = 0;
  for (const Curve& curve : curves) {
    menus.push_back(menu_of(curve, whole_levels));
    double& miss = assessment.misses.emplace_back(HUGE_VAL);
    for (const auto& [level, outcome] : curve) miss = std::min(miss, outcome.miss);
    least_shortage += menus.back().back().shortage;
    paid_twice += curve.at(0).upstream;
  }
  assessment.system_miss = least_shortage - most_shortage;
  const double allowed = std::max(most_shortage, least_shortage * (1 + 1e-9));
  const Mixture mixture = cheapest_mixture(menus, allowed);
  LevelPicks picks = whole_levels ? cheapest_levels(menus, allowed) : LevelPicks{};
  if (picks.levels.empty()) {
    picks.cost = mixture.cost;
    for (const LevelMenu& menu : menus)
      picks.levels.push_back(cheapest_at(menu, mixture.price * (1 + 1e-9)).level);
  }
  assessment.price = mixture.price;
  assessment.cost = picks.cost - paid_twice + penalty_ * std::max(0.0, assessment.system_miss);
  return picks.levels;
}

// The chosen level is settled once a close one has been tried on each side of it.
std::optional<Quantity> StoreLevels::next_level(std::size_t node, const Policy& policy,
                                                const Curve& curve, Quantity chosen) {
  const auto at = curve.lower_bound(chosen);
  const auto beyond = [&](Quantity sign) -> std::optional<Quantity> {
    for (Quantity stride = std::max(strides_[node], std::abs(at->first)); stride > 0; stride /= 2) {
      if (moves_.moved(node, policy, {}, at->first + sign * stride))
        return at->first + sign * stride;
    }
    return std::nullopt;
  };
  std::optional<Quantity> next;
  if (at == curve.begin() && at->second.miss <= 0) next = beyond(-1);
  if (!next && std::next(at) == curve.end()) next = beyond(1);
  if (next) return next;
  for (const auto& upper : {at, std::next(at)}) {
    if (upper == curve.begin() || upper == curve.end()) continue;
    const auto& [from, below] = *std::prev(upper);
    const Quantity gap = upper->first - from;
    if (gap < 2 || upper->second.shortage >= (1 - kCloseShortages) * below.shortage) continue;
    strides_[node] = std::min(strides_[node], gap / 2);
    return from + gap / 2;
  }
  return std::nullopt;
}

Assessment StoreLevels::assess(const std::vector<Policy>& policies, const Care& care,
                               const Sampler& sample) {
  const std::size_t count = policies.size();
  const auto stores = static_cast<double>(std::ranges::count(tree_.height, 0));
  const auto at_levels = [&](const std::vector<Quantity>& levels) {
    std::vector<Policy> all = policies;
    for (std::size_t i = 0; i < count; ++i) {
      if (levels[i] != 0) all[i] = moves_.moved(i, all[i], {}, levels[i]).value_or(all[i]);
    }
    return all;
  };
  Assessment assessment{policies};
  std::vector<Curve> curves(count);
  std::vector<Quantity> levels(count);
  double most_shortage = HUGE_VAL;
  for (int runs = 0; runs < care.most_runs; ++runs) {
    const std::optional<Simulation> run = sample(at_levels(levels));
    if (!run) break;
    if (penalty_ == 0) penalty_ = kPenaltyInCosts * run->metrics.at(Metric::kCost).mean;
    double of_stores = 0;
    for (std::size_t i = 0; i < count; ++i)
      of_stores +=
          curves[i].emplace(levels[i], outcome_of(i, *run, care.margin)).first->second.shortage;
    if (runs == 0 && min_fill_rate_)
      most_shortage =
          of_stores - miss_of(min_fill_rate_, run->metrics, Metric::kFillRate, care.margin);
    levels = choose(curves, most_shortage, care.whole_levels, assessment);
    assessment.policies = at_levels(levels);
    double unsettled = 0;
    bool may_meet_target = false;
    for (std::size_t i = 0; i < count; ++i) {
      if (!tree_.supplied[i].empty()) continue;
      const std::optional<Quantity> next = next_level(i, policies[i], curves[i], levels[i]);
      levels[i] = next.value_or(levels[i]);
      unsettled += next ? 1 : 0;
      may_meet_target =
          may_meet_target || (next && std::max(assessment.misses[i], assessment.system_miss) > 0);
    }
    if (unsettled <= care.unsettled * stores && !may_meet_target) break;
  }
  return assessment;
}

}  // namespace stockproof::detail
