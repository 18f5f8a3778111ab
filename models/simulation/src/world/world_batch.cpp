#include "world/world_batch.hpp"

#include <algorithm>

namespace stockproof::detail {
namespace {

class WorldRows final : public StockBatch {
 public:
  WorldRows(const std::deque<World>& worlds, const NodeModel& model)
      : StockBatch(worlds.front().now(), worlds.size(), model.node->resolution, model.field_widths),
        worlds_(worlds) {}

  void read(StockField field, std::span<Quantity> values) const override {
    const std::size_t width = width_of(field);
    for (std::size_t path = 0; path < paths; ++path)
      worlds_[path].read(field, values.subspan(path * width, width));
  }

 private:
  const std::deque<World>& worlds_;
};

}  // namespace

WorldBatch::WorldBatch(const NetworkModel& network, const PathKey& first,
                       std::span<const std::optional<Shock>> shocks, const TraceSink* trace,
                       double stride)
    : network_(network), stride_(stride), is_retired_(shocks.size()), orders_(shocks.size()) {
  for (const std::optional<Shock>& shock : shocks)
    worlds_.emplace_back(network, PathKey{first.seed, first.replication + worlds_.size()}, shock,
                         trace);
}

// Reviews come at the same times and in the same order on every path, so all stop at the same one.
std::uint64_t WorldBatch::advance(double until, std::uint64_t max_events) {
  std::uint64_t handled = 0;
  while (now() < until && handled < max_events) {
    const double end = std::min(until, now() + std::max(stride_, 1e-6 * now()));
    for (std::size_t path = 0; path < worlds_.size(); ++path) {
      const std::uint64_t events = worlds_[path].advance(end, UINT64_MAX);
      if (!is_retired_[path]) handled += events;
    }
    if (const std::optional<Index> point = worlds_.front().open_review()) decide_review(*point);
  }
  return handled;
}

void WorldBatch::decide_review(Index point) {
  const NodeModel& model = network_.nodes[network_.places[point].node];
  const BatchPolicy& policy = policies_.try_emplace(point, *model.batch_policy).first->second;
  policy.order(WorldRows(worlds_, model), orders_);
  for (std::size_t path = 0; path < worlds_.size(); ++path)
    worlds_[path].answer_review(orders_[path]);
}

}  // namespace stockproof::detail
