#include <utility>

#include "demand/arrival_process.hpp"
#include "stockproof/detail/demand_source.hpp"

namespace stockproof::detail {
namespace {

class SuppliedProcess final : public ArrivalProcess {
 public:
  explicit SuppliedProcess(DemandPath path) : path_(std::move(path)) {}

  void fill(ArrivalBlock& block) override {
    for (std::size_t i = 0; i < kBlock; ++i) {
      const Arrival arrival = path_();
      block.gaps[i] = arrival.gap;
      block.sizes[i] = arrival.size;
    }
  }

 private:
  DemandPath path_;
};

}  // namespace

ArrivalFactory supplied_arrivals(const DemandSource& source) {
  return [&source](const engine::StreamKey& key) {
    return std::make_unique<SuppliedProcess>(source.start(engine::RandomStream(key)()));
  };
}

}  // namespace stockproof::detail
