#pragma once

#include "plan/catalogue.hpp"
#include "plan/ordering.hpp"
#include "stockproof/detail/plan.hpp"

namespace stockproof::detail {

/// The periods that every item's plan shares.
struct PlanPeriods {
  std::size_t skipped = 0;  ///< at the start of a very long history; the rest count from there
  std::size_t end = 0;      ///< of the history, or today if that is sooner
  std::size_t today = 0;
  std::size_t holdout = 0;
  std::size_t shown = 0;  ///< the last periods, whose paths are kept
};

struct Item {
  History history;  ///< up to the end
  ItemSetting setting;
  ItemRecord record;
  bool lacks_row = false;  ///< in a table of items that was given
};

/// Throws InputError or NoAnswer.
ItemPlan plan_item(const Item& item, const Catalogue& catalogue, const PlanPeriods& periods,
                   SearchedLevels& searched);

}  // namespace stockproof::detail
