#include "fit/pattern_means.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <cmath>
#include <numbers>

namespace stockproof::detail {
namespace {

Eigen::VectorXd rates_of(const Eigen::VectorXd& totals, const Eigen::VectorXd& exposures) {
  return (exposures.array() > 0).select(totals.array() / exposures.array(), 0);
}

// Poisson regression by Newton's method, whose steps are kept short of an overflow.
Eigen::VectorXd smooth_rates(const Eigen::VectorXd& totals, const Eigen::VectorXd& exposures,
                             int waves) {
  Eigen::MatrixXd columns = Eigen::MatrixXd::Ones(totals.size(), 1 + 2 * waves);
  for (Eigen::Index place = 0; place < columns.rows(); ++place) {
    for (Eigen::Index wave = 1; wave <= waves; ++wave) {
      const double angle = 2 * std::numbers::pi * static_cast<double>(wave * place) /
                           static_cast<double>(totals.size());
      columns(place, 2 * wave - 1) = std::cos(angle);
      columns(place, 2 * wave) = std::sin(angle);
    }
  }
  Eigen::VectorXd logs =
      Eigen::VectorXd::Constant(totals.size(), std::log(totals.sum() / exposures.sum()));
  for (int round = 0; round < 30; ++round) {
    const Eigen::VectorXd expected = exposures.array() * logs.array().exp();
    const Eigen::MatrixXd curvature = columns.transpose() * expected.asDiagonal() * columns;
    const Eigen::VectorXd step =
        columns * curvature.ldlt().solve(columns.transpose() * (totals - expected));
    const double size = step.lpNorm<Eigen::Infinity>();
    if (!(size > 1e-9)) break;
    logs += step / std::max(1.0, size);
  }
  return logs.array().exp();
}

}  // namespace

// Each factor in turn is fitted with the other held, as in iterative proportional fitting.
std::vector<double> pattern_means(const Series& series, const PlacesInCycle& inner,
                                  const PlacesInCycle& outer, int waves) {
  const auto rows = static_cast<Eigen::Index>(inner.count);
  const auto columns = static_cast<Eigen::Index>(outer.count);
  Eigen::MatrixXd totals = Eigen::MatrixXd::Zero(rows, columns);
  Eigen::MatrixXd counts = totals;
  for (std::size_t period = 0; period < series.size(); ++period) {
    if (std::isnan(series[period])) continue;
    const auto row = static_cast<Eigen::Index>(inner.at(period));
    const auto column = static_cast<Eigen::Index>(outer.at(period));
    totals(row, column) += series[period];
    ++counts(row, column);
  }
  Eigen::VectorXd fast = Eigen::VectorXd::Ones(rows);
  Eigen::VectorXd slow;
  for (int round = 0; round < (rows > 1 && columns > 1 ? 4 : 1); ++round) {
    const Eigen::VectorXd sums = totals.colwise().sum();
    const Eigen::VectorXd exposures = counts.transpose() * fast;
    slow = waves > 0 ? smooth_rates(sums, exposures, waves) : rates_of(sums, exposures);
    fast = rates_of(totals.rowwise().sum(), counts * slow);
  }
  const Eigen::MatrixXd means = fast * slow.transpose();
  return {means.data(), means.data() + means.size()};
}

}  // namespace stockproof::detail
