#include "plan/item_plan.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "plan/holdout.hpp"
#include "plan/item_model.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_json.hpp"
#include "stockproof/detail/resolution.hpp"
#include "sweep/cases.hpp"

namespace stockproof::detail {
namespace {

constexpr double kLowQuantile = 0.1;
constexpr double kHighQuantile = 0.9;

class ItemPlanner {
 public:
  ItemPlanner(const Item& item, const Catalogue& catalogue, const PlanPeriods& periods,
              SearchedLevels& searched)
      : item_(item),
        catalogue_(catalogue),
        periods_(periods),
        searched_(searched),
        step_(item.setting.node().resolution),
        forecaster_(catalogue.cycles(), catalogue.holidays(), item.record.cover),
        plan_{.name = item.history.name} {}

  ItemPlan run() {
    plan_.paths.first = periods_.skipped + periods_.end - periods_.shown;
    if (periods_.holdout > 0) replay();
    order_today();
    note_history();
    return std::move(plan_);
  }

 private:
  void flag(const char* word, std::string note) {
    plan_.flags.emplace_back(word);
    plan_.notes.push_back(std::move(note));
  }

  void keep_band(TotalDemand total) {
    const DemandLaw law(total);
    plan_.paths.low.push_back(static_cast<float>(in_units(law.quantile(kLowQuantile), step_)));
    plan_.paths.high.push_back(static_cast<float>(in_units(law.quantile(kHighQuantile), step_)));
  }

  // Shows the forecaster each period before this one, and no later one.
  const Forecast& forecast_at(std::size_t period, std::size_t ahead) {
    while (forecaster_.now() < period) {
      const std::size_t now = forecaster_.now();
      if (forecast_ == nullptr) forecast_ = &forecaster_.forecast(catalogue_.before(now));
      if (periods_.shown > 0 && now + periods_.shown >= periods_.end) {
        keep_band(forecast_->calibrated(0, 1));
        if (now < periods_.end)
          plan_.paths.sales.push_back(static_cast<float>(item_.history.quantities[now]));
      }
      forecaster_.observe(catalogue_.seen(item_.record, now));
      forecast_ = nullptr;
    }
    if (forecast_ == nullptr) forecast_ = &forecaster_.forecast(catalogue_.before(period), ahead);
    return *forecast_;
  }

  void replay() {
    const std::size_t start = periods_.end - periods_.holdout;
    std::vector<Quantity> demands(periods_.holdout);
    std::size_t missing = 0;
    for (std::size_t time = 0; time < demands.size(); ++time) {
      const double units = item_.record.periods[start + time].units;
      missing += std::isnan(units) ? 1 : 0;
      demands[time] = std::isnan(units) ? 0 : std::llround(units);
    }
    const HoldoutForecasts forecasts{[&](std::size_t time, std::size_t ahead) -> const Forecast& {
                                       return forecast_at(start + time, ahead);
                                     },
                                     [&] { return forecaster_.age() > 0; }};
    Fingerprint name;
    name.add(plan_.name);
    const HoldoutRun run = replay_holdout(item_.setting, demands, periods_.today - start, forecasts,
                                          searched_, name.value());
    plan_.orders.reserve(run.orders.size());
    for (const Quantity order : run.orders) plan_.orders.push_back(in_units(order, step_));
    for (std::size_t period = periods_.end - periods_.shown; period < periods_.end; ++period)
      plan_.paths.stock.push_back(
          period < start ? NAN : static_cast<float>(in_units(run.stock[period - start], step_)));
    plan_.holdout = run.figures;
    // A missing period is replayed with no demand, which no forecast is to blame for.
    if (run.failed && 10 * missing <= demands.size())
      flag("promise failed",
           "The holdout did worse than was promised, by more than chance explains.");
    if (run.figures.periods == 0)
      plan_.notes.emplace_back(
          "The holdout is no longer than the lead time, so none of its orders arrived.");
    if (missing > 0)
      plan_.notes.push_back(
          fmt::format("The holdout has no demand in {} whose quantity is missing.",
                      counted(missing, "period")));
  }

