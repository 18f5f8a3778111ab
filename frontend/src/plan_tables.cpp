// A plan for other programs: as JSON, and as a table.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <iterator>

#include "json_parts.hpp"
#include "plan_output.hpp"
#include "stockproof/detail/policy_json.hpp"
#include "stockproof/detail/workbook_writer.hpp"
#include "stockproof/sweep.hpp"

namespace stockproof::detail {
namespace {

Json json_of_figures(const HoldoutFigures& figures) {
  Json json{{"periods", std::llround(figures.periods)},
            {"demand", number_json(figures.demand)},
            {"cost", figures.delivered.cost},
            {"fill_rate", figures.delivered.fill_rate},
            {"promised_cost", figures.promised.cost},
            {"promised_fill_rate", figures.promised.fill_rate},
            {"total_cost", figures.delivered.cost * figures.periods}};
  if (!std::isnan(figures.half_width.cost)) {
    json["promised_cost_half_width"] = figures.half_width.cost;
    json["promised_fill_rate_half_width"] = figures.half_width.fill_rate;
  }
  if (!std::isnan(figures.current.cost)) {
    json["current_cost"] = figures.current.cost;
    json["current_fill_rate"] = figures.current.fill_rate;
  }
  return json;
}

// A large catalogue has millions of orders, so each item is written straight to one line.
void add_item_line(const ItemPlan& item, std::string& text) {
  const bool is_planned = item.problem.empty();
  const OrderFigures& today = item.today;
  Json json{{"item", item.name},
            {"model", is_planned ? Json(item.model) : Json()},
            {"order", number_json(today.order)},
            {"on_hand", number_json(today.on_hand)},
            {"on_order", number_json(today.on_order)},
            {"forecast", is_planned ? Json{{"periods", number_json(today.periods_covered)},
                                           {"mean", today.forecast},
                                           {"low", number_json(today.low)},
                                           {"high", number_json(today.high)}}
                                    : Json()},
            {"flags", item.flags},
            {"notes", is_planned ? item.notes : std::vector{item.problem}}};
  if (!is_planned) json["problem"] = item.problem;
  const auto add_unclosed = [&](const Json& object) {
    text += json_text(object);
    text.pop_back();
  };
  const auto out = std::back_inserter(text);
  add_unclosed(json);
  fmt::format_to(out, R"(,"policy":{},"demand":{},"holdout":)", is_planned ? item.policy : "null",
                 is_planned ? item.demand : "null");
  if (item.orders.empty()) {
    text += "null}";
    return;
  }
  add_unclosed(json_of_figures(item.holdout));
  fmt::format_to(out, R"(,"orders":[{}]}}}})", fmt::join(item.orders, ","));
}

Cell figure(double value) {
  return std::isnan(value) ? Cell() : Cell(value);
}

Cell rounded(double value, double scale) {
  return figure(std::round(value * scale) / scale);
}

Cell five_digits(double value) {
  return value > 0 ? rounded(value, std::pow(10, std::max(0.0, 4 - std::floor(std::log10(value)))))
                   : figure(value);
}

// The columns depend on the options alone, so that a script can rely on them.
std::vector<std::pair<std::string, Cell>> cells_of(const ItemPlan& item, const CataloguePlan& plan,
                                                   const std::string& common) {
  constexpr double kShareScale = 1e4;
  const OrderFigures& today = item.today;
  std::vector<std::pair<std::string, Cell>> cells{
      {"item", item.name},
      {"order", figure(today.order)},
      {"flags", fmt::to_string(fmt::join(item.flags, ", "))},
      {"on_hand", figure(today.on_hand)},
      {"on_order", figure(today.on_order)},
      {"reorder_point", figure(today.reorder_point)},
      {"order_up_to", figure(today.order_up_to)},
      {"order_quantity", figure(today.order_quantity)},
      {"periods_covered", figure(today.periods_covered)},
      {"forecast", five_digits(today.forecast)},
      {"forecast_low", figure(today.low)},
      {"forecast_high", figure(today.high)},
      {"model", item.model}};
  if (const HoldoutFigures& holdout = item.holdout; plan.holdout > 0) {
    cells.insert(
        cells.end(),
        {{"cost", five_digits(holdout.delivered.cost)},
         {"promised_cost", five_digits(holdout.promised.cost)},
         {"current_cost", five_digits(holdout.current.cost)},
         {"fill_rate", rounded(holdout.delivered.fill_rate, kShareScale)},
         {"promised_fill_rate", rounded(holdout.promised.fill_rate, kShareScale)},
         {"current_fill_rate", rounded(holdout.current.fill_rate, kShareScale)},
         {"promised_cost_half_width", five_digits(holdout.half_width.cost)},
         {"promised_fill_rate_half_width", rounded(holdout.half_width.fill_rate, kShareScale)}});
  }
  cells.insert(cells.end(), {{"date", plan.today},
                             {"notes", item.problem + fmt::to_string(fmt::join(item.notes, " "))},
                             {"catalogue_notes", common}});
  return cells;
}

}  // namespace

std::string json_of_plan(const CataloguePlan& plan, const std::string& name) {
  std::vector<std::string> notes = plan.reading ? plan.reading->notes : std::vector<std::string>();
  notes.insert(notes.end(), plan.notes.begin(), plan.notes.end());
  std::string text =
      finish({name}, {{"reading", plan.reading ? json_of(*plan.reading) : Json()},
                      {"today", plan.today},
                      {"time_unit", plan.time_unit},
                      {"holdout", plan.total.periods > 0 ? json_of_figures(plan.total) : Json()},
                      {"notes", notes}});
  text.resize(text.rfind("\n}"));
  text += ",\n  \"items\": [";
  for (const ItemPlan& item : plan.items) {
    text += &item == plan.items.data() ? "\n    " : ",\n    ";
    add_item_line(item, text);
  }
  text += "\n  ]\n}\n";
  return text;
}

std::string table_of_plan(const CataloguePlan& plan, bool as_workbook) {
  std::string text;
  WorkbookWriter workbook;
  const auto add = [&](const Row& row) {
    if (!as_workbook) {
      text += csv_record(row);
      return;
    }
    workbook.start_row();
    for (const Cell& cell : row) {
      const auto* const number = std::get_if<double>(&cell);
      number != nullptr ? workbook.add(*number) : workbook.add(text_of(cell));
    }
  };
  Row row;
  for (const auto& cell : cells_of({}, plan, "")) row.emplace_back(cell.first);
  add(row);
  std::string common = fmt::to_string(fmt::join(notes_of_plan(plan), " "));
  for (const ItemPlan& item : plan.items) {
    std::ranges::transform(cells_of(item, plan, std::exchange(common, {})), row.begin(),
                           [](const auto& cell) { return cell.second; });
    add(row);
  }
  if (as_workbook) return workbook.bytes();
  // Without this mark, Excel takes the bytes for its system's own encoding.
  const bool is_ascii = std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; });
  return is_ascii ? text : "\xEF\xBB\xBF" + text;
}

}  // namespace stockproof::detail
