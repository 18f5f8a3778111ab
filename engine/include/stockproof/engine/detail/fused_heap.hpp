#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace stockproof::engine::detail {

/// A 4-ary min-heap whose pop only marks the root as vacant. Most events schedule their successor,
/// which then takes the root's place in one pass down instead of a pass down and a pass up.
template <class Entry>
class FusedHeap {
 public:
  [[nodiscard]] std::size_t size() const { return size_ - (vacant_ ? 1 : 0); }
  [[nodiscard]] bool empty() const { return size() == 0; }

  const Entry& top() {
    fill_root();
    return entries_[0];
  }

  /// The same entry as `top`, without giving up a vacant root.
  [[nodiscard]] const Entry& peek() const { return entries_[vacant_ ? least_child(1) : 0]; }

  void pop() {
    fill_root();
    vacant_ = true;
  }

  void push(const Entry& entry) {
    if (vacant_) {
      sift_down(entry);
    } else {
      sift_up(entry);
    }
  }

 private:
  static constexpr std::size_t kArity = 4;

  [[nodiscard]] std::size_t least_child(std::size_t first) const {
    const std::size_t end = std::min(first + kArity, size_);
    std::size_t least = first;
    for (std::size_t child = first + 1; child < end; ++child) {
      least = entries_[child] < entries_[least] ? child : least;
    }
    return least;
  }

  void fill_root() {
    if (!vacant_) return;
    --size_;
    sift_down(Entry(entries_[size_]));
  }

  void sift_down(const Entry& entry) {
    vacant_ = false;
    Entry* const entries = entries_.data();
    std::size_t hole = 0;
    for (std::size_t first = 1; first < size_; first = hole * kArity + 1) {
      const std::size_t least = least_child(first);
      if (entry < entries[least]) break;
      entries[hole] = entries[least];
      hole = least;
    }
    entries[hole] = entry;
  }

  void sift_up(const Entry& entry) {
    if (size_ == entries_.size()) entries_.push_back(entry);
    std::size_t hole = size_++;
    while (hole > 0 && entry < entries_[(hole - 1) / kArity]) {
      entries_[hole] = entries_[(hole - 1) / kArity];
      hole = (hole - 1) / kArity;
    }
    entries_[hole] = entry;
  }

  std::vector<Entry> entries_;
  std::size_t size_ = 0;  // counts a vacant root
  bool vacant_ = false;
};

}  // namespace stockproof::engine::detail
