#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <string>
#include <vector>

#include "random_parts.hpp"

namespace stockproof::test {

/// Seeded scenarios for the solvers of schedules and horizons, as JSON.
class RandomSeasons : RandomParts {
 public:
  explicit RandomSeasons(std::uint64_t seed) : RandomParts(seed) {}

  std::string positions() {
    begin(true);
    const bool lost = dice_.between(0, 3) == 0;
    const Text wait = lost ? "0" : dice_.pick({"0", "1", "2", "4"});
    const Text setting =
        dice_.pick({"", "", R"("review_period": 2)", R"("min_order": 3, "order_multiple": 2)",
                    R"("max_order": {"by_period": [9, 0, 12]})"});
    return whole({quantities(), lead_time(wait), levels(lost ? 0 : -2, setting),
                  lost ? R"("shortage": "lost")" : ""},
                 !lost);
  }

  std::string chain() {
    begin(true);
    const Text life = dice_.pick({"", number("shelf_life", 1, 3)});
    const bool lost = life.empty() || dice_.between(0, 2) > 0;
    const Text standing = rule({R"("type": "constant", "order_quantity": )" + schedule(0, 3)});
    const Text wait = lead_time(dice_.pick({life.empty() ? "1" : "0", "1", "2"}));
    const Text other =
        !lost ? levels(-1, "")
              : dice_.pick({rule({R"("type": "myopic")"}),
                            life.empty() ? levels(0, R"("review_period": 2)") : standing});
    return whole({quantities(), wait, life, lost ? R"("shortage": "lost")" : "",
                  R"("issue": )" + dice_.pick({R"("fifo")", R"("lifo")"}),
                  dice_.pick({levels(0, ""), levels(0, ""), other})},
                 false);
  }

  std::string poisson_rates() {
    begin(false);
    const Text setting = dice_.pick({"", "", R"("review_period": 0.5)", R"("order_multiple": 2)"});
    return whole({R"("demand": {"type": "poisson", "rate": )" +
                      list({"2.5", "0.3", dice_.pick({"0", "1"})}) + "}",
                  lead_time(dice_.pick({"0.4", "1", "3.7"})), levels(-2, setting)},
                 true);
  }

 private:
  void begin(bool in_periods) {
    length_ = in_periods ? dice_.pick({"1", "1", "2"}) : dice_.pick({"0.5", "1", "4"});
    horizon_ = dice_.between(0, 1) * dice_.between(3, 12);
  }

  [[nodiscard]] Text list(const std::vector<Text>& entries) const {
    return fmt::format(R"({{"by_period": [{}], "length": {}}})", fmt::join(entries, ", "), length_);
  }

  Text schedule(int low, int high) {
    std::vector<Text> entries(dice_.between(2, 4));
    std::ranges::generate(entries, [&] { return std::to_string(dice_.between(low, high)); });
    entries.front() = std::to_string(high);
    return list(entries);
  }

  Text quantities() {
    return R"("demand": {"type": "per_period", "quantity": )" +
           list({R"({"type": "poisson", "mean": 2.5})", quantity(),
                 dice_.pick({"0", "1", quantity()})}) +
           "}";
  }

  Text levels(int lowest, const Text& setting) {
    const Text low = R"("reorder_point": )" + schedule(lowest, 3);
    return dice_.pick(
        {rule({R"("type": "sS")", low, R"("order_up_to": )" + schedule(4, 8), setting}),
         rule({R"("type": "rQ")", low, R"("order_quantity": )" + schedule(1, 5), setting}),
         rule({R"("type": "base_stock", "order_up_to": )" + schedule(lowest, 6), setting})});
  }

  Text whole(std::vector<Text> parts, bool may_await) {
    parts.push_back(R"("costs": )" +
                    object({R"("holding": )" + schedule(1, 3), number("backorder", 1, 6),
                            R"("shortage": )" + schedule(0, 9), R"("order": )" + schedule(0, 9),
                            R"("unit": )" + schedule(0, 2), number("waste", 0, 3),
                            number("review", 0, 1), horizon_ > 0 ? number("salvage", -1, 1) : ""}));
    if (horizon_ == 0) return object(parts);
    parts.push_back(fmt::format(R"("planning_horizon": {})", horizon_));
    parts.push_back(R"("initial": )" +
                    object({number("on_hand", 0, 5),
                            may_await ? dice_.pick({"", R"("pipeline": [0, 2, 1])"}) : ""}));
    return object(parts);
  }

  Text length_;
  int horizon_ = 0;
};

}  // namespace stockproof::test
