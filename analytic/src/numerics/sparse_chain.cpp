#include "numerics/sparse_chain.hpp"

#include <fmt/format.h>

#include <Eigen/SparseCore>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/direct_solve.hpp"
#include "numerics/work.hpp"
#include "stockproof/errors.hpp"

namespace stockproof::detail {
namespace {

constexpr std::string_view kChainTask = "solving the Markov chain";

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
  if (explore(back, root, marked).size() < chain.size()) refuse_several_classes();
  marked.assign(chain.size(), false);
  std::vector<std::uint32_t> states = explore(chain, root, marked);
  std::ranges::sort(states);  // so that a sweep reads the moves in order
  return states;
}

class BalanceEquations {
 public:
  BalanceEquations(const SparseChain& chain, const std::vector<double>& guess)
      : back_(reversed(chain)),
        states_(closed_class(chain, back_)),
        leaving_(chain.size()),
        shares_(chain.size()) {
    for (const std::uint32_t state : states_) {
      for (std::size_t move = chain.first[state]; move < chain.first[state + 1]; ++move) {
        leaving_[state] += chain.weight[move];
      }
      shares_[state] = guess.empty()          ? 1 / static_cast<double>(states_.size())
                       : state < guess.size() ? guess[state]
                                              : 0;
    }
  }

  // Iteration suits chains that mix fast, whose factors would fill in. Those that mix slowly are
  // long and thin, and factorise cheaply.
  Stationary solve(bool mixes_slowly) {
    constexpr std::size_t kAlwaysFactorised = 3000;
    if (states_.size() == 1) {
      shares_[states_.front()] = 1;
      return {shares_};
    }
    const int patience =
        static_cast<int>(std::min(1e5, 6e9 / static_cast<double>(back_.other.size() + 1)));
    const bool small = states_.size() <= kAlwaysFactorised;
    // The factors of a few thousand states can fill in, and then cost as much as many sweeps.
    const bool dense = small && states_.size() > 200 && back_.other.size() > 8 * states_.size();
    bool solved =
        (small || mixes_slowly) && (iterate(dense && !mixes_slowly ? 300 : 10) || factorise());
    if (!solved && !small) {
      mixes_slowly = !iterate(2000);
      solved = !mixes_slowly || factorise();
    }
    if (!solved && !iterate(patience)) {
      throw NoAnswer(fmt::format(
          "a chain of {} states mixes too slowly to iterate, and is too large to factorise; "
          "use simulate",
          states_.size()));
    }
    double imbalance = 0;
    double flow = 0;
    for (const std::uint32_t state : states_) {
      imbalance += std::abs(inflow(state) - shares_[state] * leaving_[state]);
      flow += shares_[state] * leaving_[state];
    }
    if (!(imbalance <= 1e-9 * flow))
      throw NoAnswer("the chain could not be solved accurately; use simulate");
    return {shares_, imbalance / flow, mixes_slowly};
  }

 private:
  [[nodiscard]] double sweep_work() const {
    return 1.5 * static_cast<double>(back_.other.size()) + 10 * static_cast<double>(states_.size());
  }

  [[nodiscard]] double inflow(std::uint32_t state) const {
    constexpr std::size_t kAhead = 48;  // a large chain's shares are far from the cache
    const std::size_t last = back_.other.size() - 1;
    double sum = 0;
    for (std::size_t move = back_.first[state]; move < back_.first[state + 1]; ++move) {
      __builtin_prefetch(&shares_[back_.other[std::min(move + kAhead, last)]]);
      sum += back_.weight[move] * shares_[back_.other[move]];
    }
    return sum;
  }

  void normalise() {
    const auto total = static_cast<double>(std::accumulate(shares_.begin(), shares_.end(), 0.0L));
    for (double& share : shares_) share /= total;
  }

