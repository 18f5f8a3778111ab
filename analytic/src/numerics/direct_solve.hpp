#pragma once

#include <Eigen/SparseCore>
#include <optional>

namespace stockproof::detail {

/// Solves a system whose matrix is diagonally dominant by columns, by sparse LU. Returns nothing,
/// at little cost, if the factors would take too much memory or time.
std::optional<Eigen::VectorXd> solve_directly(const Eigen::SparseMatrix<double>& matrix,
                                              const Eigen::VectorXd& right);

}  // namespace stockproof::detail
