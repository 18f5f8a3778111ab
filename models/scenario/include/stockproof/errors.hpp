#pragma once

#include <stdexcept>
#include <string>

namespace stockproof {

/// The input is wrong. The message says where, what is wrong and what is accepted.
class InputError : public std::invalid_argument {
 public:
  /// `path` is dotted, as in `demand.rate`, or empty if no one key is at fault.
  InputError(const std::string& path, const std::string& problem)
      : std::invalid_argument(path.empty() ? problem : path + ": " + problem) {}
};

/// The input is valid but has no answer: no solver applies, or a limit was reached.
class NoAnswer : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

namespace detail {

/// No search could do better: the cost falls without end.
class NoFiniteOptimum : public NoAnswer {
 public:
  explicit NoFiniteOptimum(const std::string& why) : NoAnswer("no finite optimum: " + why) {}
};

}  // namespace detail
}  // namespace stockproof
