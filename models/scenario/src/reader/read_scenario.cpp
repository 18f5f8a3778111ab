#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "limits.hpp"
#include "readers.hpp"
#include "stockproof/detail/checks.hpp"
#include "stockproof/detail/names.hpp"
#include "text.hpp"

namespace stockproof {
namespace detail {
namespace {

RunSettings read_run(const Field& field) {
  // A run reports times that it chose, which must be readable again.
  constexpr double kLongest = 1e30;
  field.allow_keys(
      {"seed", "horizon", "warmup", "stagger", "replications", "precision", "max_events"});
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
  if (run.horizon && *run.horizon < 1e-9 * (run.warmup.value_or(0) + run.stagger.value_or(0))) {
    field.at("horizon").expected("at least 1e-9 of the warm-up, or the clock cannot measure it");
  }
  return run;
}

std::string id_of_node(const Field& node) {
  const std::optional<Field> id = node.find("id");
  return id ? id->text() : Node().id;
}

std::vector<Node> read_nodes(const Field& field) {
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
    nodes.push_back(read_node(entry.renamed(join_path("nodes", id_of_node(entry))), {}, places));
  }
  return nodes;
}

Scenario read_scenario(const Field& root) {
  root.refuse_reserved_keys({"claims", "sweep", "stress"});
  const Names top_keys{"name", "nodes", "run"};
  Scenario scenario;
  if (const auto nodes = root.find("nodes")) {
    root.allow_keys(top_keys);
    scenario.nodes = read_nodes(*nodes);
    scenario.nodes_listed = true;
  } else {
    scenario.nodes.push_back(read_node(root, top_keys, {{id_of_node(root), 0}}));
  }
  if (const auto name = root.find("name")) scenario.name = name->text();
  if (const auto run = root.find("run")) scenario.run = read_run(*run);
  check_combination(scenario);
  return scenario;
}

Json edited_document(std::string_view bytes, std::span<const std::string> overrides) {
  Json document = parse_document(decode_text(bytes));
  const Field root(document, "");
  if (!root.is_object()) root.expected("a scenario: an object with demand, supply and policy");
  for (const std::string& assignment : overrides) apply_override(document, assignment);
  return document;
}

// Whatever fits on a line stays on one, so that a table of orders has a row to a line.
std::string lay_out(const Json& value, const std::string& indent) {
  std::string text = value.dump();
  if (!value.is_structured() || text.size() < 100 ||
      (value.is_array() && !value[0].is_structured())) {
    return text;
  }
  text = value.is_object() ? "{" : "[";
  for (const auto& item : value.items()) {
    text += fmt::format("{}\n{}  {}{}", text.size() > 1 ? "," : "", indent,
                        value.is_object() ? Json(item.key()).dump() + ": " : "",
                        lay_out(item.value(), indent + "  "));
  }
  return text + "\n" + indent + (value.is_object() ? "}" : "]");
}

}  // namespace

std::string rewrite_scenario(std::string_view bytes, std::span<const std::string> overrides) {
  return lay_out(edited_document(bytes, overrides), "") + "\n";
}

}  // namespace detail

Scenario parse_scenario(std::string_view bytes, std::span<const std::string> overrides) {
  const detail::Json document = detail::edited_document(bytes, overrides);
  return detail::read_scenario({document, ""});
}

Scenario load_scenario(const std::filesystem::path& file, std::span<const std::string> overrides) {
  return parse_scenario(detail::read_bytes(file), overrides);
}

}  // namespace stockproof
