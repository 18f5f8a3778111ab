#include "stockproof/detail/markov_matrices.hpp"

#include <Eigen/LU>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <unsupported/Eigen/MatrixFunctions>

namespace stockproof::detail {
namespace {

Eigen::MatrixXd transposed(const Matrix& rows) {
  const auto size = static_cast<Eigen::Index>(rows.size());
  Eigen::MatrixXd matrix(size, size);
  for (Eigen::Index i = 0; i < size; ++i)
    matrix.col(i) = Eigen::VectorXd::Map(rows[i].data(), size);
  return matrix;
}

Eigen::VectorXd column(const std::vector<double>& values) {
  return Eigen::VectorXd::Map(values.data(), static_cast<Eigen::Index>(values.size()));
}

}  // namespace

std::vector<double> evolve(const std::vector<double>& start, const Matrix& generator, double time) {
  const Eigen::MatrixXd scaled = transposed(generator) * time;
  const Eigen::MatrixXd transition = scaled.exp();
  const Eigen::VectorXd end = (transition * column(start)).cwiseMax(0.0);
  return {end.begin(), end.end()};
}

std::vector<double> time_in_phases(const std::vector<double>& start, const Matrix& generator) {
  const Eigen::MatrixXd negated = -transposed(generator);
  const Eigen::VectorXd times = negated.partialPivLu().solve(column(start));
  return {times.begin(), times.end()};
}

std::vector<double> exit_rates(const Matrix& generator) {
  std::vector<double> rates;
  for (std::size_t i = 0; i < generator.size(); ++i) {
    const double rate = -std::accumulate(generator[i].begin(), generator[i].end(), 0.0);
    rates.push_back(std::abs(rate) > 1e-13 * std::abs(generator[i][i]) ? rate : 0);
  }
  return rates;
}

std::vector<bool> can_reach(const Matrix& generator, std::vector<bool> marked) {
  for (bool grew = true; grew;) {
    grew = false;
    for (std::size_t from = 0; from < marked.size(); ++from) {
      for (std::size_t to = 0; to < marked.size() && !marked[from]; ++to) {
        if (marked[to] && generator[from][to] > 0) marked[from] = grew = true;
      }
    }
  }
  return marked;
}

}  // namespace stockproof::detail
