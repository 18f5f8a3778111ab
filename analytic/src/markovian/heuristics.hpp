#pragma once

// The five heuristics of "Continuous (s, S) policy with MMPP correlated demand", section 6.

#include "markovian/modulated_model.hpp"

namespace stockproof::detail {

StateWindows poisson_approximation(const ModulatedModel& model);
StateWindows static_normal(const ModulatedModel& model);
StateWindows dynamic_normal(const ModulatedModel& model);
StateWindows static_search(const ModulatedModel& model);
StateWindows dynamic_search(const ModulatedModel& model);

struct FreeLevels {
  bool lows = true;
  bool highs = true;
  bool by_state = true;  ///< otherwise all states move together
};

/// Line searches on each s and then each S, until a whole round changes nothing.
StateWindows coordinate_search(const ModulatedModel& model, StateWindows windows,
                               FreeLevels free_levels);

}  // namespace stockproof::detail
