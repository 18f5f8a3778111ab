#pragma once

// The yardstick: each example as a first course would simulate it, with a std::priority_queue of
// std::function events, std::mt19937_64 and the standard distributions.

#include <cstdint>
#include <vector>

namespace stockproof::bench {

struct TextbookResult {
  double cost = 0;
  double fill_rate = 0;
};

struct TextbookModel {
  const char* example;
  TextbookResult (*run)(double horizon, std::uint64_t seed);
};

/// The supplier of `two-echelon` has 16 retailers here, and a reorder point of 8.
const std::vector<TextbookModel>& textbook_models();

}  // namespace stockproof::bench
