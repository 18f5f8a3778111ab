#include "plan/item_setting.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "stockproof/detail/calendar_dates.hpp"
#include "stockproof/detail/checks.hpp"
#include "stockproof/detail/demand_source.hpp"
#include "stockproof/detail/field.hpp"
#include "stockproof/detail/policy_schedule.hpp"
#include "stockproof/detail/policy_table.hpp"

namespace stockproof::detail {
namespace {

constexpr const char* kAnyDemand = R"(demand={"type": "per_period", "quantity": 1})";

void require_plannable(const Scenario& scenario, bool has_dated_schedule,
                       const std::optional<StartDate>& today) {
  constexpr Features kPlannable =
      kAnyCountUnitAndStart - Features{Feature::kCopies} + kAnyPolicy +
      Features{Feature::kPeriodDemand,  Feature::kDemandSizes,    Feature::kRandomLeadTime,
               Feature::kInstantSupply, Feature::kLostSales,      Feature::kShelfLife,
               Feature::kLifo,          Feature::kInitialAges,    Feature::kOrderSizes,
               Feature::kProjection,    Feature::kBatchedReviews, Feature::kPolicySchedule,
               Feature::kCostSchedule};
  if (const Features beyond = features_of(scenario) - kPlannable; !beyond.empty())
    throw InputError("", fmt::format("plan needs {}", assumption_against(beyond.list().front())));
  if (today && has_dated_schedule && scenario.start &&
      scenario.start->time_unit != today->time_unit)
    throw InputError("", fmt::format("the schedules count time in {}s, and the history in {}s",
                                     scenario.start->time_unit, today->time_unit));
}

// The settings stay, such as the pack size and the days on which it can order.
Policy open_policy(const Node& node, std::vector<std::string>& notes) {
  PolicyType type = node.policy.type;
  if (type != PolicyType::kBaseStock && type != PolicyType::kSS && type != PolicyType::kRQ) {
    type = node.costs.order > 0 ? PolicyType::kSS : PolicyType::kBaseStock;
    notes.push_back(
        fmt::format("The plan's policy is of type {}, since plan cannot set one of type {}.",
                    name(type), name(node.policy.type)));
  }
  Policy open{type};
  for (const PolicyParameter& setting : policy_settings())
    copy_parameter(setting, node.policy, open);
  return open;
}

}  // namespace

Demand recorded_demand(const std::vector<Quantity>& quantities) {
  std::vector<Arrival> arrivals(quantities.size());
  double sum = 1;  // a run takes its time scales from the mean, which must be positive
  for (std::size_t i = 0; i < quantities.size(); ++i) {
    arrivals[i] = {i > 0 ? 1.0 : 0, quantities[i]};
    sum += static_cast<double>(quantities[i]);
  }
  const auto length = static_cast<double>(quantities.size());
  DemandSource source{.length = length};
  source.replay(std::move(arrivals));
  return {PeriodArrivals{},
          {dist::Constant{std::ceil(sum / length)}},
          std::make_shared<const DemandSource>(std::move(source))};
}

ScenarioDocument common_document(const ScenarioDocument& given,
                                 const std::optional<StartDate>& today,
                                 std::vector<std::string>& notes) {
  const Field root = root_of(given);
  if (root.find("nodes"))
    throw InputError("nodes", "plan takes one stock point, whose keys stand at the top level");
  if (root.find("planning_horizon"))
    throw InputError(
        "planning_horizon",
        "plan orders for a business that goes on; leave this key out, or use optimize");
  if (root.find("demand"))
    notes.emplace_back(
        "The scenario's own demand was not used, as each item's history takes its place.");
  std::vector<std::string> changes{kAnyDemand};
  if (today) changes.push_back("today=" + written_date(today->day));
  return without(without(without(given, "sweep"), "stress"), "claims").with(changes);
}

ScenarioDocument with_policy_type(const ScenarioDocument& document) {
  const Field root = root_of(document);
  if (const auto policy = root.find("policy");
      policy && (!policy->is_object() || policy->find("type")))
    return document;
  const std::optional<Field> costs = root.find("costs");
  const bool orders_cost = costs && costs->is_object() && costs->find("order");
  return document.with(
      std::vector<std::string>{orders_cost ? "policy.type=sS" : "policy.type=base_stock"});
}

ItemSetting setting_of(const ScenarioDocument& common, const ItemRow* row, double resolution,
                       const std::optional<StartDate>& today) {
  if (row != nullptr && !row->problem.empty()) throw InputError("", row->problem);
  std::vector<std::string> changes = row != nullptr ? row->settings : std::vector<std::string>();
  if (resolution != 1 && !root_of(common).find("resolution"))
    changes.insert(changes.begin(), fmt::format("resolution={}", resolution));
  const ScenarioDocument document = with_policy_type(common.with(changes));
  ItemSetting setting{.scenario = read_unchecked(document),
                      .key = fmt::to_string(fmt::join(changes, "\n"))};
  const bool has_dates = varies_in_time(setting.scenario) &&
                         root_of(document).as_setting().find(R"("date":)") != std::string::npos;
  require_plannable(setting.scenario, has_dates, today);
  Node& node = setting.scenario.nodes.front();
  setting.notes = setting.scenario.notes;
  std::erase_if(setting.notes,
                [](const std::string& note) { return note.find("demand") != std::string::npos; });
  const Features own = form_of(node.policy.type).features;
  if (node.policy.type == PolicyType::kMyopic || own.has(Feature::kProjection)) {
    setting.notes.emplace_back(
        "The scenario's own policy needs a model of demand, so a holdout cannot replay it.");
  } else if (is_complete(node.policy)) {
    setting.current = node.policy;
  }
  Policy open = open_policy(node, setting.notes);
  node.policy = setting.current.value_or(open);
  node.demand = recorded_demand({1});
  check_combination(setting.scenario);
  node.policy = std::move(open);
  setting.stock = node.initial;
  if (row != nullptr && !row->stock.empty()) {
    Scenario stocked = read_unchecked(document.with(row->stock));
    stocked.nodes.front().demand = node.demand;
    stocked.nodes.front().policy = node.policy;
    check_combination(stocked);
    setting.stock = stocked.nodes.front().initial;
  }
  return setting;
}

void move_back(std::size_t periods, Node& node) {
  const auto time = static_cast<double>(periods);
  if (!node.costs_by_period.empty()) delay(time, node.costs_by_period, "costs");
  if (node.policy.schedule.empty()) return;
  Schedule<Policy> entries = node.policy.schedule;
  delay(time, entries, "policy");
  node.policy = scheduled_policy(std::move(entries), node.policy.scheduled_keys);
}

}  // namespace stockproof::detail
