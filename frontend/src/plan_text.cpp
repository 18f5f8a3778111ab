// A plan for people: the totals, the largest orders, and the items that need a look.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "plan_output.hpp"
#include "remarks.hpp"

namespace stockproof::detail {
namespace {

constexpr std::size_t kItemsListed = 20;

std::string amount_text(double value) {
  return std::isnan(value) ? "" : format_number(value);
}

std::string cost_text(double cost, double half_width = NAN) {
  if (half_width > 0) return format_estimate({.mean = cost, .half_width = half_width});
  return std::isnan(cost) ? ""
         : cost >= 1000   ? fmt::format("{:.0f}", cost)
                          : fmt::format("{:.4g}", cost);
}

std::string percent_text(double share, double half_width = NAN) {
  if (std::isnan(share)) return "";
  return fmt::format("{:.1f}%", 100 * share) +
         (half_width > 0 ? fmt::format(" +/- {:.1f}", std::ceil(1000 * half_width) / 10) : "");
}

// The first few of those that pass, by a figure that is largest first.
std::vector<const ItemPlan*> first_items(const CataloguePlan& plan, bool (*passes)(const ItemPlan&),
                                         double (*figure)(const ItemPlan&)) {
  std::vector<const ItemPlan*> items;
  for (const ItemPlan& item : plan.items) {
    if (passes(item)) items.push_back(&item);
  }
  std::ranges::stable_sort(items, std::greater(),
                           [&](const ItemPlan* item) { return figure(*item); });
  items.resize(std::min(items.size(), kItemsListed));
  return items;
}

bool is_planned(const ItemPlan& item) {
  return item.problem.empty();
}

bool needs_a_look(const ItemPlan& item) {
  return !item.flags.empty();
}

void add_orders(const CataloguePlan& plan, Sheet& sheet) {
  Table orders(
      {"item", "order", "on hand", "on order", "periods", "forecast", "80% within", "model"},
      {0, 7});
  Table holdouts({"item", "cost", "promised", "fill rate", "promised"});
  for (const ItemPlan* item :
       first_items(plan, is_planned, [](const ItemPlan& one) { return one.today.order; })) {
    const OrderFigures& today = item->today;
    orders.add({item->name, amount_text(today.order), amount_text(today.on_hand),
                amount_text(today.on_order), amount_text(today.periods_covered),
                fmt::format("{:.{}f}", today.forecast, today.forecast < 1 ? 2 : 1),
                amount_text(today.low) + " to " + amount_text(today.high), item->model});
    const HoldoutFigures& holdout = item->holdout;
    if (holdout.periods == 0) continue;
    holdouts.add({item->name, cost_text(holdout.delivered.cost),
                  cost_text(holdout.promised.cost, holdout.half_width.cost),
                  percent_text(holdout.delivered.fill_rate),
                  percent_text(holdout.promised.fill_rate, holdout.half_width.fill_rate)});
  }
  const bool has_all = plan.items.size() <= kItemsListed;
  sheet.add(orders, has_all ? "The orders" : "The largest orders");
  if (has_all && plan.items.size() > 1) sheet.add(holdouts, "The holdout by item");
}

void add_looks(const CataloguePlan& plan, Sheet& sheet) {
  const auto urgency = [](const ItemPlan& item) {
    if (!is_planned(item)) return HUGE_VAL;
    const double overrun = item.holdout.delivered.cost - item.holdout.promised.cost;
    return item.flags.front() == "promise failed" ? std::max(overrun, 0.0)
                                                  : -1 / (1 + item.today.forecast);
  };
  Table looks({"item", "order", "why"}, {0, 2});
  for (const ItemPlan* item : first_items(plan, needs_a_look, urgency)) {
    std::string why = fmt::to_string(fmt::join(item->flags, ", "));
    if (!is_planned(*item)) why += ": " + item->problem;
    if (const HoldoutFigures& holdout = item->holdout; item->flags.front() == "promise failed") {
      why += fmt::format(": cost {} against {}, fill rate {} against {}",
                         cost_text(holdout.delivered.cost), cost_text(holdout.promised.cost),
                         percent_text(holdout.delivered.fill_rate),
                         percent_text(holdout.promised.fill_rate));
    }
    looks.add({item->name, amount_text(item->today.order), why});
  }
  const auto all = static_cast<std::size_t>(std::ranges::count_if(plan.items, needs_a_look));
  sheet.add(looks, all > kItemsListed
                       ? fmt::format("The first {} of {} items that need a look", kItemsListed, all)
                       : "Items that need a look");
}

void add_holdout(const CataloguePlan& plan, Sheet& sheet) {
  const HoldoutFigures& total = plan.total;
  if (total.periods == 0) return;
  const std::string unit = period_noun(plan.time_unit);
  Table table({"", "cost per " + unit, "fill rate"});
  table.add({"promised", cost_text(total.promised.cost, total.half_width.cost),
             percent_text(total.promised.fill_rate, total.half_width.fill_rate)});
  table.add(
      {"delivered", cost_text(total.delivered.cost), percent_text(total.delivered.fill_rate)});
  if (!std::isnan(total.current.cost))
    table.add(
        {"current policy", cost_text(total.current.cost), percent_text(total.current.fill_rate)});
  sheet.add(table, fmt::format("The last {}, replayed from earlier data alone",
                               counted(plan.holdout, unit)));
}

std::string headline_of(const CataloguePlan& plan) {
  double units = 0;
  std::size_t ordered = 0;
  for (const ItemPlan& item : plan.items) {
    if (!(item.today.order > 0)) continue;
    units += item.today.order;
    ++ordered;
  }
  const auto looks = std::ranges::count_if(plan.items, needs_a_look);
  const auto unplanned = std::ssize(plan.items) - std::ranges::count_if(plan.items, is_planned);
  return fmt::format("For {}, order {} unit{}", plan.today, format_number(units),
                     units == 1 ? "" : "s") +
         (plan.items.size() > 1
              ? fmt::format(" in all, of {} of the {} items.", ordered, plan.items.size())
              : ".") +
         (looks > 0 ? fmt::format(" {} need{} a look", looks, looks == 1 ? "s" : "") : "") +
         (unplanned > 0 ? fmt::format(", of which {} could not be planned.", unplanned)
          : looks > 0   ? "."
                        : "");
}

}  // namespace

Sheet::Lines notes_of_plan(const CataloguePlan& plan) {
  Sheet::Lines lines;
  if (plan.reading) {
    lines = plan.reading->account();
    lines.insert(lines.end(), plan.reading->notes.begin(), plan.reading->notes.end());
  }
  lines.insert(lines.end(), plan.notes.begin(), plan.notes.end());
  return lines;
}

Sheet sheet_of_plan(const CataloguePlan& plan, bool for_page) {
  Remarks remarks;
  for (const ItemPlan& item : plan.items) {
    for (const std::string& note : item.notes) remarks.add(note, item.name);
  }
  Sheet sheet{.headline = headline_of(plan)};
  for_page ? add_holdout(plan, sheet) : sheet.add(notes_of_plan(plan));
  add_orders(plan, sheet);
  add_looks(plan, sheet);
  for_page ? sheet.add(notes_of_plan(plan)) : add_holdout(plan, sheet);
  sheet.add(remarks.lines("Note"));
  if (for_page) return sheet;
  Sheet::Lines last{sheet.headline};
  if (plan.items.size() > kItemsListed)
    last.emplace_back("--out FILE.csv or FILE.xlsx writes a row for every item.");
  sheet.add(last);
  return sheet;
}

}  // namespace stockproof::detail
