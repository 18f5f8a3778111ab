#include <boost/random/discrete_distribution.hpp>
#include <boost/random/exponential_distribution.hpp>
#include <cstddef>
#include <vector>

#include "arrivals/arrival_process.hpp"
#include "stockproof/detail/markov_matrices.hpp"

namespace stockproof::detail {
namespace {

struct MarkovTables {
  using Pick = boost::random::discrete_distribution<std::size_t>;

  struct State {
    double mean_stay;
    std::vector<Step> steps;
    Pick pick;
  };

  explicit MarkovTables(const MarkovArrivals& arrivals)
      : start(stationary(generator_of(arrivals))) {
    for (std::size_t from = 0; from < arrivals.d0.size(); ++from) {
      std::vector<Step> steps;
      std::vector<double> rates;
      for (std::size_t to = 0; to < arrivals.d0.size(); ++to) {
        for (const bool demand : {false, true}) {
          const double rate = (demand ? arrivals.d1 : arrivals.d0)[from][to];
          if (rate <= 0) continue;
          steps.push_back({static_cast<std::uint8_t>(to), demand});
          rates.push_back(rate);
        }
      }
      states.push_back({-1 / arrivals.d0[from][from], steps, Pick(rates)});
    }
  }

  Pick start;
  std::vector<State> states;
};

// Every change of state is a step, whatever the policy, so all policies meet the same path.
class MarkovProcess final : public ArrivalProcess {
 public:
  MarkovProcess(const MarkovTables& tables, const engine::StreamKey& key)
      : tables_(tables), stream_(key), state_(tables.start(stream_)) {}

  [[nodiscard]] std::size_t state() const override { return state_; }

  void fill(ArrivalBlock& block) override {
    for (std::size_t i = 0; i < kBlock; ++i) {
      const MarkovTables::State& from = tables_.states[state_];
      block.gaps[i] = from.mean_stay * boost::random::exponential_distribution<double>()(stream_);
      block.steps[i] = from.steps[from.pick(stream_)];
      state_ = block.steps[i].state;
    }
  }

 private:
  const MarkovTables& tables_;
  engine::RandomStream stream_;
  std::size_t state_;
};

}  // namespace

ArrivalFactory markov_arrivals(const MarkovArrivals& arrivals) {
  return [tables = MarkovTables(arrivals)](const engine::StreamKey& key) {
    return std::make_unique<MarkovProcess>(tables, key);
  };
}

}  // namespace stockproof::detail
