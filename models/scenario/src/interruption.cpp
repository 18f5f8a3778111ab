#include "stockproof/detail/interruption.hpp"

#include <utility>

namespace stockproof::detail {
namespace {

const std::atomic<bool>*& watched_flag() {
  thread_local const std::atomic<bool>* flag = nullptr;
  return flag;
}

}  // namespace

StopScope::StopScope(const std::atomic<bool>* stop) : outer_(std::exchange(watched_flag(), stop)) {}

StopScope::~StopScope() {
  watched_flag() = outer_;
}

void check_stop() {
  if (watched_flag() != nullptr && *watched_flag()) throw Interrupted();
}

}  // namespace stockproof::detail
