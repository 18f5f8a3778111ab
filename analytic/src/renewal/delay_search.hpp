#pragma once

#include "renewal/renewal_model.hpp"
#include "solver.hpp"

namespace stockproof::detail {

/// The best (Q,R,T) with the parameters that `open` gives held. Its delay must be free.
Search search_delay(RenewalModel& model, const Policy& open, const Costs& costs);

}  // namespace stockproof::detail