  void order_today() {
    constexpr std::size_t kPeriodsShownAhead = 14;
    Node node = item_.setting.node();
    node.initial = item_.setting.stock;
    const Ordering ordering(item_.setting, node, searched_);
    const Cover cover = ordering.cover_at(0);
    const std::size_t ahead = std::min(periods_.shown / 4, kPeriodsShownAhead);
    const Forecast& forecast = forecast_at(periods_.today, std::max(cover.to, ahead));
    for (std::size_t period = 0; period < ahead; ++period)
      keep_band(forecast.calibrated(period, period + 1));
    const Ledger ledger(node);
    Policy policy = ordering.policy_at(0, forecast, ledger, forecaster_.age() > 0);
    const auto units = [&](std::optional<Quantity> steps) {
      return steps ? in_units(*steps, step_) : NAN;
    };
    const TotalDemand total = forecast.calibrated(cover.from, cover.to);
    const DemandLaw law(total);
    const Quantity order = order_for(policy, ledger);
    plan_.today = {units(order),
                   units(ledger.stock.net()),
                   units(ledger.on_order()),
                   units(policy.reorder_point),
                   units(policy.order_up_to),
                   units(policy.order_quantity),
                   cover.length(),
                   total.mean * step_,
                   units(law.quantile(kLowQuantile)),
                   units(law.quantile(kHighQuantile))};
    plan_.policy = json_text(policy_json(policy, item_.setting.scenario));
    const bool is_order_day = policy.max_order != 0;
    policy.max_order.reset();
    if (const Quantity wanted = order_at(policy, ledger.position()); is_order_day && wanted > order)
      flag("capped",
           fmt::format("The order was cut from {} by max_order.", units_text(wanted, step_)));
    if (!is_order_day) plan_.notes.emplace_back("No order can be placed today, as max_order is 0.");
    if (!node.initial.on_hand)
      plan_.notes.emplace_back(
          "No stock was given, so the order is for an empty shelf; give on_hand with --items.");
    if (ordering.searches() && forecaster_.age() > 0)
      plan_.notes.emplace_back(
          "The levels are carried over from the best policy for steady demand, which is an "
          "approximation.");
    if (policy.type == PolicyType::kBaseStock && node.costs.order > 0 &&
        !ordering.reviews().is_newsvendor() && forecaster_.age() > 0)
      plan_.notes.emplace_back(
          "A base_stock policy takes no account of costs.order; a policy of type sS would.");
    describe(ItemModel(forecaster_, forecast, catalogue_.cycles()));
  }

  void describe(const ItemModel& model) {
    const std::string noun = period_noun(item_.history.time_unit);
    plan_.model = model.name(catalogue_.before(periods_.today));
    plan_.demand = json_text(model.demand(step_));
    if (forecaster_.age() == 0) flag("no sales", "The item has never sold, so it is not stocked.");
    if (model.has_recent_spike())
      flag("spike",
           "A recent sale was over three times any before it, and moved the level only as one of "
           "three times would.");
    if (model.has_stopped()) {
      flag("stopped",
           fmt::format("The item has stopped selling: it has no sales in the last {}. If it was "
                       "out of stock, say so in a column of stock, or leave those periods blank.",
                       counted(forecaster_.idle_periods(), noun)));
    } else if (model.is_new()) {
      flag("new", fmt::format("The item has a short history: its first sale was {} ago.",
                              counted(forecaster_.age(), noun)));
    } else if (forecaster_.age() > 0 && forecaster_.age() < 2 * item_.record.cover.to) {
      plan_.notes.emplace_back(
          "The history is under twice as long as the time that an order covers, so the forecast "
          "has hardly been tested.");
    }
  }

  void note_history() {
    const History& history = item_.history;
    if (const auto times = std::ranges::count(item_.record.periods, true, &Observed::sold_out);
        times > 0) {
      flag("sold out",
           fmt::format("The item {}: demand was taken to be at least the sales in {}.{}",
                       history.sold_out.empty()
                           ? "seems to have sold out, as its sales pile up at a ceiling"
                           : "sold out",
                       counted(times, "period"),
                       periods_.holdout > 0 ? " The holdout replays the sales." : ""));
    }
    const auto blanks = static_cast<std::size_t>(
        std::find_if(history.quantities.rbegin(), history.quantities.rend(),
                     [](double quantity) { return !std::isnan(quantity); }) -
        history.quantities.rbegin());
    if (blanks >= catalogue_.cycles().recent_periods() && forecaster_.age() > 0)
      flag("stale",
           fmt::format("The forecast rests on old sales: the record is blank for the last {}.",
                       counted(blanks, "period")));
    if (item_.lacks_row)
      flag("no row",
           "The table of items has no row for this one, so it has the scenario's own values.");
    if (const auto note = note_on_outliers(history)) plan_.notes.push_back(*note);
    if (std::ranges::any_of(history.quantities, [&](double quantity) {
          return quantity > 0 && !whole_steps(quantity, step_);
        }))
      plan_.notes.push_back(fmt::format("Quantities were rounded to the resolution, {:g}.", step_));
    plan_.notes.insert(plan_.notes.end(), item_.setting.notes.begin(), item_.setting.notes.end());
    plan_.notes.insert(plan_.notes.end(), history.notes.begin(), history.notes.end());
  }

  const Item& item_;
  const Catalogue& catalogue_;
  const PlanPeriods& periods_;
  SearchedLevels& searched_;
  double step_;
  Forecaster forecaster_;
  const Forecast* forecast_ = nullptr;  // of the forecaster's next period, once it is made
  ItemPlan plan_;
};

}  // namespace

ItemPlan plan_item(const Item& item, const Catalogue& catalogue, const PlanPeriods& periods,
                   SearchedLevels& searched) {
  return ItemPlanner(item, catalogue, periods, searched).run();
}

}  // namespace stockproof::detail
