#include "numerics/krylov.hpp"

#include <Eigen/SparseCore>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <unsupported/Eigen/IterativeSolvers>
#include <utility>

#include "numerics/work.hpp"
#include "stockproof/errors.hpp"

namespace stockproof::detail {
class MapAsMatrix;
}

// Eigen takes a matrix that is not stored as a kind of sparse one.
template <>
struct Eigen::internal::traits<stockproof::detail::MapAsMatrix> : traits<SparseMatrix<double>> {};

namespace stockproof::detail {

class MapAsMatrix : public Eigen::EigenBase<MapAsMatrix> {
 public:
  using Scalar = double;
  using RealScalar = double;
  using StorageIndex = int;
  // NOLINTNEXTLINE(readability-identifier-naming): Eigen asks for these names
  enum {
    ColsAtCompileTime = Eigen::Dynamic,
    MaxColsAtCompileTime = Eigen::Dynamic,
    IsRowMajor = 0
  };

  MapAsMatrix(const LinearMap& map, Eigen::Index size, Eigen::Index restart)
      : map_(&map), size_(size), restart_(restart) {}

  [[nodiscard]] Eigen::Index rows() const { return size_; }
  [[nodiscard]] Eigen::Index cols() const { return size_; }

  template <class Vector>
  Eigen::VectorXd operator*(const Eigen::MatrixBase<Vector>& x) const {
    spend(1.5 * static_cast<double>(size_ * (++steps_ % restart_ + 4)), "finding the long run");
    std::vector<double> given(size_);
    Eigen::VectorXd::Map(given.data(), size_) = x;
    const std::vector<double> image = (*map_)(given);
    return Eigen::VectorXd::Map(image.data(), size_);
  }

 private:
  const LinearMap* map_;
  Eigen::Index size_;
  Eigen::Index restart_;
  mutable Eigen::Index steps_ = 0;
};

void improve_solution(const LinearMap& map, const std::vector<double>& right,
                      std::vector<double>& x, double reduction, int most_steps) {
  constexpr Eigen::Index kMostKept = 20'000'000;
  const Eigen::Index size = std::ssize(x);
  const Eigen::Index restart = std::clamp<Eigen::Index>(kMostKept / size, 5, most_steps);
  const MapAsMatrix matrix(map, size, restart);
  Eigen::GMRES<MapAsMatrix, Eigen::IdentityPreconditioner> solver(matrix);
  solver.set_restart(restart);
  solver.setTolerance(reduction).setMaxIterations(most_steps);
  auto guess = Eigen::VectorXd::Map(x.data(), size);
  const Eigen::VectorXd residual = Eigen::VectorXd::Map(right.data(), size) - matrix * guess;
  const Eigen::VectorXd change = solver.solve(residual);
  if (change.allFinite()) guess += change;
}

// GMRES moves the chances only within the range of I - P, and that holds just one fixed point of P:
// the long-run mean.
std::vector<double> long_run_mean(const LinearMap& step, std::vector<double> chances) {
  constexpr double kSettled = 1e-13;
  constexpr double kAccurate = 1e-10;
  const auto sum_of = [](const std::vector<double>& x) { return std::reduce(x.begin(), x.end()); };
  double settled = kSettled;
  const auto take_step = [&] {
    std::vector<double> next = step(chances);
    const double total = sum_of(next);
    // What a step loses to rounding shows how closely two can agree.
    settled = std::clamp(4 * std::abs(total - sum_of(chances)), kSettled, kAccurate / 2);
    double change = 0;
    for (std::size_t i = 0; i < next.size(); ++i)
      change += std::abs((next[i] /= total) - chances[i]);
    chances = std::move(next);
    return change;
  };
  // That loss is put back, or the only solution would be 0.
  std::vector<double> start;
  const LinearMap imbalance = [&](const std::vector<double>& x) {
    std::vector<double> image = step(x);
    const double lost = sum_of(x) - sum_of(image);
    for (std::size_t i = 0; i < x.size(); ++i) image[i] = x[i] - image[i] - lost * start[i];
    return image;
  };
  double change = take_step();
  for (double last = HUGE_VAL; change > settled && change < last / 10;)
    last = std::exchange(change, take_step());
  for (int steps = 40; change > settled && steps < 3000; steps *= 2) {
    const double last = change;
    start = chances;
    improve_solution(imbalance, std::vector<double>(chances.size()), chances, settled / 2 / change,
                     steps);
    change = take_step();
    if (change < kAccurate && change > last / 10) break;  // only rounding is left
  }
  if (!(change < kAccurate))
    throw NoAnswer("the system settles too slowly for its long run to be found; use simulate");
  for (double& chance : chances) chance = std::max(chance, 0.0);
  const double total = sum_of(chances);
  for (double& chance : chances) chance /= total;
  return chances;
}

}  // namespace stockproof::detail
