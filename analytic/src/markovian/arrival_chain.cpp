#include "markovian/arrival_chain.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numerics/poisson_counts.hpp"
#include "numerics/work.hpp"
#include "stockproof/detail/markov_matrices.hpp"

namespace stockproof::detail {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double kCut = 1e-30;
constexpr int kLags = 5;

MatrixXd to_matrix(const Matrix& rows) {
  const auto size = static_cast<Index>(rows.size());
  MatrixXd matrix(size, size);
  for (Index i = 0; i < size; ++i) matrix.row(i) = Eigen::RowVectorXd::Map(rows[i].data(), size);
  return matrix;
}

// The weight of the count after each step of the uniformised chain.
MassRun step_weights(double step_rate, double time, Counted counted) {
  MassRun run = poisson_masses(step_rate * time, kCut);
  if (counted != Counted::kTimeSpent) return run;
  require_room(step_rate * time, "the lead-time demand");
  run.masses.insert(run.masses.begin(), run.first, 0.0);
  run.first = 0;
  double later = 0;  // step k lasts within the time for P(more than k steps) / step_rate on average
  for (std::size_t k = run.masses.size(); k-- > 0;) {
    later += std::exchange(run.masses[k], later / step_rate);
  }
  return run;
}

}  // namespace

ArrivalChain::ArrivalChain(const MarkovArrivals& arrivals)
    : d0(to_matrix(arrivals.d0)),
      d1(to_matrix(arrivals.d1)),
      rates(d1.rowwise().sum()),
      shares(VectorXd::Map(stationary(generator_of(arrivals)).data(), size())),
      rate(shares.dot(rates)) {}

MatrixXd inverse_of(MatrixXd matrix) {
  invert(matrix.data(), matrix.rows());
  return matrix;
}

double index_of_dispersion(const ArrivalChain& chain) {
  const VectorXd ones = VectorXd::Ones(chain.size());
  const VectorXd after_demand = chain.d1.transpose() * chain.shares / chain.rate;
  const MatrixXd fundamental = chain.rate * ones * chain.shares.transpose() - chain.d0 - chain.d1;
  const VectorXd extra_demand = inverse_of(fundamental) * (chain.rates - chain.rate * ones);
  return 1 + 2 * after_demand.dot(extra_demand);
}

std::vector<Detail> describe_demand(const ArrivalChain& chain) {
  const VectorXd ones = VectorXd::Ones(chain.size());
  const MatrixXd stays = inverse_of(-chain.d0);
  // The next gap from each state, less the mean gap, in mean gaps.
  VectorXd surprise = chain.rate * stays * ones - ones;
  const double squared_cv = 1 + 2 * chain.shares.dot(surprise);
  std::vector<double> autocorrelation;
  for (int lag = 1; lag <= kLags; ++lag) {
    surprise = stays * (chain.d1 * surprise);
    autocorrelation.push_back(chain.shares.dot(surprise) / squared_cv);
  }
  const double dispersion = index_of_dispersion(chain);
  return {{"mean_rate", chain.rate},
          {"squared_cv", squared_cv},
          {"index_of_dispersion", dispersion},
          {"autocorrelation", autocorrelation},
          {"cvc", 1 - squared_cv / dispersion}};
}

CountTable count_demands(const ArrivalChain& chain, double time, Counted counted) {
  const Index size = chain.size();
  const double step_rate = -chain.d0.diagonal().minCoeff();
  const MassRun weights = step_weights(step_rate, time, counted);
  const Quantity steps = weights.first + static_cast<Quantity>(weights.masses.size());
  const auto per_count = static_cast<double>(size * (size + 4));
  // The counts spread at least as a binomial count would, and each step passes over them all.
  const double share = chain.rate / step_rate;
  const double spread =
      12 * std::sqrt(static_cast<double>(steps) * share * std::max(0.0, 1 - share));
  Work work("the lead-time demand");
  work.expect(static_cast<double>(steps) * (per_count * spread + 200));
  const MatrixXd quiet = MatrixXd::Identity(size, size) + chain.d0 / step_rate;
  const MatrixXd demand = chain.d1 / step_rate;
  const bool modulated_poisson = demand.isDiagonal(0);

  // Column c of `counts` is for `first + c` demands in the steps so far.
  MatrixXd counts = counted == Counted::kRateAtTheEnd ? chain.rates : VectorXd::Ones(size).eval();
  const double scale = counts.maxCoeff();
  Quantity first = 0;
  CountTable table{.values = MatrixXd::Zero(size, 0),
                   .truncation_error = 4 * kCut * std::sqrt(1 + step_rate * time)};
  MatrixXd next;
  Index used = 0;

  for (Quantity step = 0; step < steps; ++step) {
    const Index width = counts.cols();
    if (step >= weights.first) {
      if (step == weights.first) table.first = first;
      used = std::max(used, first - table.first + width);
      if (used > table.values.cols())
        table.values.conservativeResizeLike(MatrixXd::Zero(size, 2 * used));
      table.values.middleCols(first - table.first, width) +=
          weights.masses[step - weights.first] * counts;
    }
    next.setZero(size, width + 1);
    next.leftCols(width).noalias() = quiet * counts;
    if (modulated_poisson) {
      next.rightCols(width) += demand.diagonal().asDiagonal() * counts;
    } else {
      next.rightCols(width).noalias() += demand * counts;
    }
    // Far corners would otherwise sink into denormal numbers, which are very slow.
    next = (next.array() < 1e-200 * scale).select(0, next);
    Index low = 0;
    Index high = width;
    while (low < high && next.col(low).maxCoeff() < kCut * scale) ++low;
    while (low < high && next.col(high).maxCoeff() < kCut * scale) --high;
    table.truncation_error += kCut * static_cast<double>(width + low - high);
    counts = next.middleCols(low, high - low + 1);
    first += low;
    work.spend(per_count * static_cast<double>(width) + 200);
  }
  table.values.conservativeResize(size, used);
  return table;
}

}  // namespace stockproof::detail
