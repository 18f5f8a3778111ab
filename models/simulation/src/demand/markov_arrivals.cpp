#include <array>
#include <boost/random/uniform_01.hpp>
#include <cstddef>
#include <vector>

#include "demand/arrival_process.hpp"
#include "stockproof/detail/markov_matrices.hpp"

namespace stockproof::detail {
namespace {

struct MarkovTables {
  struct State {
    double mean_stay;
    double share_in_place;  // of the steps: demands that leave the state as it is
    std::vector<Step> moves;
    DiscreteSampler choice;
  };

  explicit MarkovTables(const MarkovArrivals& arrivals)
      : start(stationary(generator_of(arrivals))) {
    for (std::size_t from = 0; from < arrivals.d0.size(); ++from) {
      std::vector<Step> steps;
      std::vector<double> rates;
      for (std::size_t to = 0; to < arrivals.d0.size(); ++to) {
        for (const bool demand : {false, true}) {
          const double rate = (demand ? arrivals.d1 : arrivals.d0)[from][to];
          if (rate <= 0 || to == from) continue;
          steps.push_back({static_cast<std::uint8_t>(to), demand});
          rates.push_back(rate);
        }
      }
      const double stay = -1 / arrivals.d0[from][from];
      states.push_back(steps.empty() ? State{stay, 1, {}, DiscreteSampler({1})}
                                     : State{stay, stay * arrivals.d1[from][from], steps,
                                             DiscreteSampler(rates)});
    }
  }

  DiscreteSampler start;
  std::vector<State> states;
};

// Every change of state is a step, whatever the policy, so all policies meet the same path.
class MarkovProcess final : public ArrivalProcess {
 public:
  MarkovProcess(const MarkovTables& tables, const engine::StreamKey& key)
      : tables_(tables),
        stream_(key),
        state_(tables.start.pick(boost::random::uniform_01<double>()(stream_.single))) {}

  [[nodiscard]] std::size_t state() const override { return state_; }

  void fill(ArrivalBlock& block) override {
    std::array<double, kBlock> uniforms;
    stream_.fill_exponential(block.gaps, 1);
    stream_.fill_uniform(uniforms);
    block.changes.reset();
    for (std::size_t i = 0; i < kBlock;) {
      const MarkovTables::State& from = tables_.states[state_];
      const double mean_stay = from.mean_stay;
      for (const double share = from.share_in_place; i < kBlock && uniforms[i] < share; ++i)
        block.gaps[i] *= mean_stay;
      if (i == kBlock) break;
      block.gaps[i] *= mean_stay;
      block.steps[i] = from.moves[from.choice.pick((uniforms[i] - from.share_in_place) /
                                                   (1 - from.share_in_place))];
      state_ = block.steps[i].state;
      block.changes[i++] = true;
    }
  }

 private:
  const MarkovTables& tables_;
  BlockStream stream_;
  std::size_t state_;
};

}  // namespace

ArrivalFactory markov_arrivals(const MarkovArrivals& arrivals) {
  return [tables = MarkovTables(arrivals)](const engine::StreamKey& key) {
    return std::make_unique<MarkovProcess>(tables, key);
  };
}

}  // namespace stockproof::detail
