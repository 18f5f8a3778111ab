#include "kernels/lanes/lane_plan.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "stockproof/detail/demand_source.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_schedule.hpp"

namespace stockproof::detail {
namespace {

constexpr Quantity kMostSlots = 4096;

LaneLevels<double, double> levels_of(const Policy& policy, const OrderRule& rule) {
  const OrderSizes sizes(policy);
  LaneLevels<double, double> levels{.reorder_point = static_cast<double>(rule.reorder_point(0)),
                                    .max_order = static_cast<double>(sizes.largest)};
  if (policy.type == PolicyType::kRQ) {
    levels.amount = static_cast<double>(policy.order_quantity.value());
    levels.reciprocal = 1 / levels.amount;
  } else if (policy.type == PolicyType::kConstant) {  // it never reaches its level
    levels.amount = kNever;
    levels.max_order = static_cast<double>(sizes.placed(policy.order_quantity.value()));
  } else {
    levels.amount = static_cast<double>(policy.order_up_to.value_or(0));
  }
  return levels;
}

// Narrow amounts never come near the limit that this puts on a level.
std::int32_t narrowed(double level) {
  return static_cast<std::int32_t>(std::clamp(level, -0x1p30, 0x1p30));
}

void add_levels(LanePlan& plan) {
  const NodeModel& model = *plan.model;
  const Policy& policy = model.node->policy;
  const auto level_of = [&](const LaneLevels<double, double>& levels) {
    return levels.amount + (plan.rule == LanePlan::Rule::kBatches ? levels.reorder_point : 0);
  };
  plan.levels = levels_of(policy, *model.rule);
  plan.highest_level = level_of(plan.levels);
  if (model.policies.empty() && plan.network->tallies == 1) return;
  for (std::size_t period = 0; period < plan.network->timetable->count; ++period) {
    const auto time = static_cast<double>(period);
    const auto& levels = plan.wide_levels.emplace_back(
        levels_of(policy_at(policy, time),
                  model.policies.empty() ? *model.rule : *model.policies.at(time).rule));
    plan.narrow_levels.push_back({narrowed(levels.reorder_point), narrowed(levels.amount),
                                  narrowed(levels.max_order),
                                  static_cast<float>(levels.reciprocal)});
    plan.highest_level = std::max(plan.highest_level, level_of(levels));
    plan.levels = {std::max(std::abs(plan.levels.reorder_point), std::abs(levels.reorder_point)),
                   std::max(std::abs(plan.levels.amount), std::abs(levels.amount)),
                   std::max(plan.levels.max_order, levels.max_order)};
  }
}

}  // namespace

bool LanePlan::can_hold(const NodeModel& model) {
  const Policy& policy = model.node->policy;
  const PolicyType type = policy.type;
  if (varies(policy, "min_order") || varies(policy, "order_multiple") ||
      (model.batch_policy != nullptr && !policy.schedule.empty()))
    return false;
  return life_periods(*model.node).value_or(kMostSlots) < kMostSlots &&
         (type == PolicyType::kBaseStock || type == PolicyType::kSS || type == PolicyType::kRQ ||
          type == PolicyType::kConstant || model.batch_policy != nullptr);
}

LanePlan::LanePlan(const NetworkModel& network_model)
    : network(&network_model),
      model(&network->nodes.front()),
      review_period(static_cast<std::int64_t>(model->review_period.value())),
      scatters(model->lead_time.sampler || model->lead_time.constant >= kMostSlots ||
               model->features.has(Feature::kInitialPipeline)),
      lead_time(static_cast<std::int64_t>(model->lead_time.constant)),
      is_instant(model->features.has(Feature::kInstantSupply)),
      loses(model->features.has(Feature::kLostSales)),
      life(life_periods(*model->node).value()),
      demand_ends(replays(*model->node) ? std::ssize(*model->node->demand.source->history)
                                        : std::numeric_limits<std::int64_t>::max()) {
  const Node& node = *model->node;
  if (model->batch_policy != nullptr) rule = Rule::kGiven;
  if (node.policy.type == PolicyType::kRQ) rule = Rule::kBatches;
  add_levels(*this);
  raises =
      model->features.has(Feature::kOrderSizes) && rule != Rule::kGiven && levels.amount < kNever;
  if (model->lead_time.sampler)
    lead_times.emplace(std::get<LeadTimeSupply>(node.supply.source).lead_time, Rounding::kUp);
  // Later deliveries wait in a heap, which is looked at once in each block of periods.
  const double usual = std::max({model->lead_time.constant + 1, 4 * model->lead_time.mean,
                                 static_cast<double>(node.initial.pipeline.size() + 1),
                                 scatters ? double{kLongestColumn} : 0});
  slots = std::bit_ceil(static_cast<std::size_t>(std::min<double>(usual, kMostSlots)));
  if (life > 0) ageing = node.issue == Issue::kFifo ? Ageing::kFifo : Ageing::kLifo;
}

}  // namespace stockproof::detail
