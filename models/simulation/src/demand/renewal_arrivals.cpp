#include "demand/arrival_process.hpp"

namespace stockproof::detail {
namespace {

class RenewalProcess final : public ArrivalProcess {
 public:
  RenewalProcess(const Sampler& gap, const engine::StreamKey& key) : gap_(gap), stream_(key) {}

  void fill(ArrivalBlock& block) override { gap_(stream_, block.gaps); }

 private:
  const Sampler& gap_;
  BlockStream stream_;
};

}  // namespace

ArrivalFactory renewal_arrivals(const Distribution& gap) {
  return [sampler = make_sampler(gap)](const engine::StreamKey& key) {
    return std::make_unique<RenewalProcess>(sampler, key);
  };
}

}  // namespace stockproof::detail
