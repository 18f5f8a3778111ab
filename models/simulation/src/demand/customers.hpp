#pragma once

#include <cstddef>
#include <memory>

#include "demand/surge.hpp"
#include "network_model.hpp"

namespace stockproof::detail {

/// The demands at one stock point, and the moves of their state. They are drawn a block at a time.
class Customers {
 public:
  /// `shock` is null unless one strikes here.
  Customers(const NodeModel& model, const Streams& streams, const Shock* shock = nullptr);

  [[nodiscard]] std::size_t first_state() const { return first_state_; }

  /// These four describe the coming step. With no customers, it never comes.
  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] bool changes_state() const { return block_.changes[index_]; }
  [[nodiscard]] Step step() const { return block_.steps[index_]; }
  [[nodiscard]] Quantity size() const { return block_.sizes[index_]; }

  void advance() {
    if (++index_ == kBlock) [[unlikely]] {
      refill();
    }
    time_ += block_.gaps[index_];
  }

  /// A control variate: by how much `demanded` exceeds what was expected since the last call.
  double take_control(double demanded, double now);

  /// A kernel reads ahead from the coming step, and then skips to a later one in the same block.
  [[nodiscard]] const ArrivalBlock& block() const { return block_; }
  [[nodiscard]] std::size_t index() const { return index_; }
  void skip(std::size_t steps, double time) {
    index_ += steps;
    time_ = time;
  }

 private:
  [[gnu::noinline]] void refill();
  [[nodiscard]] bool counts_gaps() const;

  double time_ = kNever;
  std::size_t index_ = 0;
  ArrivalBlock block_;
  const NodeModel* model_;
  std::unique_ptr<ArrivalProcess> process_;
  std::unique_ptr<BlockStream> size_stream_;  // if sizes are random
  std::unique_ptr<Surge> surge_;
  std::size_t first_state_ = 0;
  double expected_until_ = 0;
};

}  // namespace stockproof::detail
