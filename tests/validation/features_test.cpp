// Every feature meets every solver, which must either decline it or agree with the simulator.

#include <fmt/format.h>

#include <map>
#include <set>

#include "scenarios.hpp"
#include "solver.hpp"
#include "stockproof/detail/batch_policy.hpp"
#include "stockproof/detail/features.hpp"
#include "stockproof/validate.hpp"

namespace stockproof::test {
namespace {

using detail::Feature;
using detail::Features;

// Each is a change to the node that has the customers, but for those that begin with a slash.
const std::multimap<Feature, Changes> kChangesThatAdd{
    {Feature::kNetwork, {}},  // every scenario is also tried with a supplier above it
    {Feature::kTraceDemand,
     {R"(demand={"type": "trace", "file": "history/sales.csv", "column": "tea"})"}},
    {Feature::kCustomDemand, {R"(demand={"type": "custom", "name": "steady"})"}},
    {Feature::kCustomPolicy, {R"(policy={"type": "custom", "name": "top up"})"}},
    {Feature::kOutages, {R"(supply.outages={"uptime": {"type": "exponential", "mean": 6},
                                            "downtime": {"type": "exponential", "mean": 1}})"}},
    {Feature::kPoissonDemand, {R"(demand={"type": "poisson", "rate": 1.2})"}},
    {Feature::kRenewalDemand,
     {R"(demand={"type": "renewal", "interarrival": {"type": "erlang", "shape": 3, "mean": 1}})"}},
    {Feature::kMarkovDemand,
     {R"(demand={"type": "mmpp", "rates": [0, 2], "generator": [[-1, 1], [1, -1]]})"}},
    {Feature::kPeriodDemand,
     {R"(demand={"type": "per_period", "quantity": {"type": "geometric", "mean": 1}})"}},
    {Feature::kHiddenStates, {R"(demand={"type": "per_period", "quantity": {"by_state": [0, 3]},
                                         "transitions": [[0.8, 0.2], [0.4, 0.6]]})"}},
    {Feature::kMachine, {R"(supply={"production_time": {"type": "exponential", "mean": 0.5}})"}},
    {Feature::kSetupTime, {R"(supply={"production_time": {"type": "exponential", "mean": 0.5},
                                      "setup_time": {"type": "exponential", "mean": 1}})"}},
    {Feature::kRandomLeadTime, {R"(supply.lead_time={"type": "exponential", "mean": 2})"}},
    {Feature::kInstantSupply, {"supply.lead_time=0"}},
    {Feature::kInstantSupply,
     {R"(supply.lead_time={"type": "phase_type", "initial": [0.5], "generator": [[-0.5]]})"}},
    {Feature::kInstantSupply,
     {R"(supply={"production_time": {"type": "geometric", "mean": 0.5}})"}},
    {Feature::kLostSales, {"shortage=lost"}},
    {Feature::kShelfLife, {"shelf_life=2"}},
    {Feature::kRandomLife, {R"(shelf_life={"type": "exponential", "mean": 2})"}},
    {Feature::kLifo, {"shelf_life=2", "issue=lifo"}},
    {Feature::kPeriodicReview, {"policy.review_period=3"}},
    {Feature::kOrderCap, {"policy.max_order=2"}},
    {Feature::kDemandSizes,
     {R"(demand.size={"type": "discrete", "values": [0, 2], "probabilities": [0.5, 0.5]})"}},
    {Feature::kOrderDelay,
     {R"(policy={"type": "QRT", "reorder_point": 1, "order_quantity": 2, "delay": 0.7})"}},
    {Feature::kLevelsByState,
     {R"(demand={"type": "mmpp", "rates": [0, 2], "generator": [[-1, 1], [1, -1]]})",
      R"(policy={"type": "dynamic_sS", "reorder_point": [0, 3], "order_up_to": [2, 5]})"}},
    {Feature::kPolicyOfAges, {R"(policy={"type": "myopic"})"}},
    {Feature::kCopies, {"count=2"}},
    {Feature::kInitialStock, {"initial.on_hand=7"}},
    {Feature::kInitialPipeline, {"initial.pipeline=[3]"}},
    {Feature::kInitialAges, {"shelf_life=2", "initial.on_hand=[1, 2]"}},
    {Feature::kResolution, {"/resolution=0.5"}},
    {Feature::kBatchedReviews,
     {R"(policy={"type": "custom", "name": "ones", "review_period": 1})",
      R"(supply={"lead_time": 1})"}},
    {Feature::kOrderSizes, {"policy.min_order=3"}},
    {Feature::kOrderSizes, {"policy.order_multiple=2"}},
    {Feature::kProjection, {R"(policy={"type": "projected", "target": 2.5, "review_period": 1})"}},
    {Feature::kHorizon, {"/planning_horizon=6", "costs.salvage=0.5"}},
    {Feature::kDemandSchedule, {R"(demand={"type": "poisson", "rate": {"by_period": [0.2, 2]}})"}},
    {Feature::kDemandSchedule,
     {R"(demand={"type": "per_period", "quantity": {"by_period": [1, {"type": "poisson", "mean": 2}]}})"}},
    {Feature::kPolicySchedule, {R"(policy.order_up_to={"by_period": [1, 4, 2]})"}},
    {Feature::kCostSchedule, {R"(costs.holding={"by_period": [1, 4, 2]})"}},
    {Feature::kSmoothedLevel,
     {R"(demand={"type": "smoothed", "level": 1, "smoothing": 0.2, "reversion": 0.1})"}},
};

const Changes& adding(Feature feature) {
  return kChangesThatAdd.lower_bound(feature)->second;
}

// What takes a plain shop into each solver's domain.
const std::map<std::string_view, Changes> kHomes{
    {"poisson", {}},
    {"compound-poisson", {}},
    {"production", adding(Feature::kMachine)},
    {"mmpp", adding(Feature::kMarkovDemand)},
    {"renewal", adding(Feature::kRenewalDemand)},
    {"decay", {"supply.lead_time=0", adding(Feature::kRandomLife).front()}},
    {"periodic", adding(Feature::kPeriodicReview)},
    {"periodic-chain", adding(Feature::kPeriodDemand)},
    {"periodic-states", adding(Feature::kHiddenStates)},
    {"markov", adding(Feature::kRandomLeadTime)},
    {"serial", {}},
    {"two-echelon", {}},
    {"two-echelon-renewal", {}},
    {"warehouse", {}},
    {"one-for-one", adding(Feature::kLostSales)},
    {"seasonal",
     {adding(Feature::kPeriodDemand).front(), adding(Feature::kPolicySchedule).front()}},
    {"seasonal-chain",
     {adding(Feature::kPeriodDemand).front(), adding(Feature::kCostSchedule).front()}},
    {"seasonal-poisson", adding(Feature::kDemandSchedule)},
};

Scenario shop_with(bool has_supplier, const Changes& home, const Changes& added) {
  const std::string shop = fmt::format(
      R"({{"id": "shop", "demand": {{"type": "poisson", "rate": 1}}, "supply": {{"lead_time": 1{}}},
          "policy": {{"type": "base_stock", "order_up_to": 2}},
          "costs": {{"holding": 1, "backorder": 4, "shortage": 3, "order": 2, "waste": 2}}}})",
      has_supplier ? R"(, "from": "depot")" : "");
  const std::string depot = R"({"id": "depot", "supply": {"lead_time": 1}, "costs": {"holding": 1},
                                "policy": {"type": "base_stock", "order_up_to": 1}}, )";
  Changes changes{"run.precision=0.02"};
  for (const Changes& list : {home, added}) {
    for (const std::string& change : list)
      changes.push_back(change.front() == '/' ? change.substr(1) : "nodes.shop." + change);
  }
  return ScenarioDocument::parse(R"({"nodes": [)" + (has_supplier ? depot : "") + shop + "]}",
                                 STOCKPROOF_SOURCE_DIR "/examples")
      .with_policy("top up", [](const StockState& stock) { return 2 - stock.position; })
      .with_policy("ones",
                   detail::BatchPolicy{[](const auto& /*stock*/, std::span<Quantity> orders) {
                     std::ranges::fill(orders, 1);
                   }})
      .with_demand("steady", [](std::uint64_t) { return [] {
                                                   return Arrival{1, 1};
                                                 }; })
      .with(changes)
      .scenario();
}

