// The chain may be infinite, or mostly very unlikely, so it is grown from its likeliest states. A
// move to a state not yet included is sent to the likeliest one instead. Each round solves the
// chain and then doubles it where those moves carry the most flow, until the metrics stand still.

#include "markov/growing_chain.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <map>
#include <queue>
#include <utility>

#include "markov/chain_size.hpp"
#include "markov/markov_system.hpp"
#include "numerics/count_distribution.hpp"
#include "numerics/sparse_chain.hpp"
#include "numerics/state_index.hpp"
#include "numerics/work.hpp"

namespace stockproof::detail {
namespace {

class GrowingChain {
  using State = MarkovSystem::State;
  using Packed = std::array<Quantity, sizeof(State) / sizeof(Quantity)>;

  static constexpr std::uint32_t kLeftOut = UINT32_MAX;
  static constexpr std::size_t kMostStates = 2'200'000;
  static constexpr double kMostMemory = 8e8;     // of the lists here; solving takes as much again
  static constexpr double kWorkForState = 5000;  // over all the rounds
  static constexpr double kWorkForByte = 4;
  static constexpr double kTarget = 1e-9;

 public:
  GrowingChain(const Node& node, bool counts_cycles)
      : system_(node, counts_cycles), states_(Packed().size()) {
    const double fewest = fewest_states(node);
    if (fewest > kMostStates) {
      throw NoAnswer(
          fmt::format("the Markov chain is too large: it needs more than {:.2g} states, which "
                      "would not fit in 2 GB; use simulate",
                      fewest));
    }
    work_.expect(kWorkForState * fewest);
  }

  Solution solve(bool with_distribution) {
    for (const State& start : system_.starting_states()) frontier_.emplace(0, number_of(start));
    const std::size_t starts = states_.size();
    double error = 1;
    for (std::size_t size = 500; error >= kTarget; size = std::min(2 * size, kMostStates)) {
      const std::size_t before = accrued_.size();
      grow_to(size);
      if (accrued_.size() == before) refuse(error);
      const Rates earlier = rates_;
      const double escaped_earlier = escaped_;
      solve_round();
      error =
          escaped_ == 0
              ? 0
              : std::max(escaped_, 4 * change(earlier) * std::min(1.0, escaped_ / escaped_earlier));
      if (error >= kTarget) require_hope(escaped_earlier, error);
    }
    require_one_class(starts);

    Rates rates = rates_;
    rates.supplier_wait /= rates.units_ordered;  // by Little's law, from the units held back
    Solution solution{{rates},
                      {{"states", static_cast<double>(accrued_.size())},
                       {"residual", long_run_.residual},
                       {"truncation_error", error}}};
    if (with_distribution) {
      std::map<Quantity, double> levels;
      for (std::size_t place = 0; place < numbers_.size(); ++place)
        levels[states_[numbers_[place]][0]] += long_run_.shares[place];
      solution.distribution = listed(levels);
    }
    return solution;
  }

 private:
  [[noreturn]] void refuse(double error) const {
    throw NoAnswer(fmt::format(
        "the Markov chain is too large: {} states leave an error of about {:.1g}, and enough "
        "would not fit in 2 GB; use simulate",
        accrued_.size(), std::min(error, 1.0)));
  }

  std::uint32_t number_of(const State& state) {
    const std::uint32_t number = states_.number_of(std::bit_cast<Packed>(state));
    if (number == places_.size()) places_.push_back(kLeftOut);
    return number;
  }

  [[nodiscard]] double bytes() const {
    return static_cast<double>(80 * states_.size() + 100 * accrued_.size() +
                               20 * moves_.other.size() + 16 * frontier_.size()) +
           system_.bytes();
  }

  // Where each state leads to many new ones, as with orders of many sizes, each doubling gains
  // little more than the last. This allows it several times as much of a gain as is usual.
  void require_hope(double escaped_earlier, double error) const {
    constexpr double kGrowthOfGain = 1.3;
    if (states_.size() < 4 * accrued_.size() || !(escaped_ < 0.9 * escaped_earlier)) return;
    double gain = std::log(escaped_earlier / escaped_);
    double needed = bytes();
    for (double left = std::log(escaped_ / kTarget); left > 0; left -= gain) {
      gain *= kGrowthOfGain;
      needed *= std::exp2(std::min(1.0, left / gain));
    }
    if (needed > kMostMemory) refuse(error);
    work_.expect(kWorkForByte * (needed - bytes()));
  }

