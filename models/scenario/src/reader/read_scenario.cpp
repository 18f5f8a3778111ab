#include <algorithm>

#include <fmt/format.h>

#include "readers.hpp"
#include "stockproof/detail/checks.hpp"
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

std::vector<Node> read_nodes(const Field& field, const Resources& resources) {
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

}  // namespace

const Names& top_level_keys() {
  static const Names keys{"name",  "nodes",  "run",     "claims",
                          "sweep", "stress", "$schema", "resolution"};
  return keys;
}

double read_resolution(const Field& field) {
  return field.number(1e-9, 1e9);
}

Scenario read_scenario(const Field& root, Resources resources) {
  resources.resolution = resolution_in(root);
  const Names& top_keys = top_level_keys();
  Scenario scenario;
  if (const auto nodes = root.find("nodes")) {
    root.allow_keys(top_keys);
    scenario.nodes = read_nodes(*nodes, resources);
    scenario.nodes_listed = true;
  } else {
    scenario.nodes.push_back(read_node(root, top_keys, {{id_of_node(root), 0}}, resources));
  }
  if (const auto name = root.find("name")) scenario.name = name->text();
  if (const auto run = root.find("run")) scenario.run = read_run(*run);
  if (const auto claims = root.find("claims")) scenario.claims = read_claims(*claims, scenario);
  scenario.notes = rounding_notes(scenario);
  for (std::string& note : notes_on_idle_policies(scenario))
    scenario.notes.push_back(std::move(note));
  return scenario;
}

}  // namespace stockproof::detail
