// Chapter 2 of Yalçın's thesis, with the corrections in docs/methods/errata.md, and the newsvendor.

#include "stockproof/formula.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "stockproof/detail/names.hpp"
#include "stockproof/errors.hpp"
#include "textbook/formula_arguments.hpp"
#include "textbook/safety_stock.hpp"

namespace stockproof {
namespace {

using Arguments = detail::FormulaArguments;
using Values = decltype(FormulaResult::values);
using detail::economic_quantity;
using detail::ProtectionDemand;

// `carrying` is what each unit of the order quantity costs per unit of time, times 2.
Values lot_size(const Arguments& a, double carrying) {
  const double demand = a.positive("demand");
  const double quantity = economic_quantity(demand, a.positive("order"), carrying);
  return {{"order_quantity", quantity},
          {"cost", carrying * quantity + a.non_negative("unit") * demand},
          {"cycle_time", quantity / demand}};
}

Values eoq(const Arguments& a) {
  return lot_size(a, a.positive("holding"));
}

Values epq(const Arguments& a) {
  const double build_up = 1 - a.positive("demand") / a.positive("production_rate");
  if (build_up <= 0) throw InputError("production_rate", "must be above demand");
  Values values = lot_size(a, a.positive("holding") * build_up);
  values.emplace_back("max_on_hand", values[0].second * build_up);
  return values;
}

Values eoq_backorders(const Arguments& a) {
  const double in_stock =
      a.positive("backorder") / (a.positive("backorder") + a.positive("holding"));
  Values values = lot_size(a, a.positive("holding") * in_stock);
  const double quantity = values[0].second;
  values.insert(values.end(), {{"max_on_hand", quantity * in_stock},
                               {"max_backorders", quantity * (1 - in_stock)}});
  return values;
}

Values eoq_discount(const Arguments& a) {
  std::vector<double> breaks = a.list("breaks");
  const std::vector<double> prices = a.list("prices");
  if (breaks.size() + 1 == prices.size() && breaks.front() > 0) breaks.insert(breaks.begin(), 0);
  if (breaks.size() != prices.size())
    throw InputError("prices", "must have one entry for each of the breaks");
  if (std::ranges::adjacent_find(breaks, std::greater_equal<>()) != breaks.end())
    throw InputError("breaks", "must rise");
  if (!std::ranges::is_sorted(prices, std::greater<>()) || prices.back() < 1e-12) {
    throw InputError("prices", "must be positive, and must not rise");
  }
  const double demand = a.positive("demand");
  Values best;
  for (std::size_t tier = 0; tier < prices.size(); ++tier) {
    const double holding = a.positive("holding_rate") * prices[tier];
    const double quantity =
        std::max(breaks[tier], economic_quantity(demand, a.positive("order"), holding));
    if (tier + 1 < breaks.size() && quantity >= breaks[tier + 1]) continue;
    const double cost =
        (prices[tier] + a.positive("order") / quantity) * demand + holding * quantity / 2;
    if (!best.empty() && cost >= best[1].second) continue;
    best = {{"order_quantity", quantity},
            {"cost", cost},
            {"cycle_time", quantity / demand},
            {"price", prices[tier]}};
  }
  return best;
}

// Adds the level called `key`, and what follows from it, to the `values` of one of the normal
// models.
Values with_safety_stock(const Arguments& a, double cycle, double covered, const std::string& key,
                         Values values) {
  const double demand = a.positive("demand");
  const double holding = a.positive("holding");
  const ProtectionDemand protection{demand * covered,
                                    std::hypot(a.non_negative("demand_sd") * std::sqrt(covered),
                                               demand * a.non_negative("lead_time_sd")),
                                    demand * cycle, a.lost_sales()};
  if (a.has("cycle_service") && a.has("fill_rate"))
    throw InputError("fill_rate", "give it or cycle_service, not both");
  if (!a.has("cycle_service") && !a.has("fill_rate") && !a.has("shortage")) {
    throw InputError("shortage", "is missing; give it, or a target: cycle_service or fill_rate");
  }
  const double level =
      a.has("cycle_service") ? protection.for_cycle_service(a.share("cycle_service"))
      : a.has("fill_rate")   ? protection.for_fill_rate(a.share("fill_rate"))
                           : protection.for_shortage_cost(holding * cycle, a.positive("shortage"));
  const double units_short = protection.units_short(level);
  const double unsold = protection.lost_sales ? units_short : 0;
  const double per_cycle =
      a.non_negative("order") + a.non_negative("review") + a.non_negative("shortage") * units_short;
  values.insert(values.begin(), {key, level});
  values.insert(
      values.end(),
      {{"safety_stock", level - protection.mean},
       {"cost", holding * (level - protection.mean + unsold + protection.cycle_demand / 2) +
                    per_cycle / cycle},
       {"cycle_service", protection.chance_covered(level)},
       {"fill_rate", std::max(0.0, 1 - units_short / (protection.cycle_demand + unsold))}});
  return values;
}

Values reorder_quantity(const Arguments& a) {
  const double quantity = a.has("order_quantity") ? a.positive("order_quantity") : eoq(a)[0].second;
  return with_safety_stock(a, quantity / a.positive("demand"), a.non_negative("lead_time"),
                           "reorder_point", {{"order_quantity", quantity}});
}

Values reorder_up_to(const Arguments& a) {
  Values values = reorder_quantity(a);
  values.insert(values.begin() + 1, {"order_up_to", values[0].second + values[1].second});
  return values;
}

Values periodic_up_to(const Arguments& a) {
  const double fixed = a.non_negative("order") + a.non_negative("review");
  if (!a.has("review_period") && fixed == 0) {
    throw InputError("review_period",
                     "is missing; give it, or a cost (order or review) to choose it by");
  }
  const double demand = a.positive("demand");
  const double period = a.has("review_period")
                            ? a.positive("review_period")
                            : economic_quantity(demand, fixed, a.positive("holding")) / demand;
  return with_safety_stock(a, period, period + a.non_negative("lead_time"), "order_up_to",
                           {{"review_period", period}});
}

Values newsvendor(const Arguments& a) {
  const ProtectionDemand protection{a.positive("demand"), a.non_negative("demand_sd"), 0, true};
  const double quantity =
      protection.for_shortage_cost(a.positive("holding"), a.positive("shortage"));
  const double units_short = protection.units_short(quantity);
  return {{"order_quantity", quantity},
          {"cost", a.positive("holding") * (quantity - protection.mean + units_short) +
                       a.positive("shortage") * units_short},
          {"cycle_service", protection.chance_covered(quantity)}};
}

struct Formula {
  FormulaDescription description;
  Values (*evaluate)(const Arguments&);
  bool exact = true;
};

const std::vector<Formula>& formulas() {
  const auto with_targets = [](std::vector<std::string> keys) {
    keys.insert(keys.begin(), {"shortage", "cycle_service", "fill_rate", "unmet", "lead_time_sd"});
    return keys;
  };
  static const std::vector<Formula> all{
      {{"eoq", "Economic order quantity", {"demand", "order", "holding"}, {"unit"}}, eoq},
      {{"eoq-discount",
        "The same with all-units discounts",
        {"demand", "order", "holding_rate", "breaks", "prices"}},
       eoq_discount},
      {{"epq",
        "The same with a finite production rate",
        {"demand", "order", "holding", "production_rate"},
        {"unit"}},
       epq},
      {{"eoq-backorders",
        "The same with planned backorders",
        {"demand", "order", "holding", "backorder"},
        {"unit"}},
       eoq_backorders},
      {{"rq",
        "Normal approximation for (r,q)",
        {"demand", "demand_sd", "lead_time", "order", "holding"},
        with_targets({"order_quantity"})},
       reorder_quantity,
       false},
      {{"ss",
        "Normal approximation for (s,S)",
        {"demand", "demand_sd", "lead_time", "order", "holding"},
        with_targets({"order_quantity"})},
       reorder_up_to,
       false},
      {{"rs",
        "Normal approximation for periodic (R,S)",
        {"demand", "demand_sd", "lead_time", "holding"},
        with_targets({"review_period", "order", "review"})},
       periodic_up_to,
       false},
      {{"newsvendor",
        "One order for a normal demand",
        {"demand", "demand_sd", "holding", "shortage"}},
       newsvendor},
  };
  return all;
}

}  // namespace

std::vector<FormulaDescription> list_formulas() {
  std::vector<FormulaDescription> descriptions;
  for (const Formula& entry : formulas()) descriptions.push_back(entry.description);
  return descriptions;
}

FormulaResult formula(std::string_view name, std::span<const std::string> arguments) {
  std::vector<std::string_view> names;
  for (const Formula& entry : formulas()) names.emplace_back(entry.description.name);
  const std::optional<std::size_t> index = detail::find_name(name, names);
  if (!index) throw InputError("", detail::unknown_name("formula", name, names));
  const Formula& entry = formulas()[*index];
  return {entry.description.name, entry.exact,
          entry.evaluate(Arguments(entry.description, arguments))};
}

}  // namespace stockproof
