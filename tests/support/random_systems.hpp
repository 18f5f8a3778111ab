#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <string>
#include <vector>

#include "dice.hpp"
#include "stockproof/detail/batch_policy.hpp"
#include "stockproof/detail/features.hpp"
#include "stockproof/scenario_document.hpp"

namespace stockproof::test {

/// Seeded scenarios that mix any of the allowed features, whether or not a solver covers the mix.
/// Times are often whole, which makes many ties.
class RandomSystems {
 public:
  using Feature = detail::Feature;

  RandomSystems(std::uint64_t seed, detail::Features required, detail::Features allowed)
      : dice_(seed), required_(required), allowed_(allowed) {}

  /// As JSON. Mixes that have no meaning are passed over.
  std::string next() {
    while (true) {
      std::string text = any_tree();
      try {
        const detail::Features features = detail::features_of(read(text));
        if (features.covers(required_) && (required_ + allowed_).covers(features)) return text;
      } catch (const InputError&) {
        continue;
      }
    }
  }

  /// The custom policy remembers, and reads all that it is shown.
  static Scenario read(const std::string& text) {
    const auto policy = [calls = 0](const StockState& stock) mutable -> Quantity {
      const bool is_low = stock.position < 3 + ++calls % 3 + static_cast<Quantity>(stock.time) % 2;
      return is_low ? 2 + stock.backorders % 2 + (stock.on_hand + stock.on_order) % 3 : 0;
    };
    const auto demand = [](std::uint64_t seed) {
      return [dice = Dice(seed)]() mutable {
        return Arrival{0.5 * dice.between(0, 4), dice.between(0, 2)};
      };
    };
    const ScenarioDocument document =
        ScenarioDocument::parse(text, STOCKPROOF_SOURCE_DIR "/examples/history")
            .with_policy("own", policy)
            .with_policy("batched", detail::BatchPolicy{decide_batch});
    // A process is sampled when it is added, which takes a while.
    const bool has_own_demand = text.find(R"("name": "own demand")") != Text::npos;
    return (has_own_demand ? document.with_demand("own demand", demand) : document).scenario();
  }

 private:
  using Text = std::string;

  // Every entry of every field moves the order.
  static void decide_batch(const detail::StockBatch& stock, std::span<Quantity> orders) {
    using detail::StockField;
    std::vector<Quantity> mix(stock.paths, static_cast<Quantity>(stock.time));
    std::vector fields{StockField::kOnHand, StockField::kBackorders, StockField::kOnOrder,
                       StockField::kDemandState};
    if (stock.widths.lives) fields.push_back(StockField::kOnHandByLife);
    if (stock.widths.waits) fields.push_back(StockField::kPipeline);
    for (const StockField field : fields) {
      const std::size_t width = stock.width_of(field);
      std::vector<Quantity> values(stock.paths * width);
      stock.read(field, values);
      for (std::size_t i = 0; i < values.size(); ++i)
        mix[i / width] = (31 * mix[i / width] + values[i]) % 1009;
    }
    stock.read(StockField::kPosition, orders);
    for (std::size_t path = 0; path < stock.paths; ++path)
      orders[path] = orders[path] < 9 ? mix[path] % 12 : 0;
  }

  // The myopic policy's work grows quickly with the values that demand can take.
  static constexpr const char* kFewValues =
      R"({"type": "per_period", "quantity": {"type": "uniform", "min": 0, "max": 2}})";

  // Each feature is absent more often than not, as plain mixes have the most shortcuts.
  bool with(Feature feature, int one_in = 4) {
    return required_.has(feature) || (allowed_.has(feature) && dice_.between(1, one_in) == 1);
  }

  // The entries are made in order, so that a seed means the same to any compiler.
  Text by_period(const auto& entry, bool in_periods) {
    std::vector<Text> entries(std::stoi(dice_.pick({"2", "3", "7"})));
    std::ranges::generate(entries, entry);
    return fmt::format(R"({{"by_period": [{}], "length": {}}})", fmt::join(entries, ", "),
                       dice_.pick({"1", "1", "4", in_periods ? "1" : "0.5"}));
  }

  Text quantities() {
    if (!with(Feature::kDemandSchedule)) return any_count();
    return by_period([&] { return dice_.between(0, 5) == 0 ? "0" : any_count(); }, true);
  }

  // In a schedule, each entry is the value or a little more.
  Text parameter(int value, bool varies, bool in_periods) {
    const auto entry = [&] { return std::to_string(value + dice_.between(0, 3)); };
    return varies && dice_.between(0, 2) > 0 ? by_period(entry, in_periods) : std::to_string(value);
  }

  Text costs(bool in_periods) {
    const bool varies = with(Feature::kCostSchedule);
    Text text = R"("unit": 0.5, "review": 0.25)";
    for (const auto& [key, rate] :
         {std::pair{"holding", 1}, {"backorder", 3}, {"shortage", 5}, {"order", 7}, {"waste", 2}})
      text += fmt::format(R"(, "{}": {})", key, parameter(rate, varies, in_periods));
    return "{" + text + (has_horizon_ ? R"(, "salvage": 0.4})" : "}");
  }

