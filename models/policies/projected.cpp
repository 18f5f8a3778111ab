// Van Jaarsveld and Arts's projected inventory level.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "node_check.hpp"
#include "order_rule.hpp"
#include "projection/projection.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_schedule.hpp"
#include "stockproof/detail/tree.hpp"

namespace stockproof::detail {
namespace {

class ProjectedRule final : public OrderRule {
 public:
  explicit ProjectedRule(const Node& node)
      : policy_(&node.policy),
        lead_time_demand_(unit_rate(node.demand) * lead_time_of(node)),
        projection_(node) {}

  [[nodiscard]] std::unique_ptr<const OrderRule> copy_for_path() const override {
    return std::make_unique<ProjectedRule>(*this);
  }

  [[nodiscard]] bool follows_schedule() const override { return true; }

  // Halves go up, even if the rounding of a mean has left them just short.
  [[nodiscard]] Decision decide(const Observation& seen) const override {
    const double order = policy_at(*policy_, seen.time).target.value() -
                         projection_.expected_stock(seen) + (0.5 + 1e-9);
    return {static_cast<Quantity>(std::max(order, 0.0))};
  }

  [[nodiscard]] std::optional<Quantity> usual_position() const override {
    return std::llround(policy_->target.value() + lead_time_demand_);
  }

 private:
  const Policy* policy_;
  double lead_time_demand_;
  mutable Projection projection_;  // it keeps only its working space between decisions
};

void check_projection(const NodeCheck& check) {
  constexpr double kMostGaps = 200;
  constexpr double kMostUnits = 1e12;
  const Node& node = check.node;
  const Features features = features_of(node);
  const auto require = [&](bool holds, std::string_view need) {
    if (!holds) check.refuse("policy.type", fmt::format("projected needs {}", need));
  };
  require(has_periods(node) || features.has(Feature::kPoissonDemand),
          "per_period or poisson demand");
  for (const Feature feature : {Feature::kHiddenStates, Feature::kSmoothedLevel, Feature::kMachine,
                                Feature::kRandomLeadTime, Feature::kRandomLife})
    require(!features.has(feature), assumption_against(feature));
  require(!can_wait(node) && !check.supplies_others, "a node that stands alone, with no outages");
  require(features.has(Feature::kLostSales) || !features.has(Feature::kLifo),
          "fifo issue, or lost sales");
  if (!review_period(node)) {
    check.refuse("policy.review_period", "is missing; projected needs it, or per_period demand");
  }
  require(lead_time_of(node) <= kMostGaps * usual_gap(node),
          fmt::format("a lead time of at most {0} review periods and {0} shelf lives", kMostGaps));
  require(unit_rate(node.demand) * lead_time_of(node) <= kMostUnits,
          fmt::format("a mean demand of at most {:g} steps in a lead time", kMostUnits));
}

}  // namespace

PolicyForm projected_policy() {
  return {.type = PolicyType::kProjected,
          .name = "projected",
          .parameters = {kTarget},
          .make_rule = rule_of<ProjectedRule>,
          .features = {Feature::kProjection},
          .check = check_projection};
}

}  // namespace stockproof::detail
