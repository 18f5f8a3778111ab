#pragma once

// What a plan says of the catalogue as a whole.

#include "plan/item_plan.hpp"

namespace stockproof::detail {

/// Adds up the items' holdouts. Fill rates are weighed by demand.
void add_totals(CataloguePlan& plan);

/// The file has `recorded` periods.
void note_periods(const PlanPeriods& periods, std::size_t recorded, CataloguePlan& plan);
void note_closures(const Catalogue& catalogue, const PlanPeriods& periods, CataloguePlan& plan);

}  // namespace stockproof::detail
