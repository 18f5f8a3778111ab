#include "fit/pattern_tests.hpp"

#include <Eigen/QR>
#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

#include "stockproof/detail/special_functions.hpp"

namespace stockproof::detail {
namespace {

constexpr double kFalsePatternRate = 0.002;

// The square root of the mean of each part of a year, which evens out their noise. A part with no
// known period repeats the one before.
Eigen::VectorXd parts_of_years(const Series& series, double periods_in_part) {
  const auto count =
      static_cast<Eigen::Index>(static_cast<double>(series.size()) / periods_in_part + 0.1);
  Eigen::VectorXd parts(count);
  double last = moments_of(series).mean;
  for (Eigen::Index part = 0; part < count; ++part) {
    const auto edge = [&](Eigen::Index number) {
      return series.begin() +
             std::min<std::ptrdiff_t>(std::llround(static_cast<double>(number) * periods_in_part),
                                      std::ssize(series));
    };
    if (const Moments moments = moments_of({edge(part), edge(part + 1)}); moments.count > 0)
      last = moments.mean;
    parts[part] = std::sqrt(last);
  }
  return parts;
}

// A level, a slope, and so many waves of the year.
Eigen::MatrixXd trend_and_waves(Eigen::Index count, Eigen::Index parts_in_year,
                                Eigen::Index waves) {
  Eigen::MatrixXd columns(count, 2 + std::min(2 * waves, parts_in_year - 1));
  for (Eigen::Index part = 0; part < count; ++part) {
    columns(part, 0) = 1;
    columns(part, 1) = static_cast<double>(part);
    for (Eigen::Index column = 2; column < columns.cols(); ++column) {
      const Eigen::Index turns = column / 2 * part;
      const double angle =
          2 * std::numbers::pi * static_cast<double>(turns) / static_cast<double>(parts_in_year);
      columns(part, column) = column % 2 == 0 ? std::cos(angle) : std::sin(angle);
    }
  }
  return columns;
}

Eigen::VectorXd residuals_of(const Eigen::MatrixXd& columns, const Eigen::VectorXd& values) {
  return values - columns * columns.colPivHouseholderQr().solve(values);
}

// The F test of the waves, after Cochrane and Orcutt's correction for noise that persists. Short
// series understate the persistence, so it takes a figure two standard errors higher.
double chance_of_waves(const Eigen::MatrixXd& columns, const Eigen::VectorXd& parts) {
  const Eigen::Index rest = parts.size() - 1;
  const auto used = static_cast<double>(columns.cols() - 2);
  const auto freedom = static_cast<double>(rest - columns.cols());
  if (freedom < 3) return 1;
  const Eigen::VectorXd noise = residuals_of(columns, parts);
  const double seen = noise.head(rest).dot(noise.tail(rest)) / (noise.squaredNorm() + 1e-300);
  const double persistence = std::clamp(seen + 2 / std::sqrt(freedom), 0.0, 1.0);
  const Eigen::MatrixXd changes = columns.bottomRows(rest) - persistence * columns.topRows(rest);
  const Eigen::VectorXd values = parts.tail(rest) - persistence * parts.head(rest);
  const double without = residuals_of(changes.leftCols(2), values).squaredNorm();
  if (without < 1e-12 * parts.squaredNorm()) return 1;
  return beta_i(freedom / 2, used / 2,
                std::min(1.0, residuals_of(changes, values).squaredNorm() / without));
}

}  // namespace

// Friedman's test, with each whole cycle as a block, so that slow changes do not matter. A place in
// the cycle that is nearly always missing, such as a day of closing, counts as one with no demand.
bool has_cycle(const Series& series, std::ptrdiff_t length) {
  Series known(length);
  for (std::size_t i = 0; i < series.size(); ++i)
    known[i % length] += std::isnan(series[i]) ? 0 : 1;
  const double usually_known = std::ranges::max(known) / 4;
  Series rank_sums(length);
  double squares = 0;
  int cycles = 0;
  for (auto at = series.begin(); series.end() - at >= length; at += length) {
    Series cycle(at, at + length);
    for (std::ptrdiff_t i = 0; i < length; ++i) cycle[i] = known[i] < usually_known ? 0 : cycle[i];
    if (std::ranges::any_of(cycle, [](double x) { return std::isnan(x); })) continue;
    ++cycles;
    for (std::ptrdiff_t i = 0; i < length; ++i) {
      double rank = 0;
      for (const double other : cycle) rank += cycle[i] > other ? 1 : cycle[i] < other ? -1 : 0;
      rank_sums[i] += rank;
      squares += rank * rank;
    }
  }
  const auto freedom = static_cast<double>(length - 1);
  const double between =
      std::inner_product(rank_sums.begin(), rank_sums.end(), rank_sums.begin(), 0.0);
  return cycles > 2 && squares > 0 &&
         gamma_q(freedom / 2, freedom * between / squares / 2) < kFalsePatternRate;
}

bool has_season(const Series& series, double year) {
  if (static_cast<double>(series.size()) < 1.97 * year) return false;
  // Parts of four weeks hold each weekday equally often.
  const Eigen::Index parts_in_year = year > 13 ? 13 : std::llround(year);
  const Eigen::VectorXd parts = parts_of_years(series, year / static_cast<double>(parts_in_year));
  const std::array<Eigen::Index, 3> shapes{1, 2, parts_in_year};  // from one wave to any shape
  return std::ranges::any_of(shapes, [&](Eigen::Index waves) {
    return chance_of_waves(trend_and_waves(parts.size(), parts_in_year, waves), parts) <
           kFalsePatternRate;
  });
}

}  // namespace stockproof::detail
