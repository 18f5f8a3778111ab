#pragma once

#include <algorithm>
#include <deque>
#include <initializer_list>
#include <string>
#include <utility>

#include "stockproof/distribution.hpp"

namespace stockproof::detail {

/// The same text only for the same distribution and arguments.
std::string key_of(const Distribution& distribution, std::initializer_list<double> arguments);

/// The last few values of a function of a distribution. A search costs thousands of policies on one
/// demand, and some such functions take milliseconds. Each thread needs its own.
template <class Answer>
class RecentAnswers {
 public:
  Answer find(const Distribution& distribution, std::initializer_list<double> arguments,
              const auto& work_out) {
    std::string key = key_of(distribution, arguments);
    if (const auto known = std::ranges::find(entries_, key, &Entry::first); known != entries_.end())
      return known->second;
    Answer answer = work_out();
    if (entries_.size() == kKept) entries_.pop_back();
    entries_.emplace_front(std::move(key), answer);
    return answer;
  }

 private:
  using Entry = std::pair<std::string, Answer>;
  static constexpr std::size_t kKept = 16;

  std::deque<Entry> entries_;
};

}  // namespace stockproof::detail
