// The two answers that need no long run: the next order, and a textbook formula.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "stockproof/detail/resolution.hpp"
#include "text_output.hpp"

namespace stockproof::detail {

Sheet as_sheet(const Scenario& scenario, const NextOrder& order) {
  const bool backorders = scenario.nodes.front().shortage == Shortage::kBackorder;
  const auto amount = [&](Quantity steps) { return units_text(steps, resolution_of(scenario)); };
  Table table(
      {"quantity", "expected cost", "holding", "shortage", "waste", backorders ? "backorders" : ""},
      {});
  for (const OrderOutcome& row : order.outcomes) {
    const auto fixed = [](double value) { return fmt::format("{:.4f}", value); };
    table.add({amount(row.quantity), fixed(row.cost), fixed(row.holding), fixed(row.shortage),
               fixed(row.waste), backorders ? fixed(row.backorders) : "",
               row.quantity == order.best.quantity ? "best" : ""});
  }
  Sheet sheet{.headline = fmt::format("Order {}, at an expected cost of {}.",
                                      amount(order.best.quantity), format_number(order.best.cost)),
              .cautions = order.notes};
  Sheet::Lines lines{sheet.headline};
  if (order.policy_quantity.value_or(order.best.quantity) != order.best.quantity) {
    lines.push_back(
        fmt::format("The scenario's own policy orders {}.", amount(*order.policy_quantity)));
  }
  sheet.add(lines);
  sheet.add(table);
  lines = {"This is the cost charged to one order, not the long-run cost."};
  lines.insert(lines.end(), order.notes.begin(), order.notes.end());
  sheet.add(lines);
  return sheet;
}

Sheet as_sheet(const Scenario& /*scenario*/, const FormulaResult& result) {
  Sheet sheet;
  Table table({result.name, "value"});
  for (const auto& [key, value] : result.values) table.add({key, format_number(value)});
  sheet.add(table);
  if (!result.exact) sheet.add(Sheet::Lines{"This is an approximation."});
  return sheet;
}

Sheet as_sheet(const Scenario& /*scenario*/, const std::vector<FormulaDescription>& formulas) {
  Sheet sheet;
  sheet.add(Sheet::Lines{"Usage: stockproof formula NAME key=value ..."});
  for (const FormulaDescription& entry : formulas) {
    Sheet::Lines lines{entry.name + ": " + entry.summary,
                       fmt::format("  needs:    {}", fmt::join(entry.required, ", "))};
    if (!entry.optional.empty())
      lines.push_back(fmt::format("  optional: {}", fmt::join(entry.optional, ", ")));
    sheet.add(lines);
  }
  return sheet;
}

}  // namespace stockproof::detail
