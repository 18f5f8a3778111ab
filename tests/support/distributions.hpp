#pragma once

#include <cmath>
#include <numbers>
#include <string>
#include <vector>

namespace stockproof::test {

struct KnownDistribution {
  std::string name;
  std::string json;
  double mean;
  double variance;
  double point;
  double cdf_at_point;
};

/// Every family, with values from its textbook formulas (Johnson, Kotz and Balakrishnan).
inline std::vector<KnownDistribution> known_distributions() {
  using std::exp;
  using std::numbers::pi;
  return {
      {"constant", "2.5", 2.5, 0, 2.5, 1},
      {"exponential", R"({"type": "exponential", "mean": 2})", 2, 4, 3, 1 - exp(-1.5)},
      {"exponential_by_rate", R"({"type": "exponential", "rate": 4, "shift": 1})", 1.25, 0.0625,
       1.5, 1 - exp(-2)},
      {"exponential_cut_at_0", R"({"type": "exponential", "mean": 1, "shift": -1})", exp(-1),
       2 * exp(-1) - exp(-2), 0, 1 - exp(-1)},
      {"erlang", R"({"type": "erlang", "shape": 3, "mean": 6})", 6, 12, 4, 1 - 5 * exp(-2)},
      {"gamma", R"({"type": "gamma", "shape": 0.5, "mean": 1})", 1, 2, 2, std::erf(1)},
      {"uniform", R"({"type": "uniform", "min": 2, "max": 5})", 3.5, 0.75, 4, 2.0 / 3},
      {"normal", R"({"type": "normal", "mean": 30, "sd": 2})", 30, 4, 32, 0.8413447460685429},
      {"normal_cut_at_0", R"({"type": "normal", "mean": 0, "sd": 1})", 1 / std::sqrt(2 * pi),
       0.5 - 1 / (2 * pi), 0, 0.5},
      {"lognormal", R"({"type": "lognormal", "mean": 4, "sd": 3})", 4, 9, 3.2, 0.5},
      {"weibull", R"({"type": "weibull", "shape": 2, "scale": 2})", std::sqrt(pi), 4 - pi, 2,
       1 - exp(-1)},
      {"poisson", R"({"type": "poisson", "mean": 3})", 3, 3, 2, 8.5 * exp(-3)},
      {"poisson_large", R"({"type": "poisson", "mean": 40})", 40, 40, 1, 41 * exp(-40)},
      {"geometric", R"({"type": "geometric", "mean": 3})", 3, 12, 1, 1 - 0.75 * 0.75},
      {"negative_binomial", R"({"type": "negative_binomial", "mean": 2, "sd": 2})", 2, 4, 1, 0.5},
      {"negative_binomial_real_shape", R"({"type": "negative_binomial", "mean": 3, "sd": 3})", 3, 9,
       0, std::pow(3, -1.5)},
      {"discrete",
       R"({"type": "discrete", "values": [4, 0, 1.5], "probabilities": [0.25, 0.25, 0.5]})", 1.75,
       2.0625, 1.5, 0.75},
      {"mixture",
       R"({"type": "mixture", "components": [{"weight": 0.9, "distribution": 5}, {"weight": 0.1,
           "distribution": {"type": "exponential", "mean": 20, "shift": 5}}]})",
       7, 76, 25, 1 - 0.1 * exp(-1)},
      {"phase_type",
       R"({"type": "phase_type", "initial": [1, 0], "generator": [[-1, 1], [0, -2]]})", 1.5, 1.25,
       1, 1 - 2 * exp(-1) + exp(-2)},
      {"phase_type_with_atom", R"({"type": "phase_type", "initial": [0.5], "generator": [[-1]]})",
       0.5, 0.75, 1, 1 - 0.5 * exp(-1)},
  };
}

inline const auto kCaseName = [](const auto& info) { return info.param.name; };

}  // namespace stockproof::test
