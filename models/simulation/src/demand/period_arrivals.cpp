#include <boost/random/uniform_01.hpp>
#include <utility>
#include <vector>

#include "demand/arrival_process.hpp"
#include "stockproof/detail/markov_matrices.hpp"

namespace stockproof::detail {
namespace {

/// One demand at each of the times 0, 1, 2, ...
class PeriodProcess : public ArrivalProcess {
 public:
  void fill(ArrivalBlock& block) override {
    block.gaps.fill(1);
    block.gaps[0] = std::exchange(first_gap_, 1);
  }

 private:
  double first_gap_ = 0;
};

struct HiddenChain {
  explicit HiddenChain(const PeriodArrivals& arrivals) : start(stationary(arrivals.transitions)) {
    for (const std::vector<double>& row : arrivals.transitions) next.emplace_back(row);
    for (const Distribution& quantity : arrivals.by_state) draw.push_back(make_sampler(quantity));
  }

  DiscreteSampler start;
  std::vector<DiscreteSampler> next;
  std::vector<Sampler> draw;
};

/// No policy is told its state.
class HiddenStateProcess final : public PeriodProcess {
 public:
  HiddenStateProcess(const HiddenChain& chain, const engine::StreamKey& key)
      : chain_(chain), stream_(key), state_(chain.start.pick(uniform())) {}

  void fill(ArrivalBlock& block) override {
    PeriodProcess::fill(block);
    for (Quantity& size : block.sizes) {
      double draw = 0;
      chain_.draw[state_](stream_, {&draw, 1});
      size = to_quantity(draw);
      state_ = chain_.next[state_].pick(uniform());
    }
  }

 private:
  double uniform() { return boost::random::uniform_01<double>()(stream_.single); }

  const HiddenChain& chain_;
  BlockStream stream_;
  std::size_t state_;
};

}  // namespace

ArrivalFactory period_arrivals(const PeriodArrivals& arrivals) {
  if (arrivals.by_state.empty())
    return [](const engine::StreamKey& /*key*/) { return std::make_unique<PeriodProcess>(); };
  return [chain = HiddenChain(arrivals)](const engine::StreamKey& key) {
    return std::make_unique<HiddenStateProcess>(chain, key);
  };
}

}  // namespace stockproof::detail
