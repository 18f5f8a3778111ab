#include "numerics/direct_solve.hpp"

#include <Eigen/SparseLU>
#include <vector>

#include "numerics/work.hpp"

namespace stockproof::detail {
namespace {

constexpr std::string_view kFactorTask = "factorising the Markov chain";

using Sparse = Eigen::SparseMatrix<double>;

// Counts the entries of a symmetric pattern's factor by walking its elimination tree.
bool factors_fit(const Sparse& pattern) {
  constexpr double kMostEntries = 6e7;
  constexpr double kMostOperations = 5e10;
  const auto size = static_cast<int>(pattern.rows());
  std::vector<int> parent(size, -1);
  std::vector<int> seen_in(size, -1);
  std::vector<int> below(size);
  double entries = 0;
  double operations = 0;
  for (int row = 0; row < size; ++row) {
    seen_in[row] = row;
    for (Sparse::InnerIterator entry(pattern, row); entry; ++entry) {
      for (int column = entry.index(); column < row && seen_in[column] != row;
           column = parent[column]) {
        if (parent[column] < 0) parent[column] = row;
        seen_in[column] = row;
        ++entries;
        operations += 2.0 * ++below[column];
      }
    }
    if (entries > kMostEntries || operations > kMostOperations) return false;
  }
  spend(60 * entries + 0.6 * operations, kFactorTask);
  return true;
}

}  // namespace

std::optional<Eigen::VectorXd> solve_directly(const Sparse& matrix, const Eigen::VectorXd& right) {
  spend(5000 + 150 * static_cast<double>(matrix.nonZeros() + 4 * matrix.rows()), kFactorTask);
  Eigen::PermutationMatrix<Eigen::Dynamic> order;
  Eigen::AMDOrdering<int>()(matrix, order);
  Sparse ordered = order.inverse() * Sparse(matrix * order);
  ordered.makeCompressed();
  if (!factors_fit(ordered + Sparse(ordered.transpose()))) return std::nullopt;

  // Dominance makes the diagonal a safe pivot, which keeps to the pattern that was counted.
  Eigen::SparseLU<Sparse, Eigen::NaturalOrdering<int>> factors;
  factors.isSymmetric(true);
  factors.setPivotThreshold(0);
  factors.compute(ordered);
  if (factors.info() != Eigen::Success) return std::nullopt;
  const Eigen::VectorXd solution = factors.solve(Eigen::VectorXd(order.inverse() * right));
  if (!solution.allFinite()) return std::nullopt;
  return Eigen::VectorXd(order * solution);
}

}  // namespace stockproof::detail
