#include <algorithm>

#include <fmt/format.h>

#include "readers.hpp"
#include "schedule_reader.hpp"
#include "stockproof/detail/calendar_dates.hpp"
#include "stockproof/detail/checks.hpp"
#include "stockproof/detail/demand_source.hpp"
#include "stockproof/detail/limits.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/resolution.hpp"

namespace stockproof::detail {
namespace {

RunSettings read_run(const Field& field) {
  // A run reports times that it chose, which must be readable again.
  constexpr double kLongest = 1e30;
  field.allow_keys({"seed", "horizon", "warmup", "stagger", "replications", "precision",
                    "max_events", "control_variates", "shortcuts"});
  RunSettings run;
  if (const auto seed = field.find("seed")) run.seed = seed->unsigned_whole();
  if (const auto time = field.find("horizon"))
    run.horizon = time->number(limits::kSmallest, kLongest);
  if (const auto time = field.find("warmup")) run.warmup = time->number(0, kLongest);
  if (const auto time = field.find("stagger")) run.stagger = time->number(0, kLongest);
  if (const auto n = field.find("replications"))
    run.replications = n->whole(1, limits::kReplications);
  if (const auto share = field.find("precision")) run.precision = share->number(1e-6, 0.5);
  if (const auto n = field.find("max_events")) run.max_events = n->whole(1000, limits::kEvents);
  if (const auto wanted = field.find("control_variates")) run.control_variates = wanted->truth();
  if (const auto wanted = field.find("shortcuts")) run.shortcuts = wanted->truth();
  if (run.horizon && *run.horizon < 1e-9 * (run.warmup.value_or(0) + run.stagger.value_or(0))) {
    field.at("horizon").expected("at least 1e-9 of the warm-up, or the clock cannot measure it");
  }
  return run;
}

std::string id_of_node(const Field& node) {
  const std::optional<Field> id = node.find("id");
  return id ? id->text() : Node().id;
}

std::vector<Node> read_nodes(const Field& field, Resources& resources) {
  const std::vector<Field> entries = field.list(1, limits::kListLength);
  NodePlaces places;
  for (const Field& entry : entries) {
    if (places.emplace(id_of_node(entry), places.size()).second) continue;
    entry.refuse(
        fmt::format("repeats the id {}; each node needs its own", in_quotes(id_of_node(entry))));
  }
  std::vector<Node> nodes;
  nodes.reserve(entries.size());
  for (const Field& entry : entries) {
    nodes.push_back(
        read_node(entry.renamed(join_path("nodes", id_of_node(entry))), {}, places, resources));
  }
  return nodes;
}

// With none of its own, a scenario takes the finest that a demand has.
double resolution_in(const Field& root) {
  if (const auto own = root.find("resolution")) return read_resolution(*own);
  const std::optional<Field> nodes = root.find("nodes");
  double finest = 1;
  for (const Field& node : nodes ? nodes->list(1, limits::kListLength) : std::vector{root}) {
    const std::optional<Field> demand = node.find("demand");
    if (const auto given =
            demand && demand->is_object() ? demand->find("resolution") : std::nullopt)
      finest = std::min(finest, read_resolution(*given));
  }
  return finest;
}

// A result's own `run` can be given again, so the values that it reports are accepted.
void read_horizon(const Field& root, Scenario& scenario) {
  const std::optional<Field> given = root.find("planning_horizon");
  if (!given) return;
  const double horizon = given->positive();
  const auto require = [&](const char* key, std::optional<double> value, double only) {
    if (value.value_or(only) == only) return;
    throw InputError(fmt::format("run.{}", key),
                     "has no meaning with a planning_horizon, which every replication covers once "
                     "from time 0; use run.replications or run.precision");
  };
  require("horizon", scenario.run.horizon, horizon);
  require("warmup", scenario.run.warmup, 0);
  require("stagger", scenario.run.stagger, 0);
  scenario.run.horizon = horizon;
  bool starts_empty = false;
  for (Node& node : scenario.nodes) {
    node.planning_horizon = horizon;
    starts_empty = starts_empty || !node.initial.on_hand;
    node.initial.on_hand = node.initial.on_hand.value_or(0);
  }
  if (starts_empty)
    scenario.notes.emplace_back(
        "With no initial.on_hand, the planning horizon starts with no stock.");
  if (scenario.start && !root.find("today") && !replay_length(scenario)) {
    scenario.notes.push_back(
        fmt::format("The planning horizon starts on {}, the date of the schedule; give today to "
                    "change that.",
                    written_date(scenario.start->day)));
  }
}

}  // namespace

const Names& top_level_keys() {
  static const Names keys{"name",   "nodes",   "run",        "claims",           "sweep",
                          "stress", "$schema", "resolution", "planning_horizon", "today"};
  return keys;
}

double read_resolution(const Field& field) {
  return field.number(1e-9, 1e9);
}

Scenario read_scenario(const Field& root, Resources resources) {
  resources.resolution = resolution_in(root);
  const Names& top_keys = top_level_keys();
  Scenario scenario;
  settle_dates(root, resources, scenario.notes);
  scenario.start = resources.dates.start;
  if (const auto nodes = root.find("nodes")) {
    root.allow_keys(top_keys);
    scenario.nodes = read_nodes(*nodes, resources);
    scenario.nodes_listed = true;
  } else {
    scenario.nodes.push_back(read_node(root, top_keys, {{id_of_node(root), 0}}, resources));
  }
  if (const auto name = root.find("name")) scenario.name = name->text();
  if (const auto run = root.find("run")) scenario.run = read_run(*run);
  read_horizon(root, scenario);
  if (const auto claims = root.find("claims")) scenario.claims = read_claims(*claims, scenario);
  for (std::string& note : rounding_notes(scenario)) scenario.notes.push_back(std::move(note));
  for (std::string& note : notes_on_idle_policies(scenario))
    scenario.notes.push_back(std::move(note));
  return scenario;
}

}  // namespace stockproof::detail
