#include "sweep/path_columns.hpp"

#include <fmt/format.h>

#include <cmath>

#include "stockproof/detail/names.hpp"

namespace stockproof::detail {
namespace {

// Item tables often have a label of this name, which only a longer path makes a setting.
bool is_bare_service(const std::string& name) {
  return fold_name(name) == "service";
}

std::optional<std::string> path_ending_in(const std::string& key, const Field& field) {
  if (!field.is_object()) return std::nullopt;
  for (const auto& [name, value] : field.members()) {
    if (fold_name(name) == fold_name(key)) return name;
    if (const auto rest = path_ending_in(key, value)) return name + "." + *rest;
  }
  return std::nullopt;
}

}  // namespace

Names first_steps() {
  Names keys = node_keys();
  keys.insert(keys.end(), {"name", "nodes", "run", "claims", "resolution"});
  return keys;
}

bool is_path(const std::string& name) {
  return find_name(name.substr(0, name.find('.')), first_steps()).has_value();
}

bool is_path_column(const std::string& name) {
  return is_path(name) && !is_bare_service(name);
}

std::string standard_path(std::string path) {
  std::size_t step_start = 0;
  bool in_id = false;
  for (std::size_t i = 0; i < path.size(); ++i) {
    char& c = path[i];
    if (c == '.') {
      in_id = !in_id && path.substr(step_start, i - step_start) == "nodes";
      step_start = i + 1;
    } else if (!in_id) {
      c = c == ' ' ? '_' : lower_case(c);
    }
  }
  return path;
}

void require_plain_label(const std::string& name, const ScenarioDocument& document) {
  const std::size_t dot = name.find('.');
  const std::string first = name.substr(0, dot);
  const bool dotted = dot + 1 < name.size() && dot != std::string::npos && name[dot + 1] != ' ';
  std::optional<std::string> meant =
      path_ending_in(name, root_of(without(without(document, "sweep"), "stress")));
  if (meant && is_bare_service(name)) *meant += ".fill_rate";
  if (const auto close = closest_name(first, first_steps());
      close && !meant && (dotted || *close != "service") &&
      (dotted || (first.size() > 5 && std::abs(std::ssize(first) - std::ssize(*close)) < 2))) {
    meant = std::string(*close) + name.substr(first.size());
  }
  if (name.starts_with('#') || (!dotted && !meant)) return;
  throw InputError(
      "", fmt::format("the column {} is not a path{} To keep it as a label, start its name with #",
                      in_quotes(name), meant ? "; did you mean " + in_quotes(*meant) + "?" : "."));
}

}  // namespace stockproof::detail
