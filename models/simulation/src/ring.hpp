#pragma once

#include <cstddef>
#include <utility>
#include <vector>

namespace stockproof::detail {

/// A queue of plain values that grows as needed. A std::deque takes 600 bytes when empty, which a
/// large network would pay at every stock point.
template <class Value>
class Ring {
 public:
  [[nodiscard]] bool empty() const { return first_ == end_; }
  [[nodiscard]] std::size_t size() const { return end_ - first_; }
  const Value& operator[](std::size_t i) const { return values_[(first_ + i) & mask_]; }
  Value& front() { return values_[first_ & mask_]; }
  Value& back() { return values_[(end_ - 1) & mask_]; }
  void pop_front(std::size_t count = 1) { first_ += count; }
  void pop_back() { --end_; }

  void push_back(const Value& value) {
    if (size() == mask_) [[unlikely]] {
      grow();
    }
    values_[end_++ & mask_] = value;
  }

 private:
  [[gnu::noinline]] void grow() {
    std::vector<Value> larger(4 * (mask_ + 1));
    for (std::size_t i = 0; i < size(); ++i) larger[i] = (*this)[i];
    end_ = size();
    first_ = 0;
    mask_ = larger.size() - 1;
    values_ = std::move(larger);
  }

  std::size_t first_ = 0;
  std::size_t end_ = 0;
  std::size_t mask_ = 0;
  std::vector<Value> values_;
};

}  // namespace stockproof::detail
