#include "kernels/lanes/lane_plan.hpp"

#include <algorithm>
#include <bit>
#include <limits>

#include "stockproof/detail/demand_source.hpp"
#include "stockproof/detail/periods.hpp"

namespace stockproof::detail {
namespace {

constexpr Quantity kMostSlots = 4096;

}  // namespace

bool LanePlan::can_hold(const NodeModel& model) {
  const PolicyType type = model.node->policy.type;
  return life_periods(*model.node).value_or(kMostSlots) < kMostSlots &&
         (type == PolicyType::kBaseStock || type == PolicyType::kSS || type == PolicyType::kRQ ||
          type == PolicyType::kConstant || model.batch_policy != nullptr);
}

LanePlan::LanePlan(const NodeModel& node_model)
    : model(&node_model),
      max_order(static_cast<double>(model->sizes.largest)),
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
  const Policy& policy = node.policy;
  reorder_point = static_cast<double>(model->rule->reorder_point(0));
  if (model->batch_policy != nullptr) {
    rule = Rule::kGiven;
  } else if (policy.type == PolicyType::kRQ) {
    rule = Rule::kBatches;
    amount = static_cast<double>(policy.order_quantity.value());
    reciprocal = 1 / amount;
  } else if (policy.type == PolicyType::kConstant) {  // it never reaches its level
    amount = kNever;
    max_order = static_cast<double>(model->sizes.placed(policy.order_quantity.value()));
  } else {
    amount = static_cast<double>(policy.order_up_to.value());
  }
  raises = model->features.has(Feature::kOrderSizes) && rule != Rule::kGiven && amount < kNever;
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
