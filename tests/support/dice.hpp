#pragma once

#include <cstdint>
#include <random>
#include <string>
#include <vector>

namespace stockproof::test {

/// Seeded choices that are the same under every standard library.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : random_(seed) {}

  int between(int low, int high) {
    return low + static_cast<int>(random_() % static_cast<std::uint64_t>(high - low + 1));
  }
  std::string pick(const std::vector<std::string>& options) {
    return options[random_() % options.size()];
  }

 private:
  std::mt19937_64 random_;
};

}  // namespace stockproof::test
