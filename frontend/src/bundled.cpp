#include "stockproof/frontend/bundled.hpp"

#include <algorithm>
#include <utility>

#include "stockproof/detail/names.hpp"
#include "stockproof/scenario_document.hpp"

namespace stockproof::detail {
namespace {

using BundledFiles = std::vector<std::pair<std::string_view, std::string_view>>;

std::string_view without_json(std::string_view name) {
  return name.ends_with(".json") ? name.substr(0, name.size() - 5) : name;
}

const BundledFiles& example_files() {
  static const BundledFiles files = [] {
    BundledFiles all{
#include "examples.inc"
    };
    std::stable_partition(all.begin(), all.end(), [](const auto& file) {
      return file.first.find('/') == std::string_view::npos;
    });
    return all;
  }();
  return files;
}

}  // namespace

std::vector<std::string> example_names() {
  std::vector<std::string> names;
  for (const auto& file : example_files()) names.emplace_back(without_json(file.first));
  return names;
}

Table example_table() {
  Table table({"example", "title"}, {0, 1});
  for (const auto& [name, text] : example_files())
    table.add({std::string(without_json(name)),
               name.ends_with(".json") ? name_of(ScenarioDocument::parse(text)) : "(a table)"});
  return table;
}

std::string_view example_text(const std::string& name) {
  const auto last_part = [](std::string_view path) {
    return without_json(path.substr(path.rfind('/') + 1));
  };
  std::vector<std::string_view> names;
  for (const auto& file : example_files()) {
    if (without_json(file.first) == without_json(name)) return file.second;
    names.push_back(last_part(file.first));
  }
  const std::optional<std::size_t> found = find_name(last_part(name), names);
  if (!found) throw InputError("", unknown_name("example", name, names));
  return example_files()[*found].second;
}

}  // namespace stockproof::detail
