#include <fmt/format.h>

#include <utility>

#include "readers.hpp"
#include "stockproof/detail/demand_source.hpp"
#include "stockproof/detail/names.hpp"

namespace stockproof::detail {
namespace {

// The reader's messages name the options of `fit`, which here are keys.
std::string naming_keys(std::string message) {
  for (const HistoryKey& key : history_keys()) {
    const std::string option = key.option();
    for (std::size_t at = message.find(option); at != std::string::npos; at = message.find(option))
      message.replace(at, option.size(), fmt::format("demand.{}", key.name));
  }
  return message;
}

}  // namespace

const HistoryCache::Entry& HistoryCache::read(const std::filesystem::path& file,
                                              const HistoryOptions& options) {
  constexpr std::size_t kMostKept = 64;
  std::vector<std::string> key{file.string()};
  for (const HistoryKey& option : history_keys()) key.push_back(options.*option.member);
  if (const auto found = files_.find(key); found != files_.end()) return found->second;
  if (files_.size() == kMostKept) files_.clear();
  Entry entry;
  try {
    entry.list = list_histories(file, options);
  } catch (const InputError& error) {
    entry.problem = error.what();
  }
  for (std::size_t i = 0; i < entry.list.names.size(); ++i)
    entry.places.emplace(entry.list.names[i], i);
  return files_.emplace(key, std::move(entry)).first->second;
}

History HistoryCache::item(const std::filesystem::path& file, const HistoryOptions& options) {
  const std::scoped_lock lock(mutex_);
  HistoryOptions every_item = options;
  every_item.column.clear();
  if (const Entry& all = read(file, every_item);
      all.places.size() > 1 && all.places.contains(options.column))
    return all.list.at(all.places.at(options.column));
  // Naming the column may settle what was unclear.
  const Entry& entry = read(file, options);
  if (!entry.problem.empty()) throw InputError("", entry.problem);
  if (entry.list.names.size() > 1)
    throw InputError("", fmt::format("has {} items; name one, such as {}, with --column",
                                     entry.list.names.size(), in_quotes(entry.list.names.front())));
  return entry.list.at(0);
}

Demand read_trace(const Field& field, const Resources& resources) {
  Names keys{"type", "file"};
  HistoryOptions options;
  for (const HistoryKey& key : history_keys()) keys.push_back(key.name);
  field.allow_keys(keys);
  for (const HistoryKey& key : history_keys()) {
    if (const auto value = field.find(key.name)) options.*key.member = value->text();
  }
  const Field file = field.at("file");
  const std::string name = file.text();
  if (name.empty() || name == "-") file.expected("the name of a CSV file or a workbook");
  try {
    History history = resources.histories->item(resources.folder / name, options);
    for (std::string& note : history.notes) note = naming_keys(note);
    return replay_of(std::move(history), resources.resolution, resources.dates.has_schedules);
  } catch (const InputError& error) {
    file.refuse(printable(name) + ": " + naming_keys(error.what()));
  }
}

}  // namespace stockproof::detail
