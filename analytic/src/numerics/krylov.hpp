#pragma once

#include <functional>
#include <vector>

namespace stockproof::detail {

/// A matrix, given by what it does to a vector. It charges its own work.
using LinearMap = std::function<std::vector<double>(const std::vector<double>&)>;

/// Moves `x` towards a solution of map(x) = `right` by GMRES, until the residual has shrunk by the
/// factor `reduction` or the map has been applied `most_steps` times.
void improve_solution(const LinearMap& map, const std::vector<double>& right,
                      std::vector<double>& x, double reduction, int most_steps);

/// The long-run mean of `chances`, step(chances), step(step(chances)), ... for a Markov chain,
/// which may be periodic or have several closed classes. Throws NoAnswer if it mixes too slowly.
std::vector<double> long_run_mean(const LinearMap& step, std::vector<double> chances);

}  // namespace stockproof::detail
