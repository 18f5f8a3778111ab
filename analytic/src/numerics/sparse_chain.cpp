#include "numerics/sparse_chain.hpp"

#include <fmt/format.h>

#include <Eigen/SparseLU>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "stockproof/errors.hpp"

namespace stockproof::detail {
namespace {

SparseChain reversed(const SparseChain& chain) {
  SparseChain back{std::vector<std::size_t>(chain.first.size()),
                   std::vector<std::uint32_t>(chain.other.size()),
                   std::vector<double>(chain.other.size())};
  for (const std::uint32_t to : chain.other) ++back.first[to + 1];
  std::partial_sum(back.first.begin(), back.first.end(), back.first.begin());
  std::vector<std::size_t> next = back.first;
  for (std::uint32_t from = 0; from < chain.size(); ++from) {
    for (std::size_t move = chain.first[from]; move < chain.first[from + 1]; ++move) {
      const std::size_t place = next[chain.other[move]]++;
      back.other[place] = from;
      back.weight[place] = chain.weight[move];
    }
  }
  return back;
}

// Marks what can be reached from `start` through unmarked states, and lists it.
std::vector<std::uint32_t> explore(const SparseChain& chain, std::uint32_t start,
                                   std::vector<bool>& marked) {
  std::vector<std::uint32_t> found{start};
  marked[start] = true;
  for (std::size_t i = 0; i < found.size(); ++i) {
    for (std::size_t move = chain.first[found[i]]; move < chain.first[found[i] + 1]; ++move) {
      if (marked[chain.other[move]]) continue;
      marked[chain.other[move]] = true;
      found.push_back(chain.other[move]);
    }
  }
  return found;
}

// If any state is reached by all, the last to begin a backward search is one.
std::vector<std::uint32_t> closed_class(const SparseChain& chain, const SparseChain& back) {
  std::vector<bool> marked(chain.size());
  std::uint32_t root = 0;
  for (std::uint32_t state = 0; state < chain.size(); ++state) {
    if (!marked[state]) explore(back, root = state, marked);
  }
  marked.assign(chain.size(), false);
  if (explore(back, root, marked).size() < chain.size()) {
    throw NoAnswer(
        "the system has several closed classes of states, so its long run depends on chance "
        "early on; simulate averages over that");
  }
  marked.assign(chain.size(), false);
  return explore(chain, root, marked);
}

class BalanceEquations {
 public:
  explicit BalanceEquations(const SparseChain& chain)
      : back_(reversed(chain)),
        states_(closed_class(chain, back_)),
        leaving_(chain.size()),
        shares_(chain.size()) {
    for (const std::uint32_t state : states_) {
      for (std::size_t move = chain.first[state]; move < chain.first[state + 1]; ++move) {
        leaving_[state] += chain.weight[move];
      }
      shares_[state] = 1 / static_cast<double>(states_.size());
    }
  }

  // Iteration suits chains that mix fast, whose factors would fill in. Those that mix slowly are
  // long and thin, and factorise cheaply.
  Stationary solve() {
    constexpr std::size_t kAlwaysFactorised = 300;
    constexpr std::size_t kMostFactorised = 1'500'000;
    if (states_.size() == 1) return {shares_};
    if (!iterate(states_.size() <= kAlwaysFactorised ? 10 : 1500)) {
      if (states_.size() > kMostFactorised) {
        throw NoAnswer(fmt::format("a chain of {} states mixes too slowly to solve; use simulate",
                                   states_.size()));
      }
      factorise();
    }
    double imbalance = 0;
    double flow = 0;
    for (const std::uint32_t state : states_) {
      imbalance += std::abs(inflow(state) - shares_[state] * leaving_[state]);
      flow += shares_[state] * leaving_[state];
    }
    if (!(imbalance <= 1e-9 * flow))
      throw NoAnswer("the chain could not be solved accurately; use simulate");
    return {shares_, imbalance / flow};
  }

 private:
  [[nodiscard]] double inflow(std::uint32_t state) const {
    double sum = 0;
    for (std::size_t move = back_.first[state]; move < back_.first[state + 1]; ++move) {
      sum += back_.weight[move] * shares_[back_.other[move]];
    }
    return sum;
  }

  void normalise() {
    const double total = std::reduce(shares_.begin(), shares_.end());
    for (double& share : shares_) share /= total;
  }

  // Gauss-Seidel, held back a little so that it cannot cycle. The error left is judged from how
  // fast the changes have shrunk over the last several sweeps.
  bool iterate(int most_sweeps) {
    constexpr double kStep = 0.9;
    constexpr int kWindow = 10;
    double earlier_change = 0;
    for (int sweep = 1; sweep <= most_sweeps; ++sweep) {
      double change = 0;
      for (const std::uint32_t state : states_) {
        const double step = kStep * (inflow(state) / leaving_[state] - shares_[state]);
        shares_[state] = std::max(shares_[state] + step, 1e-200);  // denormals are very slow
        change += std::abs(step);
      }
      normalise();
      if (sweep % kWindow != 0) continue;
      const double shrink = std::pow(change / earlier_change, 1.0 / kWindow);
      earlier_change = change;
      if (sweep == kWindow) continue;
      if (change < 1e-15 || change < 1e-13 * (1 - shrink)) return true;
      if (sweep >= 100 && !(change * std::pow(shrink, most_sweeps - sweep) < 1e-13)) break;
    }
    return false;
  }

  // The equation of the likeliest state gives way to one that fixes its share.
  void factorise() {
    const auto size = static_cast<int>(states_.size());
    std::vector<int> place(shares_.size(), -1);
    for (int i = 0; i < size; ++i) place[states_[i]] = i;
    const int anchor = place[std::ranges::max_element(shares_) - shares_.begin()];
    std::vector<Eigen::Triplet<double>> entries;
    for (int i = 0; i < size; ++i) {
      const std::uint32_t state = states_[i];
      entries.emplace_back(i, i, leaving_[state]);
      for (std::size_t move = back_.first[state]; i != anchor && move < back_.first[state + 1];
           ++move) {
        if (const int from = place[back_.other[move]]; from >= 0)
          entries.emplace_back(i, from, -back_.weight[move]);
      }
    }
    Eigen::SparseMatrix<double> matrix(size, size);
    matrix.setFromTriplets(entries.begin(), entries.end());
    entries = {};
    const Eigen::SparseLU<Eigen::SparseMatrix<double>> factors(matrix);
    if (factors.info() != Eigen::Success)
      throw NoAnswer("the chain could not be factorised; use simulate");
    const Eigen::VectorXd solution = factors.solve(Eigen::VectorXd::Unit(size, anchor).eval());
    // If the anchor is in truth very unlikely, the solution is still right but for a factor of any
    // sign.
    const double total = solution.sum();
    for (int i = 0; i < size; ++i) shares_[states_[i]] = std::max(0.0, solution[i] / total);
    normalise();
  }

  SparseChain back_;
  std::vector<std::uint32_t> states_;
  std::vector<double> leaving_;
  std::vector<double> shares_;
};

}  // namespace

void SparseChain::add(std::uint32_t to, double rate) {
  if (to == size() || rate == 0) return;
  if (other.size() > first.back() && other.back() == to) {
    weight.back() += rate;
    return;
  }
  other.push_back(to);
  weight.push_back(rate);
}

Stationary stationary(const SparseChain& chain) {
  return BalanceEquations(chain).solve();
}

}  // namespace stockproof::detail