  // Gauss-Seidel, held back a little so that it cannot cycle. The error left is judged from how
  // fast the changes have shrunk over the last several sweeps.
  bool iterate(int most_sweeps) {
    constexpr double kStep = 0.9;
    constexpr int kWindow = 10;
    double earlier_change = 0;
    for (int sweep = 1; sweep <= most_sweeps; ++sweep) {
      spend(sweep_work(), kChainTask);
      const bool judged = sweep % kWindow == 0;
      const std::vector<double> before = judged ? shares_ : std::vector<double>{};
      for (const std::uint32_t state : states_) {
        const double step = kStep * (inflow(state) / leaving_[state] - shares_[state]);
        shares_[state] = std::max(shares_[state] + step, 1e-200);  // denormals are very slow
      }
      if (judged || (sweep + 1) % kWindow == 0 || sweep == 1) normalise();
      if (!judged) continue;
      // After normalising: rounding in a long sum of inflows shrinks all shares at every sweep.
      double change = 0;
      for (const std::uint32_t state : states_) change += std::abs(shares_[state] - before[state]);
      const double shrink = std::pow(change / earlier_change, 1.0 / kWindow);
      earlier_change = change;
      if (sweep == kWindow) continue;
      if (change < 1e-15 || change < 1e-13 * (1 - shrink)) return true;
      if (sweep >= most_sweeps / 12 && !(change * std::pow(shrink, most_sweeps - sweep) < 1e-13))
        break;
    }
    return false;
  }

  // One state's share is fixed, and the rest follow from it. If it turns out to be very unlikely,
  // the solution is only good enough to show a better choice.
  bool factorise() {
    for (int attempt = 0; attempt < 3; ++attempt) {
      const auto anchor =
          static_cast<std::uint32_t>(std::ranges::max_element(shares_) - shares_.begin());
      if (!solve_from(anchor, 0) &&
          (attempt > 0 || states_.size() > 300'000 || !solve_from(anchor, 1e-12)))
        return false;
      if (shares_[anchor] > 1e-6 * std::ranges::max(shares_)) break;
    }
    return true;
  }

  // A `leak` keeps the matrix from being singular to rounding.
  bool solve_from(std::uint32_t anchor, double leak) {
    std::vector<int> place(shares_.size(), -1);
    int size = 0;
    for (const std::uint32_t state : states_) place[state] = state == anchor ? -1 : size++;
    Eigen::SparseMatrix<double> matrix(size, size);
    Eigen::VectorXd right = Eigen::VectorXd::Zero(size);
    {
      std::vector<Eigen::Triplet<double>> entries;
      for (const std::uint32_t state : states_) {
        if (state == anchor) continue;
        entries.emplace_back(place[state], place[state], leaving_[state] * (1 + leak));
        for (std::size_t move = back_.first[state]; move < back_.first[state + 1]; ++move) {
          const std::uint32_t from = back_.other[move];
          if (from == anchor) right[place[state]] += back_.weight[move];
          if (place[from] >= 0)
            entries.emplace_back(place[state], place[from], -back_.weight[move]);
        }
      }
      matrix.setFromTriplets(entries.begin(), entries.end());
    }
    const std::optional<Eigen::VectorXd> solution = solve_directly(matrix, right);
    if (!solution) return false;
    for (const std::uint32_t state : states_)
      shares_[state] = state == anchor ? 1 : std::abs((*solution)[place[state]]);
    normalise();
    return true;
  }

  SparseChain back_;
  std::vector<std::uint32_t> states_;
  std::vector<double> leaving_;
  std::vector<double> shares_;
};

}  // namespace

void SparseChain::add(std::uint32_t to, double rate) {
  if (to != size() && rate != 0) append(to, rate);
}

void SparseChain::append(std::uint32_t to, double rate) {
  if (other.size() > first.back() && other.back() == to) {
    weight.back() += rate;
    return;
  }
  other.push_back(to);
  weight.push_back(rate);
}

Stationary stationary(const SparseChain& chain, const Stationary& smaller) {
  spend(15 * static_cast<double>(chain.other.size() + 3 * chain.size()), kChainTask);
  return BalanceEquations(chain, smaller.shares).solve(smaller.mixes_slowly);
}

std::vector<bool> states_that_reach(const SparseChain& chain, std::uint32_t target) {
  std::vector<bool> marked(chain.size());
  explore(reversed(chain), target, marked);
  return marked;
}

void refuse_several_classes() {
  throw NoAnswer(
      "the system has several closed classes of states, so its long run depends on how it "
      "starts; simulate averages over that");
}

}  // namespace stockproof::detail
