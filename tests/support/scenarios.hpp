#pragma once

#include <gmock/gmock.h>

#include <cmath>
#include <string>
#include <vector>

#include "dice.hpp"
#include "stockproof/scenario_document.hpp"

namespace stockproof::test {

using Changes = std::vector<std::string>;

inline Scenario example(const std::string& name, const Changes& changes = {}) {
  return load_scenario(STOCKPROOF_SOURCE_DIR "/examples/" + name + ".json", changes);
}

inline ScenarioDocument example_document(const std::string& name, const Changes& changes = {}) {
  return ScenarioDocument::load(STOCKPROOF_SOURCE_DIR "/examples/" + name + ".json").with(changes);
}

/// Rate 10, lead time 2, (r,Q) = (20,15), and costs of 1, 9 and 50, with these changes.
inline Scenario store(const Changes& changes = {}) {
  return example("reorder-quantity", changes);
}

inline Distribution distribution_from(const std::string& json) {
  const Scenario scenario = store({"supply.lead_time=" + json});
  return std::get<LeadTimeSupply>(scenario.nodes.front().supply.source).lead_time;
}

inline std::string ss_policy(Quantity low, Quantity high) {
  return R"(policy={"type": "sS", "reorder_point": )" + std::to_string(low) +
         R"(, "order_up_to": )" + std::to_string(high) + "}";
}

inline std::string base_stock(Quantity level) {
  return R"(policy={"type": "base_stock", "order_up_to": )" + std::to_string(level) + "}";
}

inline auto relatively_near(double expected, double tolerance) {
  return testing::DoubleNear(expected, std::abs(expected) * tolerance);
}

template <class Error>
auto fails_with(const std::string& text) {
  return testing::ThrowsMessage<Error>(testing::HasSubstr(text));
}

}  // namespace stockproof::test
