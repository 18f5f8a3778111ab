#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "stockproof/detail/document.hpp"
#include "stockproof/detail/limits.hpp"
#include "stockproof/detail/metric_table.hpp"
#include "stockproof/scenario.hpp"

namespace stockproof::detail {

using Names = std::vector<std::string_view>;

/// A value in a scenario, with its path. Each reading returns a checked value or throws an
/// InputError that says what is accepted.
class Field {
 public:
  Field(const Json& value, std::string path) : value_(&value), path_(std::move(path)) {}

  [[noreturn]] void refuse(const std::string& problem) const;
  [[noreturn]] void expected(std::string_view what) const;

  [[nodiscard]] Field renamed(std::string path) const { return {*value_, std::move(path)}; }
  [[nodiscard]] bool is_object() const;
  [[nodiscard]] bool is_list() const;

  [[nodiscard]] double number(double least, double most) const;
  [[nodiscard]] double real() const;
  [[nodiscard]] double positive() const;
  [[nodiscard]] double non_negative() const;
  [[nodiscard]] std::int64_t whole(std::int64_t least, std::int64_t most) const;
  [[nodiscard]] std::uint64_t unsigned_whole() const;
  [[nodiscard]] Quantity quantity() const;
  /// An amount of stock, as a number of steps that is at least `least`.
  [[nodiscard]] Quantity steps(double resolution, Quantity least = -limits::kQuantity) const;
  [[nodiscard]] std::string text() const;
  [[nodiscard]] bool truth() const;
  /// The position of this value among `names`.
  [[nodiscard]] std::size_t choice(std::string_view kind, const Names& names) const;

  [[nodiscard]] std::vector<Field> list(std::size_t least_size, std::size_t most_size) const;
  /// A list of `size` lists of `size` numbers.
  [[nodiscard]] Matrix square_matrix(std::size_t size) const;

  /// The keys of an object, as they were written, and their values.
  [[nodiscard]] std::vector<std::pair<std::string, Field>> members() const;
  /// The value as it would follow the = of --set.
  [[nodiscard]] std::string as_setting() const;
  [[nodiscard]] Metric metric() const;

  /// Requires an object with no keys but these.
  void allow_keys(const Names& names) const;
  [[nodiscard]] std::optional<Field> find(std::string_view key) const;
  [[nodiscard]] Field at(std::string_view key) const;
  /// The position of the object's "type" among `types`.
  [[nodiscard]] std::size_t type(const Names& types) const;

 private:
  [[nodiscard]] std::optional<double> as_number() const;
  void require_object() const;

  const Json* value_;
  std::string path_;
};

/// Refuses `field` if the scenario has no such node.
std::size_t place_of_node(const Scenario& scenario, const std::string& id, const Field& field);

const Names& top_level_keys();
const Names& node_keys();

/// The entry of a table of `{name, ...}` that the object's "type" names.
template <class Table>
const auto& entry_for_type(const Field& field, const Table& table) {
  Names names;
  for (const auto& entry : table) names.push_back(entry.name);
  return table[field.type(names)];
}

}  // namespace stockproof::detail
