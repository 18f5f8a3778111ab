#pragma once

#include <string>

#include "stockproof/detail/plan.hpp"
#include "stockproof/frontend/sheet.hpp"

namespace stockproof::detail {

std::string json_of_plan(const CataloguePlan& plan, const std::string& name);

/// A row for each item, as CSV or as the bytes of a workbook.
std::string table_of_plan(const CataloguePlan& plan, bool as_workbook);

/// A page starts with the totals, where a terminal ends with them.
Sheet sheet_of_plan(const CataloguePlan& plan, bool for_page);

/// The part of a page that draws each item's history, forecast and stock.
std::string item_charts(const CataloguePlan& plan);

/// What was read, and every note that is about the whole catalogue.
Sheet::Lines notes_of_plan(const CataloguePlan& plan);

}  // namespace stockproof::detail
