#pragma once

#include <memory>

#include "random/sampler.hpp"
#include "random/streams.hpp"

namespace stockproof::detail {

/// One stock point's draws of an Input.
class Draws {
 public:
  Draws(const Input& input, const Streams& streams, Purpose purpose)
      : constant_(input.constant),
        mean_(input.mean),
        variates_(input.sampler ? std::make_unique<Variates>(input.sampler, streams.key(purpose))
                                : nullptr) {}

  double next() { return variates_ ? variates_->next() : constant_; }

  /// A control variate: by how many means the draws since the last call exceed their mean, in all.
  double take_control() { return variates_ && mean_ > 0 ? variates_->take_excess(mean_) : 0; }

  [[nodiscard]] double constant() const { return constant_; }

 private:
  double constant_;
  double mean_;
  std::unique_ptr<Variates> variates_;
};

}  // namespace stockproof::detail
