#pragma once

#include "seasonal/decision_process.hpp"

namespace stockproof::detail {

/// The best policy of the node's type, with each free parameter by period. It is proven only if it
/// costs no more than the best policy of any form.
Search search_schedule(const Seasons& seasons, ProcessMaker make_process);

}  // namespace stockproof::detail
