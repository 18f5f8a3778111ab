#include <utility>

#include "arrivals/arrival_process.hpp"

namespace stockproof::detail {
namespace {

/// One demand at each of the times 0, 1, 2, ...
class PeriodProcess final : public ArrivalProcess {
 public:
  void fill(ArrivalBlock& block) override {
    block.gaps.fill(1);
    block.gaps[0] = std::exchange(first_gap_, 1);
  }

 private:
  double first_gap_ = 0;
};

}  // namespace

ArrivalFactory period_arrivals() {
  return [](const engine::StreamKey& /*key*/) { return std::make_unique<PeriodProcess>(); };
}

}  // namespace stockproof::detail
