#pragma once

#include <atomic>
#include <stdexcept>

namespace stockproof::detail {

/// Not a NoAnswer, after which a search would go on to try something else.
struct Interrupted : std::runtime_error {
  Interrupted() : std::runtime_error("interrupted before there was an answer") {}
};

/// While it lives, the solvers that this thread runs watch the flag.
class StopScope {
 public:
  explicit StopScope(const std::atomic<bool>* stop);
  StopScope(const StopScope&) = delete;
  StopScope& operator=(const StopScope&) = delete;
  ~StopScope();

 private:
  const std::atomic<bool>* outer_;
};

/// Throws Interrupted if the flag is set.
void check_stop();

}  // namespace stockproof::detail
