#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <string>
#include <vector>

#include "random_parts.hpp"
#include "random_seasons.hpp"

namespace stockproof::test {

/// Seeded scenarios from the domain of each solver in turn, with about one customer per unit of
/// time.
class RandomScenarios : RandomParts {
 public:
  static constexpr int kFamilies = 21;

  explicit RandomScenarios(std::uint64_t seed) : RandomParts(seed), seasons_(seed) {}

  /// As JSON.
  std::string next(int family) {
    switch (family % kFamilies) {
      case 0: return single({poisson(), lead_time(delay()), policy(-3)});
      case 1: return single({poisson(sizes()), lead_time(delay()), policy(-3)});
      case 2: return single({poisson(), machine({any_time(0.6), any_time(1)}), up_to(-3)});
      case 3: return modulated(lead_time(delay()), -3, "");
      case 4:
        return single(
            {renewal(any_time(1)), lead_time(dice_.pick({"0.7", "2.5"})), delayed_batches()});
      case 5: return single({poisson(), lead_time("0"), decay(), policy(-3)});
      case 6: return periodic_backorders();
      case 7: return periodic_chain();
      case 8: return serial();
      case 9: return two_echelon();
      case 10: return markov(machine({phases(0.3), dice_.pick({"0", phases(1)}), outages()}));
      case 12: return hidden_states();
      case 13: return in_tenths();
      case 14: return at_volume();
      case 15: return in_packs();
      case 16: return unlike_stores();
      case 17: return one_for_one();
      case 18: return seasons_.positions();
      case 19: return seasons_.chain();
      case 20: return seasons_.poisson_rates();
      default: {
        const Text time = dice_.pick({"0", exponential(1), phases(0.7)});
        return markov(lead_time(time, outages()));
      }
    }
  }

 private:
  Text modulated(const Text& supply, int lowest, const Text& more, const Text& size = "") {
    const Text process =
        dice_.pick({R"("type": "mmpp", "rates": [0, 3], "generator": [[-0.5, 0.5], [1, -1]])",
                    R"("type": "mmpp", "rates": [0.5, 2], "generator": [[-0.2, 0.2], [0.4, -0.4]])",
                    R"("type": "map", "d0": [[-0.7, 0.1], [0, -4]], "d1": [[0.2, 0.4], [3, 1]])"});
    const int first = dice_.between(lowest, 2);
    const int second = dice_.between(0, 3);
    const Text by_state = rule(
        {fmt::format(R"("type": "dynamic_sS", "reorder_point": [{}, {}], "order_up_to": [{}, {}])",
                     first, second, first + 4, second + 5)});
    return single({R"("demand": )" + object({process, size}), supply,
                   dice_.pick({by_state, policy(lowest)}), more});
  }

  Text markov(const Text& supply) {
    const bool lost = dice_.between(0, 1) == 0;
    const Text life = dice_.pick({"", decay() + ", "});
    const Text more = life + (lost ? R"("shortage": "lost")" : R"("shortage": "backorder")");
    const Text size = dice_.pick(
        {"", "",
         R"("size": {"type": "discrete", "values": [0, 1, 2], "probabilities": [0.3, 0.4, 0.3]})"});
    if (dice_.between(0, 2) == 0) return modulated(supply, lost ? 0 : -2, more, size);
    return single({dice_.pick({poisson(size), renewal(phases(1), size)}), supply,
                   policy(lost ? 0 : -2), more});
  }

  Text one_for_one() {
    const Text time = any_time(2);
    const bool may_be_instant = time.find(R"("normal")") != Text::npos;
    const bool lost = dice_.between(0, 1) == 0 || may_be_instant;
    return single({poisson(), lead_time(time), lost ? R"("shortage": "lost")" : "",
                   rule({R"("type": "base_stock")", number("order_up_to", lost ? 1 : -1, 4)})});
  }

  Text periodic_backorders() {
    return single({dice_.pick({per_period(), poisson()}), lead_time(dice_.pick({"0", "1", "1.5"})),
                   policy(-1, number("review_period", 1, 3))});
  }

  Text hidden_states() {
    const std::vector<Text> states{R"({"type": "poisson", "mean": 0.5})", quantity(),
                                   dice_.pick({"0", "3"})};
    const Text moves = dice_.pick({"[[0.8, 0.1, 0.1], [0.2, 0.7, 0.1], [0.05, 0.05, 0.9]]",
                                   "[[0.1, 0.8, 0.1], [0.1, 0.1, 0.8], [0.7, 0.2, 0.1]]"});
    return single(
        {fmt::format(
             R"("demand": {{"type": "per_period", "quantity": {{"by_state": [{}]}}, "transitions": {}}})",
             fmt::join(states, ", "), moves),
         lead_time(dice_.pick({"0", "1", "2"})), policy(-1, number("review_period", 1, 3))});
  }

  Text in_tenths() {
    return single({R"("resolution": 0.1)", dice_.pick({per_period(), poisson(sizes())}),
                   lead_time(dice_.pick({"1", "2"})),
                   rule({R"("type": "sS")", R"("reorder_point": )" + dice_.pick({"-0.3", "1.2"}),
                         R"("order_up_to": )" + dice_.pick({"1.3", "4.7"})})});
  }

