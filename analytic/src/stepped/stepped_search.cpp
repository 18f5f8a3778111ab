#include "stepped/batch_search.hpp"
#include "stepped/pack_search.hpp"
#include "stepped/renewal_search.hpp"
#include "stepped/stepped_model.hpp"

namespace stockproof::detail {

Search search_stepped(SteppedModel& model, const Node& node) {
  const WindowLimits limits = limits_of(node.policy);
  if (limits.low && limits.high) return {{node.policy}};
  if (model.instant() && node.costs.shortage > 0) {
    throw NoAnswer("no search covers demand sizes with both a lead time of 0 and costs.shortage");
  }
  const bool batches = node.policy.type == PolicyType::kRQ;
  const Packs packs(node.policy);
  if ((batches || packs.bind()) && model.steps().divisor() > 1 &&
      (node.initial.on_hand || !node.initial.pipeline.empty())) {
    throw NoAnswer(
        "with sizes that share a factor, the search for (r,Q) or with packs needs the default "
        "initial stock");
  }
  const LevelCosts levels = model.level_costs(node.costs);
  const double fixed = node.costs.order * model.rate();
  const auto best_without_packs = [&] {
    return batches ? best_batch_window(levels, model.steps(), fixed, limits)
                   : best_renewal_window(levels, model.steps(), fixed, limits);
  };
  if (!packs.bind()) return {{policy_from(node.policy.type, best_without_packs())}};
  if (limits.width) levels.require_holding_cost();
  return search_with_packs(model, node,
                           limits.width ? *limits.width : best_without_packs().width());
}

}  // namespace stockproof::detail
