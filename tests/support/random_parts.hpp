#pragma once

#include <fmt/format.h>

#include <string>
#include <vector>

#include "dice.hpp"

namespace stockproof::test {

/// Seeded pieces of a scenario, as JSON.
class RandomParts {
 protected:
  explicit RandomParts(std::uint64_t seed) : dice_(seed) {}

  using Text = std::string;

  // Braced lists, unlike arguments, are evaluated in order, so a seed means the same to any
  // compiler.
  static Text object(const std::vector<Text>& parts) {
    Text text;
    for (const Text& part : parts) text += part.empty() ? "" : (text.empty() ? "" : ", ") + part;
    return "{" + text + "}";
  }

  Text number(const char* key, int low, int high, int unit = 1) {
    return fmt::format(R"("{}": {})", key, unit * dice_.between(low, high));
  }

  Text costs() {
    return R"("costs": )" +
           object({number("holding", 1, 3), number("backorder", 1, 6), number("shortage", 0, 4),
                   number("order", 0, 9), number("unit", 0, 1), number("waste", 0, 3),
                   number("review", 0, 1)});
  }

  Text single(std::vector<Text> parts) {
    parts.push_back(costs());
    return object(parts);
  }

  static Text exponential(double mean) {
    return fmt::format(R"({{"type": "exponential", "mean": {}}})", mean);
  }

  Text phases(double mean) {
    return dice_.pick(
        {exponential(mean), fmt::format(R"({{"type": "erlang", "shape": 2, "mean": {}}})", mean),
         fmt::format(
             R"({{"type": "phase_type", "initial": [0.5, 0.5], "generator": [[{}, {}], [0, {}]]}})",
             -1 / mean, 0.5 / mean, -1.5 / mean)});
  }

  Text any_time(double mean) {
    return dice_.pick(
        {phases(mean), fmt::format(R"({{"type": "gamma", "shape": 2.5, "mean": {}}})", mean),
         fmt::format(R"({{"type": "uniform", "min": 0, "max": {}}})", 2 * mean),
         fmt::format(R"({{"type": "lognormal", "mean": {}, "sd": {}}})", mean, mean / 2),
         fmt::format(R"({{"type": "weibull", "shape": 2, "scale": {}}})", mean),
         fmt::format(R"({{"type": "normal", "mean": {}, "sd": {}}})", mean, mean / 2),
         fmt::format(R"({{"type": "discrete", "values": [{}, {}], "probabilities": [0.7, 0.3]}})",
                     mean / 2, 2 * mean)});
  }

  Text delay() { return dice_.pick({"0", "0", "0.5", "3"}); }

  Text quantity() {
    return dice_.pick(
        {R"({"type": "poisson", "mean": 1.5})", R"({"type": "geometric", "mean": 1})",
         R"({"type": "discrete", "values": [0, 2, 4], "probabilities": [0.4, 0.5, 0.1]})",
         R"({"type": "gamma", "shape": 3, "mean": 1.5})"});
  }

  Text sizes() { return R"("size": )" + quantity(); }

  static Text poisson(const Text& size = "") {
    return R"("demand": )" + object({R"("type": "poisson", "rate": 1)", size});
  }

  static Text renewal(const Text& gaps, const Text& size = "") {
    return R"("demand": )" + object({R"("type": "renewal", "interarrival": )" + gaps, size});
  }

  Text per_period() {
    return R"("demand": {"type": "per_period", "quantity": )" + quantity() + "}";
  }

  static Text lead_time(const Text& time, const Text& more = "") {
    return R"("supply": )" + object({R"("lead_time": )" + time, more});
  }

  struct Machine {
    Text time;
    Text setup;
    Text outages;
  };

  static Text machine(const Machine& parts) {
    return R"("supply": )" + object({R"("production_time": )" + parts.time,
                                     R"("setup_time": )" + parts.setup, parts.outages});
  }

  Text outages() {
    const Text spells = object({R"("uptime": )" + phases(8), R"("downtime": )" + exponential(0.5)});
    return dice_.pick({"", "", R"("outages": )" + spells});
  }

  Text decay() { return R"("shelf_life": )" + exponential(dice_.between(2, 9)); }

  static Text rule(const std::vector<Text>& parts) { return R"("policy": )" + object(parts); }

  Text up_to(int lowest, const Text& more = "") {
    const int low = dice_.between(lowest, 3);
    const Text high = number("order_up_to", low + 1, low + 6);
    return dice_.pick(
        {rule({fmt::format(R"("type": "sS", "reorder_point": {})", low), high, more}),
         rule({R"("type": "base_stock")", number("order_up_to", lowest + 1, 4), more})});
  }

  Text policy(int lowest, const Text& more = "") {
    const Text batches = rule({R"("type": "rQ")", number("reorder_point", lowest, 3),
                               number("order_quantity", 1, 6), more});
    return dice_.pick({batches, up_to(lowest, more), up_to(lowest, more)});
  }

  Text delayed_batches(const Text& more = "") {
    return rule({R"("type": "QRT")", number("reorder_point", -2, 3), number("order_quantity", 1, 4),
                 R"("delay": )" + dice_.pick({"0", "0.4", "1.5"}), more});
  }

  Dice dice_;
};

}  // namespace stockproof::test