  // Between them, these volumes reach each kind of table that the simulator draws from.
  Text at_volume() {
    const int mean = 50 << dice_.between(0, 6);
    const Text spread = fmt::format(R"("mean": {}, "sd": {})", mean, 0.4 * mean);
    const Text amount = dice_.pick({R"("normal", )" + spread, R"("negative_binomial", )" + spread,
                                    fmt::format(R"("gamma", "shape": 6.5, "mean": {})", mean)});
    const int wait = dice_.between(0, 2);
    const Text reorder_point = number("reorder_point", wait + 1, wait + 2, mean);
    return single(
        {R"("demand": {"type": "per_period", "quantity": {"type": )" + amount + "}}",
         lead_time(std::to_string(wait)),
         rule({R"("type": "rQ")", reorder_point, number("order_quantity", 1, 5, mean / 2)})});
  }

  Text periodic_chain() {
    const Text life = dice_.pick({"", number("shelf_life", 1, 3)});
    const bool lost = life.empty() || dice_.between(0, 2) > 0;
    const Text capped = lost ? number("max_order", 2, 5) : "";
    const Text constant = rule({R"("type": "constant", "order_quantity": 2)"});
    return single({per_period(), lead_time(dice_.pick({"0", "1", "2"})), life,
                   lost ? R"("shortage": "lost")" : "",
                   R"("issue": )" + dice_.pick({R"("fifo")", R"("lifo")"}),
                   dice_.pick({policy(0), policy(0, capped),
                               life.empty() ? up_to(0, R"("review_period": 2)") : constant,
                               lost ? rule({R"("type": "myopic")"}) : policy(-1)})});
  }

  Text in_packs() {
    const Text least = number("min_order", 0, 6);
    const Text packs = least + ", " + number("order_multiple", 1, 3);
    const Text wait = lead_time(dice_.pick({"0", "1", "2"}));
    const Text lost = R"("shortage": "lost")";
    switch (dice_.between(0, 7)) {
      case 0: return single({poisson(sizes()), lead_time(delay()), policy(-3, packs)});
      case 1: return single({poisson(), lead_time(delay()), policy(-3, packs)});
      case 2: return single({per_period(), wait, policy(-1, packs)});
      case 3: return single({per_period(), wait, lost, policy(0, packs)});
      case 4:
        return single({per_period(), wait, number("shelf_life", 1, 3), lost,
                       dice_.pick({policy(0, packs), rule({R"("type": "myopic")", packs})})});
      case 5: return single({renewal(any_time(1)), lead_time("0.7"), delayed_batches(packs)});
      case 6: return single({poisson(), machine({phases(0.3), phases(1), ""}), policy(-1, packs)});
      default: return single({poisson(), lead_time(phases(0.7)), decay(), policy(-1, packs)});
    }
  }

  Text serial() {
    std::vector<Text> nodes;
    for (int left = dice_.between(2, 4); left > 0; --left) {
      nodes.push_back(single(
          {fmt::format(R"("id": "n{}")", left), left == 1 ? poisson() : "",
           lead_time(delay(), nodes.empty() ? "" : fmt::format(R"("from": "n{}")", left + 1)),
           rule({R"("type": "base_stock")", number("order_up_to", -1, 3)})}));
    }
    return fmt::format(R"({{"nodes": [{}]}})", fmt::join(nodes, ", "));
  }

  Text two_echelon() {
    const int batch = dice_.between(1, 4);
    const Text reorder_point =
        dice_.pick({number("reorder_point", -2, 2, batch), number("reorder_point", 0, 5)});
    const std::vector<Text> nodes{
        single({R"("id": "supplier")", lead_time(delay()),
                rule({R"("type": "QRT")", reorder_point, number("order_quantity", 1, 3, batch),
                      R"("delay": )" + dice_.pick({"0", "0.6"})})}),
        single({R"("id": "retailer")", number("count", 1, 4), poisson(),
                lead_time(delay(), R"("from": "supplier")"),
                rule({R"("type": "rQ")", number("reorder_point", -2, 3),
                      number("order_quantity", 1, 1, batch)})})};
    return fmt::format(R"({{"nodes": [{}]}})", fmt::join(nodes, ", "));
  }

  Text unlike_stores() {
    const int batch = dice_.between(1, 2);
    const int most_batches = dice_.between(0, 1) == 0 ? 1 : 3;
    const Text first_wait = delay();
    std::vector<Text> nodes{single({R"("id": "warehouse")", lead_time(first_wait),
                                    rule({R"("type": "rQ")", number("reorder_point", -8, 6),
                                          number("order_quantity", 1, 8)})})};
    for (int left = dice_.between(2, 3); left > 0; --left) {
      nodes.push_back(single(
          {fmt::format(R"("id": "s{}")", left), number("count", 1, 2), poisson(),
           lead_time(first_wait == "0" ? "0.8" : delay(), R"("from": "warehouse")"),
           rule({R"("type": "rQ")", number("reorder_point", -2, 3),
                 number("order_quantity", 1, most_batches, most_batches == 1 ? 1 : batch)})}));
    }
    return fmt::format(R"({{"nodes": [{}]}})", fmt::join(nodes, ", "));
  }

  RandomSeasons seasons_;
};

}  // namespace stockproof::test
