#include "solver.hpp"

#include <fmt/format.h>

#include "stockproof/detail/names.hpp"

namespace stockproof::detail {

const std::vector<Solver>& solvers() {
  static const std::vector<Solver> all{
      poisson_solver(),
      compound_poisson_solver(),
      production_solver(),
      mmpp_solver(),
      renewal_solver(),
      decay_solver(),
      periodic_backorder_solver(),
      periodic_chain_solver(),
      markov_solver(),
      serial_solver(),
      echelon_solver(),
      renewal_echelon_solver(),
      hidden_state_solver(),
      warehouse_solver(),
      one_for_one_solver(),
      seasonal_solver(),
      seasonal_chain_solver(),
      seasonal_poisson_solver(),
  };
  return all;
}

namespace {

const Solver& solver_named(const std::string& name) {
  std::vector<std::string_view> names;
  for (const Solver& solver : solvers()) names.push_back(solver.name);
  const std::optional<std::size_t> index = find_name(name, names);
  if (!index) throw InputError("--solver", unknown_name("solver", name, names));
  return solvers()[*index];
}

}  // namespace

std::optional<std::string_view> feature_beyond_solvers(const Scenario& scenario) {
  Features left = features_of(scenario);
  for (const Solver& solver : solvers())
    left = left - solver.assumptions.required - solver.assumptions.supported;
  return left.empty() ? std::nullopt : std::optional(name_of(left.list().front()));
}

const Solver& choose_solver(const Scenario& scenario, const std::string& name) {
  if (const auto feature = feature_beyond_solvers(scenario))
    throw NoAnswer(fmt::format(
        "no solver applies to {}; simulate can estimate this scenario's costs", *feature));
  if (!name.empty()) {
    const Solver& solver = solver_named(name);
    if (const auto broken = solver.assumptions.first_broken_by(scenario)) {
      throw NoAnswer(fmt::format("the solver {} does not apply: it {}", solver.name, *broken));
    }
    return solver;
  }
  std::string reasons;
  for (const Solver& solver : solvers()) {
    const std::optional<std::string> broken = solver.assumptions.first_broken_by(scenario);
    if (!broken) return solver;
    reasons += fmt::format("\n  {} {}", solver.name, *broken);
  }
  throw NoAnswer("no solver applies; simulate can estimate this scenario's costs." + reasons);
}

}  // namespace stockproof::detail

std::vector<std::string> stockproof::solver_names() {
  std::vector<std::string> names;
  for (const detail::Solver& solver : detail::solvers()) names.emplace_back(solver.name);
  return names;
}
