#include "stockproof/detail/names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <bit>
#include <vector>

namespace stockproof::detail {
namespace {

constexpr std::size_t kLongestShown = 60;

// Insertions, deletions, substitutions and swaps of neighbours.
std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::vector<std::size_t>> table(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        table[i][j] = i + j;
        continue;
      }
      table[i][j] = std::min({table[i - 1][j] + 1, table[i][j - 1] + 1,
                              table[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        table[i][j] = std::min(table[i][j], table[i - 2][j - 2] + 1);
      }
    }
  }
  return table.back().back();
}

bool contains(const std::string& whole, const std::string& part) {
  return part.size() >= 4 && whole.find(part) != std::string::npos;
}

// One letter may part two names that mean opposite things.
bool are_opposites(const std::string& typed, const std::string& known) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 5> kOpposites{
      {{"min", "max"},
       {"first", "last"},
       {"lower", "upper"},
       {"above", "below"},
       {"input", "output"}}};
  const auto only_in = [](const std::string& one, const std::string& other, std::string_view word) {
    return one.find(word) != std::string::npos && other.find(word) == std::string::npos;
  };
  return std::ranges::any_of(kOpposites, [&](const auto& words) {
    return (only_in(typed, known, words.first) && only_in(known, typed, words.second)) ||
           (only_in(typed, known, words.second) && only_in(known, typed, words.first));
  });
}

// In bytes, by RFC 3629; 0 if the text does not start with a letter of UTF-8.
std::size_t first_letter_size(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const auto size = static_cast<std::size_t>(std::countl_one(lead));
  if (size == 0) return 1;
  if (size == 1 || size > std::min<std::size_t>(4, text.size())) return 0;
  char32_t letter = lead & (0x7fU >> size);
  for (const unsigned char byte : text.substr(1, size - 1)) {
    if ((byte & 0xc0U) != 0x80) return 0;
    letter = letter << 6U | (byte & 0x3fU);
  }
  const char32_t least = size == 2 ? 0x80 : size == 3 ? 0x800 : 0x10000;
  const bool is_surrogate = letter >= 0xd800 && letter < 0xe000;
  return letter >= least && letter <= 0x10ffff && !is_surrogate ? size : 0;
}

}  // namespace

std::string fold_name(std::string_view name) {
  std::string folded;
  for (const char c : name) {
    if (c == ' ' || c == '\t' || c == '_' || c == '-') continue;
    folded += lower_case(c);
  }
  return folded;
}

std::optional<std::size_t> find_name(std::string_view name,
                                     std::span<const std::string_view> names) {
  const std::string folded = fold_name(name);
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (fold_name(names[i]) == folded) return i;
  }
  return std::nullopt;
}

std::optional<std::string_view> closest_name(std::string_view name,
                                             std::span<const std::string_view> names) {
  const std::string typed = fold_name(name.substr(0, kLongestShown));
  std::optional<std::string_view> best;
  std::size_t least = kLongestShown;
  for (const std::string_view candidate : names) {
    const std::string folded = fold_name(candidate);
    const std::size_t distance = edit_distance(typed, folded);
    const bool plausible = distance <= std::max<std::size_t>(1, folded.size() / 3) ||
                           contains(typed, folded) || contains(folded, typed);
    if (plausible && distance < least && !are_opposites(typed, folded)) {
      best = candidate;
      least = distance;
    }
  }
  return best;
}

std::string unknown_name(std::string_view kind, std::string_view name,
                         std::span<const std::string_view> names) {
  const auto guess = closest_name(name, names);
  return fmt::format("unknown {} {}{} Accepted: {}", kind, in_quotes(name),
                     guess ? fmt::format("; did you mean \"{}\"?", *guess) : ".",
                     fmt::join(names, ", "));
}

std::string printable(std::string_view text) {
  std::string shown;
  while (!text.empty()) {
    const auto byte = static_cast<unsigned char>(text.front());
    const std::size_t size = byte < 0x20 || byte == 0x7f ? 0 : first_letter_size(text);
    shown += size == 0 ? fmt::format("\\x{:02x}", byte) : std::string(text.substr(0, size));
    text.remove_prefix(std::max<std::size_t>(size, 1));
  }
  return shown;
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string short_list(std::span<const std::string> entries, std::size_t most) {
  if (entries.size() < 2) return entries.empty() ? "" : entries.front();
  const bool cut = entries.size() > most + 1;
  return fmt::format("{} and {}", fmt::join(entries.first(cut ? most : entries.size() - 1), ", "),
                     cut ? fmt::format("{} more", entries.size() - most) : entries.back());
}

std::vector<std::string_view> split_at(std::string_view text, std::string_view separator) {
  std::vector<std::string_view> pieces;
  for (std::size_t start = 0; start <= text.size();
       start += pieces.back().size() + separator.size())
    pieces.push_back(text.substr(start, text.find(separator, start) - start));
  return pieces;
}

std::string first_clause(std::string_view message) {
  return std::string(message.substr(0, message.find_first_of(";\n")));
}

std::string in_quotes(std::string_view text) {
  if (text.size() <= kLongestShown) return fmt::format("\"{}\"", printable(text));
  std::size_t end = kLongestShown;
  while (end > 0 && (static_cast<unsigned char>(text[end]) & 0xc0U) == 0x80)
    --end;  // whole letters
  return fmt::format("\"{}...\"", printable(text.substr(0, end)));
}

}  // namespace stockproof::detail
