#pragma once

#include <gtest/gtest.h>

#include "stockproof/simulate.hpp"

namespace stockproof::test {

/// Within four standard errors, and those small enough for that to mean something.
inline void expect_estimate(const Metrics<Estimate>& metrics, Metric metric, double expected) {
  const Estimate estimate = metrics.at(metric);
  EXPECT_NEAR(estimate.mean, expected, 4 * estimate.standard_error + 1e-9) << name(metric);
  EXPECT_LE(estimate.standard_error, 0.03 * expected + 1e-9) << name(metric);
}

inline void expect_estimate(const Simulation& simulation, Metric metric, double expected) {
  expect_estimate(simulation.metrics, metric, expected);
}

}  // namespace stockproof::test