TEST(Features, AtFullLengthEachSolverDeclinesEachOrAgreesWithTheSimulator) {
  std::set<Feature> tried;
  for (const detail::Solver& solver : detail::solvers()) {
    const std::string name(solver.name);
    const Features listed = solver.assumptions.required + solver.assumptions.supported;
    const bool in_network = listed.has(Feature::kNetwork);
    ASSERT_NO_THROW(analyze(shop_with(in_network, kHomes.at(solver.name), {}), {name})) << name;
    for (const auto& [feature, changes] : kChangesThatAdd) {
      SCOPED_TRACE(name + " with " + std::string(name_of(feature)));
      Scenario scenario;
      try {
        scenario =
            shop_with(in_network || feature == Feature::kNetwork, kHomes.at(solver.name), changes);
      } catch (const InputError&) {
        continue;  // the mix has no meaning
      }
      ASSERT_TRUE(detail::features_of(scenario).has(feature));
      tried.insert(feature);
      try {
        const Analysis analysis = analyze(scenario, {name});
        EXPECT_TRUE(listed.covers(detail::features_of(scenario)));
        if (!analysis.exact) continue;
        const Validation validation = compare(analysis, simulate(scenario));
        EXPECT_EQ(validation.verdict, Verdict::kAgree) << validation.reason;
      } catch (const NoAnswer& refusal) {
        EXPECT_THAT(refusal.what(), testing::ContainsRegex("it needs |no solver applies to "));
      }
    }
  }
  EXPECT_EQ(tried.size(), static_cast<std::size_t>(Feature::kCount));
}

TEST(Features, AreDeclinedByNameUnlessListed) {
  const Scenario shop = shop_with(false, {}, adding(Feature::kLostSales));
  detail::Assumptions assumptions{.supported = {Feature::kPoissonDemand},
                                  .policies = {PolicyType::kSS}};
  EXPECT_EQ(assumptions.first_broken_by(shop), "needs backorders, not lost sales");
  assumptions.required = {Feature::kLostSales};
  EXPECT_EQ(assumptions.first_broken_by(shop), "needs a policy of type sS");
  assumptions.policies.push_back(PolicyType::kBaseStock);
  EXPECT_EQ(assumptions.first_broken_by(shop), std::nullopt);
  EXPECT_EQ(assumptions.first_broken_by(shop_with(false, {}, {})), "needs lost sales");
  EXPECT_THAT([] { analyze(shop_with(true, {}, {"shelf_life=2"}), {"serial"}); },
              fails_with<NoAnswer>(R"(needs stock that does not perish at "shop")"));
}

}  // namespace
}  // namespace stockproof::test
