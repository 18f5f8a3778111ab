#include "stockproof/detail/field.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cmath>
#include <nlohmann/json.hpp>

#include "stockproof/detail/limits.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/numbers.hpp"
#include "stockproof/detail/resolution.hpp"
#include "stockproof/errors.hpp"

namespace stockproof::detail {
namespace {

constexpr std::string_view kReserved = "is not supported by this version of stockproof";

std::string describe(const Json& value) {
  if (value.is_object()) return "an object";
  if (value.is_array()) return fmt::format("a list of {}", value.size());
  if (!value.is_string()) return json_text(value);
  const auto& text = value.get_ref<const std::string&>();
  if (parse_number<double>(text) && text.size() < 30) return text;
  const bool has_comma = text.find(',') != std::string::npos &&
                         text.find_first_not_of("0123456789,.+- ") == std::string::npos;
  return in_quotes(text) +
         (has_comma ? " (write a number with a decimal point and no commas)" : "");
}

}  // namespace

void Field::refuse(const std::string& problem) const {
  throw InputError(path_, problem);
}

void Field::expected(std::string_view what) const {
  refuse(fmt::format("must be {}, got {}", what, describe(*value_)));
}

bool Field::is_object() const {
  return value_->is_object();
}

bool Field::is_list() const {
  return value_->is_array();
}

std::optional<double> Field::as_number() const {
  if (value_->is_number()) return value_->get<double>();
  if (value_->is_string()) return parse_number<double>(value_->get_ref<const std::string&>());
  return std::nullopt;
}

double Field::number(double least, double most) const {
  const std::optional<double> value = as_number();
  if (!value || !(*value >= least && *value <= most)) {
    expected(fmt::format("a number from {:g} to {:g}", least, most));
  }
  return *value + 0.0;  // no negative zero
}

double Field::real() const {
  return number(-limits::kLargest, limits::kLargest);
}

double Field::positive() const {
  if (as_number().value_or(0) <= 0) expected("a positive number");
  return number(limits::kSmallest, limits::kLargest);
}

double Field::non_negative() const {
  return number(0, limits::kLargest);
}

std::int64_t Field::whole(std::int64_t least, std::int64_t most) const {
  const std::optional<double> value = as_number();
  if (!value || *value != std::floor(*value) || *value < static_cast<double>(least) ||
      *value > static_cast<double>(most)) {
    expected(fmt::format("a whole number from {} to {}", least, most));
  }
  return static_cast<std::int64_t>(*value);
}

std::uint64_t Field::unsigned_whole() const {
  if (value_->is_number_unsigned()) return value_->get<std::uint64_t>();
  if (value_->is_string()) {
    if (const auto value = parse_number<std::uint64_t>(value_->get_ref<const std::string&>())) {
      return *value;
    }
  }
  const double value = as_number().value_or(-1);
  if (!(value >= 0 && value <= 0x1p53) || value != std::floor(value)) {
    expected("a whole number from 0 to 2^64 - 1");
  }
  return static_cast<std::uint64_t>(value);
}

Quantity Field::quantity() const {
  return whole(-limits::kQuantity, limits::kQuantity);
}

Quantity Field::steps(double resolution, Quantity least) const {
  const std::optional<double> value = as_number();
  const std::optional<Quantity> count = whole_steps(value.value_or(NAN), resolution);
  if (count && *count >= least && *count <= limits::kQuantity) return *count;
  const std::string range = fmt::format("from {} to {}", units_text(least, resolution),
                                        units_text(limits::kQuantity, resolution));
  if (resolution != 1)
    expected(fmt::format("a multiple of the resolution, {:g}, {}", resolution, range));
  refuse(fmt::format("must be a whole number {}, got {}{}", range, describe(*value_),
                     value && !count ? "; a top-level resolution allows fractions" : ""));
}

bool Field::truth() const {
  if (!value_->is_boolean()) expected("true or false");
  return value_->get<bool>();
}

std::string Field::text() const {
  if (value_->is_number()) return value_->dump();
  if (!value_->is_string() || value_->get_ref<const std::string&>().size() > limits::kTextLength) {
    expected(fmt::format("text of at most {} bytes", limits::kTextLength));
  }
  return value_->get<std::string>();
}

std::size_t Field::choice(std::string_view kind, const Names& names) const {
  if (!value_->is_string()) expected(fmt::format("one of {}", fmt::join(names, ", ")));
  const auto& given = value_->get_ref<const std::string&>();
  const std::optional<std::size_t> index = find_name(given, names);
  if (!index) refuse(unknown_name(kind, given, names));
  return *index;
}

std::vector<Field> Field::list(std::size_t least_size, std::size_t most_size) const {
  if (!is_list() || value_->size() < least_size || value_->size() > most_size) {
    expected(least_size == most_size
                 ? fmt::format("a list of {}", least_size)
                 : fmt::format("a list of {} to {} entries", least_size, most_size));
  }
  std::vector<Field> entries;
  for (const Json& entry : *value_) {
    entries.emplace_back(entry, join_path(path_, std::to_string(entries.size())));
  }
  return entries;
}

Matrix Field::square_matrix(std::size_t size) const {
  Matrix matrix;
  for (const Field& row : list(size, size)) {
    matrix.emplace_back();
    for (const Field& entry : row.list(size, size)) matrix.back().push_back(entry.real());
  }
  return matrix;
}

void Field::require_object() const {
  if (!is_object()) expected("an object in braces");
}

void Field::allow_keys(const Names& names) const {
  if (!is_object()) expected(fmt::format("an object with keys among {}", fmt::join(names, ", ")));
  for (const auto& item : value_->items()) {
    if (find_name(item.key(), names)) continue;
    throw InputError(join_path(path_, item.key()), unknown_name("key", item.key(), names));
  }
}

std::optional<Field> Field::find(std::string_view key) const {
  require_object();
  const std::string wanted = fold_name(key);
  for (const auto& item : value_->items()) {
    if (fold_name(item.key()) == wanted) return Field(item.value(), join_path(path_, key));
  }
  return std::nullopt;
}

Field Field::at(std::string_view key) const {
  std::optional<Field> field = find(key);
  if (!field) throw InputError(join_path(path_, key), "is missing, and is required");
  return *std::move(field);
}

std::size_t Field::type(const Names& types) const {
  if (const std::optional<Field> given = find("type")) return given->choice("type", types);
  constexpr std::array<std::string_view, 1> kType{"type"};
  for (const auto& item : value_->items()) {
    if (!closest_name(item.key(), kType)) continue;
    throw InputError(join_path(path_, item.key()), "unknown key; did you mean \"type\"?");
  }
  throw InputError(join_path(path_, "type"),
                   fmt::format("is missing. Accepted: {}", fmt::join(types, ", ")));
}

std::vector<std::pair<std::string, Field>> Field::members() const {
  require_object();
  std::vector<std::pair<std::string, Field>> all;
  for (const auto& item : value_->items())
    all.emplace_back(item.key(), Field(item.value(), join_path(path_, item.key())));
  return all;
}

std::string Field::as_setting() const {
  return value_->is_string() ? value_->get<std::string>() : value_->dump();
}

Metric Field::metric() const {
  return static_cast<Metric>(choice("metric", metric_names()));
}

}  // namespace stockproof::detail
