#include "history/patterns.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_map>

namespace stockproof::detail {
namespace {

template <class Key>
Groups grouped(std::size_t rows, const auto& key_of) {
  std::unordered_map<Key, std::uint32_t> known;
  Groups groups{Codes(rows)};
  for (std::size_t row = 0; row < rows; ++row)
    groups.codes[row] = known.try_emplace(key_of(row), known.size()).first->second;
  groups.count = known.size();
  return groups;
}

bool runs_one_way(const std::vector<double>& values) {
  constexpr double kFewestChanges = 8;
  double rises = 0;
  double falls = 0;
  for (std::size_t i = 1; i < values.size(); ++i) {
    rises += values[i] > values[i - 1] ? 1 : 0;
    falls += values[i] < values[i - 1] ? 1 : 0;
  }
  return rises + falls >= kFewestChanges && std::max(rises, falls) > 0.9 * (rises + falls);
}

}  // namespace

Groups Groups::by(const std::vector<double>& values) {
  return grouped<double>(values.size(), [&](std::size_t row) { return values[row]; });
}

Groups Groups::split_by(std::span<const std::uint32_t> more) const {
  const std::size_t width = std::size_t{std::ranges::max(more)} + 1;
  const auto cell_of = [&](std::size_t row) { return codes[row] * width + more[row]; };
  if (count * width > 2 * codes.size()) return grouped<std::size_t>(codes.size(), cell_of);
  Codes numbers(count * width);  // from 1, so that 0 is a cell not yet seen
  Groups groups{Codes(codes.size())};
  for (std::size_t row = 0; row < codes.size(); ++row) {
    std::uint32_t& number = numbers[cell_of(row)];
    if (number == 0) number = static_cast<std::uint32_t>(++groups.count);
    groups.codes[row] = number - 1;
  }
  return groups;
}

std::size_t Groups::count_split_by(const Codes& more) const {
  constexpr std::size_t kBitsForEachRow = 64;
  const std::size_t width = std::size_t{std::ranges::max(more)} + 1;
  if (count * width > kBitsForEachRow * codes.size()) return split_by(more).count;
  std::vector<bool> seen(count * width);
  for (std::size_t row = 0; row < codes.size(); ++row) seen[codes[row] * width + more[row]] = true;
  return std::count(seen.begin(), seen.end(), true);
}

std::size_t distinct_in(const Codes& codes) {
  std::vector<bool> seen(std::ranges::max(codes) + 1);
  for (const std::uint32_t code : codes) seen[code] = true;
  return std::count(seen.begin(), seen.end(), true);
}

bool determines(const Codes& first, const Codes& second, double least_share) {
  // Against the row before in its group, so that a price may change now and then.
  constexpr std::uint32_t kUnseen = UINT32_MAX;
  Codes last(std::ranges::max(first) + 1, kUnseen);
  double pairs = 0;
  double agreeing = 0;
  for (std::size_t row = 0; row < first.size(); ++row) {
    std::uint32_t& before = last[first[row]];
    pairs += before != kUnseen ? 1 : 0;
    agreeing += before == second[row] ? 1 : 0;
    before = second[row];
  }
  return pairs >= std::max(2.0, static_cast<double>(first.size()) / 10) &&
         agreeing >= least_share * pairs;
}

bool are_consecutive(std::vector<double> numbers) {
  if (numbers.size() < 3 ||
      std::ranges::any_of(numbers, [](double x) { return x != std::floor(x); }))
    return false;
  std::ranges::sort(numbers);
  return std::ranges::adjacent_find(numbers, [](double a, double b) { return b != a + 1; }) ==
         numbers.end();
}

bool is_serial(const Column& column, std::span<const std::uint32_t> times) {
  if (!column.is_whole()) return false;
  // Quantities also run one way if the rows are sorted by them, but they repeat far more.
  std::vector<std::size_t> uses(column.values.size());
  for (const std::uint32_t code : column.codes) uses[code] += code > 0 ? 1 : 0;
  if (5 * std::ranges::max(uses) > column.codes.size()) return false;
  if (runs_one_way(column.all_numbers())) return true;
  std::map<std::uint32_t, double> least;
  for (std::size_t row = 0; row < times.size(); ++row) {
    double& value = least.try_emplace(times[row], HUGE_VAL).first->second;
    value = std::fmin(value, column.number(row));
  }
  std::vector<double> in_time;
  in_time.reserve(least.size());
  for (const auto& [time, value] : least) in_time.push_back(value);
  return runs_one_way(in_time);
}

bool looks_like_code(const Column& column) {
  if (!column.is_whole()) return false;
  const auto is_padded = [](const std::string& value) {
    return value.size() > 1 && value[0] == '0' && value[1] >= '0' && value[1] <= '9';
  };
  const std::vector<double> numbers = column.all_numbers();
  if (numbers.empty()) return false;
  const auto [least, most] = std::ranges::minmax(numbers);
  return std::ranges::any_of(column.values, is_padded) ||
         (least >= 100 && std::floor(std::log10(least)) == std::floor(std::log10(most)));
}

bool has_cents(const Column& column) {
  return !column.is_whole() && std::ranges::none_of(column.numbers, [](double x) {
    return std::abs(100 * x - std::round(100 * x)) > 1e-6;
  });
}

}  // namespace stockproof::detail
