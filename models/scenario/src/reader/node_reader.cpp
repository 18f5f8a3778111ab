#include <numeric>
#include <utility>

#include "readers.hpp"
#include "schedule_reader.hpp"
#include "stockproof/detail/cost_rates.hpp"
#include "stockproof/detail/limits.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/timetable.hpp"

namespace stockproof::detail {
namespace {

std::size_t read_supplier(const Field& field, const NodePlaces& places) {
  constexpr std::size_t kMostListed = 20;
  const std::string id = field.text();
  if (const auto found = places.find(id); found != places.end()) return found->second;
  Names ids;
  for (auto entry = places.begin(); entry != places.end() && ids.size() < kMostListed; ++entry)
    ids.push_back(entry->first);
  field.refuse(printable(unknown_name("node", id, ids)));
}

Outages read_outages(const Field& field) {
  field.allow_keys({"uptime", "downtime"});
  Outages outages{read_distribution(field.at("uptime"))};
  outages.downtime = read_distribution(field.at("downtime"));
  if (mean(outages.uptime) < limits::kSmallest)
    field.at("uptime").refuse("must have a positive mean");
  return outages;
}

decltype(Supply::source) read_source(const Field& field, const NodePlaces& places) {
  const std::optional<Field> from = field.find("from");
  const std::optional<Field> lead_time = field.find("lead_time");
  const std::optional<Field> production_time = field.find("production_time");
  const std::optional<Field> setup_time = field.find("setup_time");
  if (lead_time.has_value() == production_time.has_value()) {
    field.refuse("needs either lead_time or production_time, and not both");
  }
  if (lead_time) {
    if (setup_time) setup_time->refuse("belongs to a machine; use it with production_time");
    LeadTimeSupply supply{read_distribution(*lead_time)};
    if (from) supply.from = read_supplier(*from, places);
    return supply;
  }
  if (from)
    from->refuse("has no meaning for a machine, whose materials are ample; use it with lead_time");
  MachineSupply machine{read_distribution(*production_time)};
  if (setup_time) machine.setup_time = read_distribution(*setup_time);
  return machine;
}

Supply read_supply(const Field& field, const NodePlaces& places) {
  field.allow_keys({"lead_time", "from", "production_time", "setup_time", "outages"});
  Supply supply{read_source(field, places)};
  if (const auto outages = field.find("outages")) supply.outages = read_outages(*outages);
  return supply;
}

void read_costs(const Field& field, const Resources& resources, Node& node) {
  Names keys;
  for (const CostRate& rate : kCostRates) keys.push_back(rate.key);
  field.allow_keys(keys);
  for (const CostRate& rate : kCostRates) {
    const std::optional<Field> given = field.find(rate.key);
    if (!given) continue;
    const bool is_salvage = rate.member == &Costs::salvage;
    const auto read = [&](const Field& value) {
      return (is_salvage ? value.real() : value.non_negative()) *
             (rate.is_for_each_unit ? node.resolution : 1);
    };
    const auto set = [&](Costs& costs, double value) { costs.*rate.member = value; };
    if (!is_schedule(*given)) {
      set(node.costs, read(*given));
      for (Costs& entry : node.costs_by_period.by_period) set(entry, node.costs.*rate.member);
      continue;
    }
    if (is_salvage) given->refuse("is paid once, at the end, so it cannot vary by period");
    const Schedule<double> values = read_schedule(*given, resources, read);
    vary(node.costs_by_period, node.costs, values, join_path("costs", rate.key), set);
    set(node.costs, std::reduce(values.by_period.begin(), values.by_period.end()) /
                        static_cast<double>(values.by_period.size()));
  }
}

std::vector<Quantity> read_quantities(const Field& field, double resolution) {
  std::vector<Quantity> quantities;
  for (const Field& entry : field.list(0, limits::kListLength))
    quantities.push_back(entry.steps(resolution, 0));
  return quantities;
}

Initial read_initial(const Field& field, double resolution) {
  field.allow_keys({"on_hand", "pipeline"});
  Initial initial;
  if (const auto on_hand = field.find("on_hand"); on_hand && on_hand->is_list()) {
    initial.on_hand_by_life = read_quantities(*on_hand, resolution);
    initial.on_hand = std::reduce(initial.on_hand_by_life.begin(), initial.on_hand_by_life.end());
  } else if (on_hand) {
    initial.on_hand = on_hand->steps(resolution);
  }
  if (const auto pipeline = field.find("pipeline"))
    initial.pipeline = read_quantities(*pipeline, resolution);
  return initial;
}

ServiceTargets read_service(const Field& field) {
  field.allow_keys({"fill_rate", "cycle_service"});
  const auto target = [&](std::string_view key) -> std::optional<double> {
    const std::optional<Field> given = field.find(key);
    if (!given) return std::nullopt;
    const double share = given->real();
    if (share <= 0 || share >= 1) given->expected("a share above 0 and below 1, such as 0.95");
    return share;
  };
  return {target("fill_rate"), target("cycle_service")};
}

}  // namespace

const Names& node_keys() {
  static const Names keys{"demand", "supply",  "policy", "costs", "shortage", "shelf_life",
                          "issue",  "initial", "id",     "count", "service"};
  return keys;
}

Node read_node(const Field& field, Names other_keys, const NodePlaces& places,
               Resources& resources) {
  other_keys.insert(other_keys.begin(), node_keys().begin(), node_keys().end());
  field.allow_keys(other_keys);
  Node node{.resolution = resources.resolution};
  if (const auto id = field.find("id")) {
    node.id = id->text();
    if (node.id.empty() || node.id.find_first_of(".=") != std::string::npos) {
      id->expected("a name without '.' or '=', so that a path can hold it");
    }
  }
  if (const auto count = field.find("count")) node.count = count->whole(1, limits::kCopies);
  resources.in_periods = false;
  const bool in_network = places.size() > 1;
  node.demand = in_network && !field.find("demand") ? Demand{NoArrivals{}}
                                                    : read_demand(field.at("demand"), resources);
  resources.in_periods = has_periods(node);
  node.supply = read_supply(field.at("supply"), places);
  node.policy = read_policy(field.at("policy"), resources);
  if (const auto shortage = field.find("shortage")) {
    node.shortage = static_cast<Shortage>(shortage->choice("value", {"backorder", "lost"}));
  }
  if (const auto life = field.find("shelf_life")) node.shelf_life = read_distribution(*life);
  if (const auto issue = field.find("issue"))
    node.issue = static_cast<Issue>(issue->choice("value", {"fifo", "lifo"}));
  if (const auto costs = field.find("costs")) read_costs(*costs, resources, node);
  if (const auto initial = field.find("initial"))
    node.initial = read_initial(*initial, node.resolution);
  if (const auto service = field.find("service")) node.service = read_service(*service);
  return node;
}

}  // namespace stockproof::detail
