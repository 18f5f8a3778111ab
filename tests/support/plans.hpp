#pragma once

#include <fmt/format.h>

#include <boost/random/gamma_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <functional>

#include "scenarios.hpp"
#include "scratch.hpp"
#include "stockproof/detail/calendar_dates.hpp"
#include "stockproof/detail/plan.hpp"

namespace stockproof::test {

/// NaN is a blank.
using Sales = std::vector<double>;

/// Negative binomial counts, as a Poisson count of a gamma mean.
inline Sales drawn_sales(std::uint64_t seed, int days, const std::function<double(int)>& mean_of,
                         double dispersion = 1) {
  std::mt19937_64 random(seed);
  Sales sales(days);
  for (int day = 0; day < days; ++day) {
    double mean = mean_of(day);
    if (mean > 0 && dispersion > 1)
      mean = boost::random::gamma_distribution<>(mean / (dispersion - 1), dispersion - 1)(random);
    sales[day] = mean > 1e-12 ? boost::random::poisson_distribution<>(mean)(random) : 0;
  }
  return sales;
}

inline Sales steady_sales(std::uint64_t seed, int days, double mean, double dispersion = 1) {
  return drawn_sales(
      seed, days, [=](int) { return mean; }, dispersion);
}

/// Day 0 is Monday 3 January 2022.
inline std::string date_of_day(std::size_t day) {
  return detail::written_date(detail::day_of("2022-01-03").value() + static_cast<double>(day));
}

/// A table with a column for each item, which are named i0, i1 and so on.
inline std::string table_of_sales(const std::vector<Sales>& items) {
  std::string text = "date";
  for (std::size_t i = 0; i < items.size(); ++i) text += fmt::format(",i{}", i);
  for (std::size_t day = 0; day < items.front().size(); ++day) {
    text += "\n" + date_of_day(day);
    for (const Sales& sales : items)
      text += std::isnan(sales[day]) ? "," : fmt::format(",{}", sales[day]);
  }
  return text + "\n";
}

/// A lead time of 2, with backorders.
inline ScenarioDocument keeping_shop(const Changes& changes = {}) {
  return ScenarioDocument::
      parse(R"({"supply": {"lead_time": 2}, "costs": {"holding": 1, "backorder": 9}, "initial": {"on_hand": 0}})")
          .with(changes);
}

/// What makes that shop a newsvendor whose ratio is 0.8.
inline const Changes kFreshGoods{"supply.lead_time=0", "shelf_life=1", "shortage=lost",
                                 R"(costs={"waste": 1, "shortage": 4})"};

struct PlanInputs {
  Changes changes;
  double holdout = 0;
  std::string items;
  std::string stock_column;
  unsigned threads = 1;
};

inline detail::CataloguePlan plan_of_table(const std::string& history,
                                           const PlanInputs& inputs = {}) {
  const Scratch scratch;
  detail::PlanOptions options{.holdout = inputs.holdout};
  if (!inputs.items.empty()) options.items = scratch.write("items.csv", inputs.items);
  return detail::plan(keeping_shop(inputs.changes),
                      detail::list_histories(scratch.write("sales.csv", history), {},
                                             detail::PlanReading{inputs.stock_column}),
                      options, {.threads = inputs.threads});
}

inline detail::CataloguePlan plan_of_sales(const std::vector<Sales>& items,
                                           const PlanInputs& inputs = {}) {
  return plan_of_table(table_of_sales(items), inputs);
}

inline auto has_note(const std::string& text) {
  return testing::Contains(testing::HasSubstr(text));
}

}  // namespace stockproof::test
