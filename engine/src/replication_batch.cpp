#include "stockproof/engine/detail/replication_batch.hpp"

#include <utility>

#include "stockproof/engine/model.hpp"

namespace stockproof::engine::detail {
namespace {

class BatchOfOne final : public ReplicationBatch {
 public:
  explicit BatchOfOne(std::unique_ptr<Replication> path) : path_(std::move(path)) {}

  std::uint64_t advance(double until, std::uint64_t max_events) override {
    return is_retired_ ? 0 : path_->advance(until, max_events);
  }
  [[nodiscard]] double now() const override { return path_->now(); }
  void take_totals(std::size_t /*path*/, std::span<double> totals) override {
    path_->take_totals(totals);
  }
  void retire(std::size_t /*path*/) override { is_retired_ = true; }

 private:
  std::unique_ptr<Replication> path_;
  bool is_retired_ = false;
};

class PathOfBatch final : public Replication {
 public:
  explicit PathOfBatch(std::unique_ptr<ReplicationBatch> batch) : batch_(std::move(batch)) {}

  std::uint64_t advance(double until, std::uint64_t max_events) override {
    return batch_->advance(until, max_events);
  }
  [[nodiscard]] double now() const override { return batch_->now(); }
  void take_totals(std::span<double> totals) override { batch_->take_totals(0, totals); }

 private:
  std::unique_ptr<ReplicationBatch> batch_;
};

}  // namespace

std::unique_ptr<Replication> as_replication(std::unique_ptr<ReplicationBatch> batch) {
  return std::make_unique<PathOfBatch>(std::move(batch));
}

std::unique_ptr<ReplicationBatch> as_batch(std::unique_ptr<Replication> replication) {
  return std::make_unique<BatchOfOne>(std::move(replication));
}

std::unique_ptr<ReplicationBatch> start_batch(const Model& model, std::uint64_t seed,
                                              std::uint64_t first, std::size_t count) {
  if (model.batching.start) return model.batching.start(seed, first, count);
  return as_batch(model.start(seed, first));
}

}  // namespace stockproof::engine::detail