  Text any_count() {
    return dice_.pick({R"({"type": "poisson", "mean": 1.5})", R"({"type": "geometric", "mean": 1})",
                       R"({"type": "gamma", "shape": 2.5, "mean": 2})", "2",
                       R"({"type": "negative_binomial", "mean": 9, "sd": 7})"});
  }

  Text any_time() {
    return dice_.pick({R"({"type": "uniform", "min": 0.1, "max": 9})",
                       R"({"type": "exponential", "mean": 2})",
                       R"({"type": "discrete", "values": [1, 4], "probabilities": [0.5, 0.5]})"});
  }

  Text demand(bool in_periods, bool has_states) {
    if (with(Feature::kTraceDemand, 12)) {
      return in_periods
                 ? R"({"type": "trace", "file": "sales.csv", "column": "tea"})"
                 : R"({"type": "trace", "file": "till.csv", "column": "scone", "kind": "times"})";
    }
    if (in_periods && with(Feature::kHiddenStates)) {
      return R"({"type": "per_period", "quantity": {"by_state": [0, )" + quantities() +
             R"(]}, "transitions": [[0.7, 0.3], [0.4, 0.6]]})";
    }
    if (in_periods && with(Feature::kSmoothedLevel, 8)) {
      return R"({"type": "smoothed", "level": 2, "smoothing": 0.2, "reversion": 0.1, "trend": 0.05, "dispersion": )" +
             dice_.pick({"0.5", "1", "3"}) +
             (with(Feature::kDemandSchedule) ? R"(, "seasons": [{"by_period": [1, 0, 2]}]})" : "}");
    }
    if (in_periods) return R"({"type": "per_period", "quantity": )" + quantities() + "}";
    if (!has_states && with(Feature::kDemandSchedule))
      return R"({"type": "poisson", "rate": )" + parameter(0, true, false) + "}";
    if (!has_states && with(Feature::kCustomDemand, 12))
      return R"({"type": "custom", "name": "own demand"})";
    const Text gap = dice_.pick({"2", "0.1", R"({"type": "poisson", "mean": 1})",
                                 R"({"type": "erlang", "shape": 3, "mean": 0.7})"});
    const Text process =
        has_states
            ? dice_.pick({R"("mmpp", "rates": [0, 2], "generator": [[-1, 1], [1, -1]])",
                          R"("mmpp", "rates": [1, 9], "generator": [[-0.1, 0.1], [0.3, -0.3]])",
                          R"("map", "d0": [[-1, 0.5], [0, -4]], "d1": [[0, 0.5], [3, 1]])"})
            : dice_.pick({R"("poisson", "rate": 1)", R"("poisson", "rate": 2)",
                          R"("renewal", "interarrival": 1)", R"("renewal", "interarrival": )" + gap,
                          R"("renewal", "interarrival": )" + gap});
    const Text one_step = in_halves_ ? "0.5" : "1";
    return R"({"type": )" + process + R"(, "size": )" +
           (with(Feature::kDemandSizes) ? any_count() : one_step) + "}";
  }

  Text supply(const Text& from) {
    Text text;
    if (from.empty() && with(Feature::kMachine, 6)) {
      text = R"("production_time": )" +
             dice_.pick({"0.01", "0.05", "0.25", "0.5", R"({"type": "exponential", "mean": 0.4})",
                         with(Feature::kInstantSupply) ? R"({"type": "geometric", "mean": 0.2})"
                                                       : "0.05"});
      if (with(Feature::kSetupTime, 2))
        text += R"(, "setup_time": )" + dice_.pick({"1", any_time()});
    } else {
      const bool is_instant = with(Feature::kInstantSupply, 6);
      Text time = is_instant ? "0" : dice_.pick({"0.3", "1", "1", "2", "2", "7.5"});
      if (with(Feature::kRandomLeadTime))
        time = is_instant ? R"({"type": "poisson", "mean": 1})" : any_time();
      text = R"("lead_time": )" + time + (from.empty() ? "" : R"(, "from": ")" + from + '"');
    }
    if (with(Feature::kOutages, 6)) {
      const Text uptime = dice_.pick({"7", any_time()});
      text += R"(, "outages": {"uptime": )" + uptime + R"(, "downtime": 2})";
    }
    return "{" + text + "}";
  }