  // Best first, by the logarithm of the flow along the likeliest path found to each state.
  void grow_to(std::size_t size) {
    while (!frontier_.empty() && accrued_.size() < size && bytes() < kMostMemory) {
      const auto [priority, number] = frontier_.top();
      frontier_.pop();
      if (places_[number] != kLeftOut) continue;
      places_[number] = static_cast<std::uint32_t>(numbers_.size());
      numbers_.push_back(number);
      Packed packed{};
      std::ranges::copy(states_[number], packed.begin());
      double leaving = 0;
      const double pipeline_bytes = system_.bytes();
      accrued_.push_back(system_.list_moves(std::bit_cast<State>(packed),
                                            [&, from = number](double rate, const State& next) {
                                              const std::uint32_t to = number_of(next);
                                              if (to == from) return;
                                              moves_.other.push_back(to);
                                              moves_.weight.push_back(rate);
                                              leaving += rate;
                                            }));
      for (std::size_t move = moves_.first.back(); move < moves_.other.size(); ++move) {
        if (places_[moves_.other[move]] == kLeftOut)
          frontier_.emplace(priority + std::log(moves_.weight[move] / leaving), moves_.other[move]);
      }
      work_.spend(kWorkForByte * (system_.bytes() - pipeline_bytes) + 300 +
                  120 * static_cast<double>(moves_.other.size() - moves_.first.back()));
      moves_.end_state();
    }
  }

  // The moves between included states. The rest go to the likeliest, if `redirect` is set.
  [[nodiscard]] SparseChain included(bool redirect) const {
    SparseChain chain;
    for (std::size_t place = 0; place < moves_.size(); ++place) {
      double escaping = 0;
      for (std::size_t move = moves_.first[place]; move < moves_.first[place + 1]; ++move) {
        const std::uint32_t to = places_[moves_.other[move]];
        if (to != kLeftOut) chain.add(to, moves_.weight[move]);
        if (to == kLeftOut && redirect) escaping += moves_.weight[move];
      }
      chain.add(likeliest_, escaping);
      chain.end_state();
    }
    return chain;
  }

  void solve_round() {
    long_run_ = stationary(included(true), long_run_);
    const std::vector<double>& shares = long_run_.shares;
    likeliest_ = static_cast<std::uint32_t>(std::ranges::max_element(shares) - shares.begin());
    rates_ = {};
    std::vector<double> inflows(states_.size());
    for (std::size_t place = 0; place < shares.size(); ++place) {
      rates_.add(accrued_[place], shares[place]);
      for (std::size_t move = moves_.first[place]; move < moves_.first[place + 1]; ++move) {
        inflows[moves_.other[move]] += shares[place] * moves_.weight[move];
      }
    }
    frontier_ = {};
    double escaping = 0;
    for (std::uint32_t number = 0; number < places_.size(); ++number) {
      if (places_[number] != kLeftOut) continue;
      escaping += inflows[number];
      frontier_.emplace(std::log(inflows[number] + 1e-300), number);
    }
    // Against the flow of demand, since fast changes of phase would make any flow look small.
    escaped_ = escaping == 0
                   ? 0
                   : escaping / std::min(rates_.orders + rates_.units_ordered, rates_.demand);
  }

  // The largest change in a metric, as a share of the stock or of the demand.
  [[nodiscard]] double change(const Rates& earlier) const {
    double largest = 0;
    for (const auto field : {&Rates::on_hand, &Rates::backorders}) {
      largest = std::max(largest, std::abs(rates_.*field - earlier.*field) /
                                      (rates_.on_hand + rates_.backorders + 1e-300));
    }
    for (const auto field : {&Rates::shortage, &Rates::orders, &Rates::units_ordered}) {
      largest = std::max(largest,
                         std::abs(rates_.*field - earlier.*field) / (rates_.demand + rates_.waste));
    }
    return largest;
  }

  // The redirected moves would join classes that in truth are apart.
  void require_one_class(std::size_t starts) const {
    if (starts == 1 || frontier_.empty()) return;
    const std::vector<bool> reaches = states_that_reach(included(false), likeliest_);
    for (std::size_t start = 0; start < starts; ++start) {
      if (places_[start] == kLeftOut || !reaches[places_[start]]) refuse_several_classes();
    }
  }

  MarkovSystem system_;
  StateIndex states_;                   // included or not
  std::vector<std::uint32_t> places_;   // by number: the place among the included states
  std::vector<std::uint32_t> numbers_;  // by place
  SparseChain moves_;                   // from places to numbers
  std::vector<Rates> accrued_;
  std::priority_queue<std::pair<double, std::uint32_t>> frontier_;
  Stationary long_run_;
  std::uint32_t likeliest_ = 0;
  Rates rates_;
  double escaped_ = 0;
  Work work_{"the Markov chain"};
};

}  // namespace

Solution solve_markov(const Node& node, bool with_distribution) {
  return GrowingChain(node, true).solve(with_distribution);
}

double markov_cost(const Node& node) {
  return cost_of(GrowingChain(node, false).solve(false).nodes.front(), node.costs);
}

}  // namespace stockproof::detail
