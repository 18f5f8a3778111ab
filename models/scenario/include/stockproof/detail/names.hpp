#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace stockproof::detail {

/// Of an ASCII letter, in any locale. Other bytes stay as they are.
constexpr char lower_case(char c) {
  return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

/// A name without its letter case, spaces, hyphens and underscores, none of which matter.
std::string fold_name(std::string_view name);

std::optional<std::size_t> find_name(std::string_view name,
                                     std::span<const std::string_view> names);

/// The one of `names` that `name` is probably a slip for.
std::optional<std::string_view> closest_name(std::string_view name,
                                             std::span<const std::string_view> names);

/// 'unknown KIND "name"', with a suggestion if there is one, and the accepted names.
std::string unknown_name(std::string_view kind, std::string_view name,
                         std::span<const std::string_view> names);

/// A user's text made safe for a terminal: control characters are escaped.
std::string printable(std::string_view text);

/// The same in quotes, and shortened if long.
std::string in_quotes(std::string_view text);

/// "1 row", "2 rows".
std::string counted(std::size_t count, std::string_view noun);

/// "a, b and c", or the first few and how many more there are.
std::string short_list(std::span<const std::string> entries, std::size_t most = 8);

/// The pieces between separators, empty ones included. They point into the text.
std::vector<std::string_view> split_at(std::string_view text, std::string_view separator);

/// A message up to its first semicolon or line break: the cause, without the advice.
std::string first_clause(std::string_view message);

}  // namespace stockproof::detail