  Text policy(bool in_periods, bool has_states) {
    const bool is_periodic = in_periods || with(Feature::kPeriodicReview, 5);
    const int low = dice_.between(-2, 5);
    const int lot = std::stoi(dice_.pick({"1", "2", "3", "8", "90"}));
    const bool varies = with(Feature::kPolicySchedule);
    const Text point = parameter(low, varies, in_periods);
    const Text size = parameter(lot, varies, in_periods);
    const Text level = parameter(low + lot + (varies ? 3 : 0), varies, in_periods);
    const Text base = parameter(low + 1, varies, in_periods);
    const Text batches = fmt::format(R"("reorder_point": {}, "order_quantity": {})", point, size);
    Text text =
        dice_.pick({R"("rQ", )" + batches, R"("base_stock", "order_up_to": )" + base,
                    fmt::format(R"("sS", "reorder_point": {}, "order_up_to": {})", point, level)});
    if (is_periodic && dice_.between(0, 7) == 0) text = R"("constant", "order_quantity": )" + size;
    if (with(Feature::kOrderDelay, 3))
      text = R"("QRT", )" + batches + R"(, "delay": )" +
             (is_periodic ? "0" : dice_.pick({"0", "0.3", "1", "1"}));
    if (has_states && with(Feature::kLevelsByState, 2)) {
      text = fmt::format(R"("dynamic_sS", "reorder_point": [{}, 6], "order_up_to": [{}, 9])", low,
                         low + lot);
    }
    if (is_periodic && with(Feature::kProjection))
      text = R"("projected", "target": )" +
             (varies ? parameter(2, true, in_periods) : fmt::to_string(1.3 * (low + 2)));
    if (with(Feature::kCustomPolicy, 12)) text = R"("custom", "name": "own")";
    if (is_periodic && with(Feature::kBatchedReviews)) text = R"("custom", "name": "batched")";
    if (is_periodic)
      text += R"(, "review_period": )" + dice_.pick({"1", "1", "3", in_periods ? "1" : "0.7"});
    if (with(Feature::kOrderCap, 6))
      text += R"(, "max_order": )" +
              dice_.pick({"2", "5", varies ? R"({"by_period": [30, 0, 9]})" : "30"});
    if (varies && with(Feature::kOrderSizes, 8))
      return R"({"type": )" + text + R"(, "order_multiple": {"by_period": [1, 2]}})";
    return R"({"type": )" + text + order_sizes() + "}";
  }

  Text order_sizes() {
    if (!with(Feature::kOrderSizes)) return "";
    return dice_.pick({R"(, "min_order": 4)", R"(, "order_multiple": 2)",
                       R"(, "order_multiple": 7)", R"(, "min_order": 5, "order_multiple": 3)"});
  }

  Text stock() {
    Text text;
    std::vector<Text> initial;
    if (with(Feature::kShelfLife, 3)) {
      text = R"(, "shelf_life": )" +
             (with(Feature::kRandomLife, 3) ? any_time() : dice_.pick({"2", "3", "2.5", "9"}));
      if (with(Feature::kLifo, 3)) text += R"(, "issue": "lifo")";
      if (with(Feature::kInitialAges)) initial.emplace_back(R"("on_hand": [2, 3])");
    }
    if (initial.empty() && with(Feature::kInitialStock))
      initial.push_back(R"("on_hand": )" + dice_.pick({"-3", "0", "11"}));
    if (with(Feature::kInitialPipeline, 5)) initial.emplace_back(R"("pipeline": [0, 2, 0, 1])");
    return initial.empty()
               ? text
               : fmt::format(R"({}, "initial": {{{}}})", text, fmt::join(initial, ", "));
  }

  Text node(const Text& id, const Text& from, bool is_leaf) {
    const bool has_customers = is_leaf || dice_.between(0, 4) == 0;
    const bool in_periods = has_customers && with(Feature::kPeriodDemand);
    const bool has_states = has_customers && !in_periods && with(Feature::kMarkovDemand);
    const bool is_myopic = in_periods && with(Feature::kPolicyOfAges, 12);
    Text text = R"({"id": ")" + id + R"(", "supply": )" + supply(from);
    text +=
        R"(, "policy": )" + (is_myopic ? R"({"type": "myopic"})" : policy(in_periods, has_states));
    text += stock();
    if (has_customers)
      text += R"(, "demand": )" + (is_myopic ? kFewValues : demand(in_periods, has_states));
    if (has_customers && with(Feature::kLostSales, 3)) text += R"(, "shortage": "lost")";
    if (with(Feature::kCopies, 3)) text += R"(, "count": )" + dice_.pick({"2", "2", "3", "3", "7"});
    return text + R"(, "costs": )" + costs(in_periods) + "}";
  }

  // Suppliers may stand after the nodes that they supply.
  Text any_tree() {
    in_halves_ = with(Feature::kResolution, 8);
    has_horizon_ = with(Feature::kHorizon, 6);
    const int levels = allowed_.has(Feature::kNetwork) ? dice_.between(1, 3) : 1;
    std::vector<Text> nodes{node("top", "", levels == 1)};
    if (levels > 1) nodes.push_back(node("middle", "top", levels == 2));
    if (levels > 2) nodes.push_back(node("bottom", "middle", true));
    if (levels > 1) nodes.push_back(node("side", "top", true));
    std::rotate(nodes.begin(), nodes.begin() + dice_.between(0, levels - 1), nodes.end());
    return fmt::format(R"({{"nodes": [{}]{}{}}})", fmt::join(nodes, ", "),
                       in_halves_ ? R"(, "resolution": 0.5)" : "",
                       has_horizon_ ? R"(, "planning_horizon": 250)" : "");
  }

  Dice dice_;
  detail::Features required_;
  detail::Features allowed_;
  bool in_halves_ = false;
  bool has_horizon_ = false;
};

}  // namespace stockproof::test
