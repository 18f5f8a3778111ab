#include "stockproof/detail/features.hpp"

#include <array>

#include "stockproof/detail/batch_policy.hpp"
#include "stockproof/detail/demand_source.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/overloaded.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_table.hpp"

// Each function here takes its struct apart by a structured binding. A new member therefore fails
// to compile until it has been given a feature, or a reason to have none.

namespace stockproof::detail {
namespace {

struct FeatureWords {
  Feature feature;
  std::string_view name;
  std::string_view assumption;
};

constexpr std::array<FeatureWords, static_cast<std::size_t>(Feature::kCount)> kFeatureWords{{
    {Feature::kNetwork, "a network of nodes", "a single node"},
    {Feature::kTraceDemand, "trace demand", "a model of demand, not a trace"},
    {Feature::kCustomDemand, "custom demand", "a built-in model of demand"},
    {Feature::kCustomPolicy, "a custom policy", "a built-in policy"},
    {Feature::kOutages, "outages", "supply with no outages"},
    {Feature::kPoissonDemand, "Poisson demand", "demand that is not Poisson"},
    {Feature::kRenewalDemand, "renewal demand", "demand that is not renewal"},
    {Feature::kMarkovDemand, "mmpp or map demand", "demand that is not mmpp or map"},
    {Feature::kPeriodDemand, "per_period demand", "demand in continuous time"},
    {Feature::kHiddenStates, "demand with hidden states", "demand with no hidden states"},
    {Feature::kMachine, "a production machine", "a lead time, not a machine"},
    {Feature::kSetupTime, "a set-up time", "a machine with no set-up time"},
    {Feature::kRandomLeadTime, "a random lead time", "a constant lead time"},
    {Feature::kInstantSupply, "supply that can take no time", "supply that always takes time"},
    {Feature::kLostSales, "lost sales", "backorders, not lost sales"},
    {Feature::kShelfLife, "a shelf life", "stock that does not perish"},
    {Feature::kRandomLife, "a random shelf life", "a fixed shelf life, or none"},
    {Feature::kLifo, "lifo issue", "fifo issue"},
    {Feature::kPeriodicReview, "periodic review", "continuous review"},
    {Feature::kOrderCap, "a max_order", "no max_order"},
    {Feature::kDemandSizes, "demands of other sizes than 1", "demands of one unit each"},
    {Feature::kOrderDelay, "a policy that delays orders", "a policy that orders without delay"},
    {Feature::kLevelsByState, "levels that follow the state of demand",
     "the same levels in every state of demand"},
    {Feature::kPolicyOfAges, "a policy that sees the age of the stock",
     "a policy that sees the inventory position alone"},
    {Feature::kCopies, "copies of a node", "a count of 1"},
    {Feature::kInitialStock, "an initial stock", "no initial.on_hand"},
    {Feature::kInitialPipeline, "an initial pipeline", "no initial.pipeline"},
    {Feature::kInitialAges, "an initial stock by age", "an initial stock that is fresh"},
    {Feature::kResolution, "a resolution", "a resolution of 1"},
    {Feature::kBatchedReviews, "a policy that takes batches of paths",
     "a policy that takes one path at a time"},
    {Feature::kOrderSizes, "a min_order or an order_multiple", "no min_order or order_multiple"},
    {Feature::kProjection, "a policy that projects the stock",
     "a policy that does not project the stock"},
    {Feature::kHorizon, "a planning horizon", "no planning_horizon"},
    {Feature::kDemandSchedule, "demand that varies by period",
     "demand that does not vary by period"},
    {Feature::kPolicySchedule, "a policy that varies by period",
     "a policy that does not vary by period"},
    {Feature::kCostSchedule, "costs that vary by period", "costs that do not vary by period"},
    {Feature::kSmoothedLevel, "a level of demand that moves",
     "a level of demand with no smoothing or trend"},
}};

constexpr bool feature_words_are_in_order() {
  for (std::size_t i = 0; i < kFeatureWords.size(); ++i) {
    if (kFeatureWords[i].feature != static_cast<Feature>(i)) return false;
  }
  return true;
}
static_assert(feature_words_are_in_order());

Features only_if(bool holds, Feature feature) {
  return holds ? Features{feature} : Features();
}

Features features_of(const Demand& demand) {
  const auto& [arrivals, size, source] = demand;
  if (source) {
    return Features{Feature::kDemandSizes,
                    source->length ? Feature::kTraceDemand : Feature::kCustomDemand} +
           only_if(std::holds_alternative<PeriodArrivals>(arrivals), Feature::kPeriodDemand);
  }
  const Overloaded of_process{[](const PoissonArrivals& poisson) {
                                const auto& [rate, rate_by_period] = poisson;
                                return Features{Feature::kPoissonDemand} +
                                       only_if(!rate_by_period.empty(), Feature::kDemandSchedule);
                              },
                              [](const RenewalArrivals& renewal) {
                                [[maybe_unused]] const auto& [interarrival] = renewal;
                                return Features{Feature::kRenewalDemand};
                              },
                              [](const MarkovArrivals& markov) {
                                [[maybe_unused]] const auto& [d0, d1] = markov;
                                return Features{Feature::kMarkovDemand};
                              },
                              [](const PeriodArrivals& periods) {
                                const auto& [by_state, transitions, by_period, smoothed] = periods;
                                return Features{Feature::kPeriodDemand} +
                                       only_if(smoothed != nullptr, Feature::kSmoothedLevel) +
                                       only_if(!by_state.empty(), Feature::kHiddenStates) +
                                       only_if(!by_period.empty(), Feature::kDemandSchedule);
                              },
                              [](const NoArrivals& /*none*/) { return Features(); }};
  const bool is_one_unit = at_least(size, 0.5) > 1 - 1e-14 && at_least(size, 1.5) == 0;
  return std::visit(of_process, arrivals) + only_if(!is_one_unit, Feature::kDemandSizes);
}

Features features_of(const Supply& supply) {
  const auto& [source, outages] = supply;
  const Overloaded of_source{
      [](const LeadTimeSupply& link) {
        const auto& [lead_time, from] = link;
        return only_if(!constant_value(lead_time), Feature::kRandomLeadTime) +
               only_if(cdf(lead_time, 0) > 0, Feature::kInstantSupply) +
               only_if(from.has_value(), Feature::kNetwork);
      },
      [](const MachineSupply& machine) {
        const auto& [production_time, setup_time] = machine;
        return Features{Feature::kMachine} +
               only_if(cdf(production_time, 0) > 0, Feature::kInstantSupply) +
               only_if(constant_value(setup_time) != 0, Feature::kSetupTime);
      }};
  return std::visit(of_source, source) + only_if(outages.has_value(), Feature::kOutages);
}

// A type's own parameters have no features. A solver lists the types that it knows, and the
// simulator leaves their meaning to the policy's rule.
Features features_of(const Policy& policy) {
  const auto& [type, reorder_point, order_up_to, order_quantity, delay, reorder_point_by_state,
               order_up_to_by_state, table, review_period, max_order, function, min_order,
               order_multiple, target, schedule, scheduled_keys] = policy;
  Features varying = only_if(!schedule.empty(), Feature::kPolicySchedule);
  for (const Policy& entry : schedule.by_period) varying = varying + features_of(entry);
  return form_of(type).features + varying +
         only_if(review_period.has_value(), Feature::kPeriodicReview) +
         only_if(max_order.has_value(), Feature::kOrderCap) +
         only_if(min_order > 1 || order_multiple > 1, Feature::kOrderSizes);
}

Features features_of(const Initial& initial) {
  const auto& [on_hand, pipeline, on_hand_by_life] = initial;
  return only_if(on_hand.has_value(), Feature::kInitialStock) +
         only_if(!pipeline.empty(), Feature::kInitialPipeline) +
         only_if(!on_hand_by_life.empty(), Feature::kInitialAges);
}

// Every method prices the first seven. Salvage needs a horizon.
Features features_of(const Costs& costs) {
  [[maybe_unused]] const auto& [holding, backorder, shortage, order, unit, waste, review, salvage] =
      costs;
  return {};
}

}  // namespace

std::vector<Feature> Features::list() const {
  std::vector<Feature> features;
  for (const FeatureWords& words : kFeatureWords) {
    if (has(words.feature)) features.push_back(words.feature);
  }
  return features;
}

std::string_view name_of(Feature feature) {
  return kFeatureWords.at(static_cast<std::size_t>(feature)).name;
}

std::string_view assumption_against(Feature feature) {
  return kFeatureWords.at(static_cast<std::size_t>(feature)).assumption;
}

// Service targets change nothing in what a node does.
Features features_of(const Node& node) {
  const auto& [id, count, demand, supply, shortage, policy, costs, initial, shelf_life, issue,
               resolution, service, costs_by_period, planning_horizon] = node;
  return features_of(demand) + features_of(supply) + features_of(policy) + features_of(costs) +
         features_of(initial) + only_if(count > 1, Feature::kCopies) +
         only_if(has_periods(node), Feature::kPeriodicReview) +
         only_if(shortage == Shortage::kLost, Feature::kLostSales) +
         only_if(shelf_life.has_value(), Feature::kShelfLife) +
         only_if(shelf_life && !constant_value(*shelf_life), Feature::kRandomLife) +
         only_if(shelf_life && issue == Issue::kLifo, Feature::kLifo) +
         only_if(resolution != 1, Feature::kResolution) +
         only_if(batched_policy(node) != nullptr, Feature::kBatchedReviews) +
         only_if(!costs_by_period.empty(), Feature::kCostSchedule) +
         only_if(planning_horizon.has_value(), Feature::kHorizon);
}

Features features_of(const Scenario& scenario) {
  // Only the nodes describe the system.
  const auto& [title, nodes, nodes_listed, run, claims, notes, start] = scenario;
  Features features = only_if(nodes.size() > 1, Feature::kNetwork);
  for (const Node& node : nodes) features = features + features_of(node);
  return features;
}

}  // namespace stockproof::detail
