#include "warm_up.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <limits>
#include <numeric>

namespace stockproof::engine::detail {
namespace {

// Batches this weakly correlated are at least about twice as long as the process's memory.
constexpr double kMaxCorrelation = 0.2;
constexpr double kRounding = 1e-9;

double average(std::span<const double> series) {
  return std::accumulate(series.begin(), series.end(), 0.0) / static_cast<double>(series.size());
}

double centred_squares(std::span<const double> series) {
  const double mean = average(series);
  double sum = 0;
  for (const double value : series) sum += (value - mean) * (value - mean);
  const double noise = kRounding * mean;
  return sum > noise * noise * static_cast<double>(series.size()) ? sum : 0;
}

}  // namespace

std::size_t mser_truncation(std::span<const double> series) {
  std::size_t best = 0;
  double least = std::numeric_limits<double>::infinity();
  for (std::size_t dropped = 0; dropped <= series.size() / 2; ++dropped) {
    const auto kept = static_cast<double>(series.size() - dropped);
    const double statistic = centred_squares(series.subspan(dropped)) / (kept * kept);
    if (statistic < least) {
      least = statistic;
      best = dropped;
    }
  }
  return best;
}

double lag_one_correlation(std::span<const double> series) {
  const double squares = centred_squares(series);
  if (squares == 0) return 0;
  const double mean = average(series);
  double products = 0;
  for (std::size_t i = 1; i < series.size(); ++i) {
    products += (series[i - 1] - mean) * (series[i] - mean);
  }
  return products / squares;
}

std::optional<std::size_t> settling_point(std::span<const double> series) {
  const std::size_t dropped = mser_truncation(series);
  if (dropped > series.size() / 4) return std::nullopt;
  if (lag_one_correlation(series.subspan(dropped)) > kMaxCorrelation) return std::nullopt;
  return dropped;
}

bool drifts(std::span<const double> series) {
  std::array<double, 8> parts{};
  const std::size_t length = series.size() / parts.size();
  if (length == 0 || centred_squares(series) == 0) return false;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    parts[i] = average(series.subspan(i * length, length));
  }
  return std::ranges::adjacent_find(parts, std::greater_equal<>()) == parts.end() ||
         std::ranges::adjacent_find(parts, std::less_equal<>()) == parts.end();
}

}  // namespace stockproof::engine::detail
