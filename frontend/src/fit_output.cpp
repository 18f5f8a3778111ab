#include "fit_output.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "json_parts.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/sweep.hpp"

namespace stockproof::detail {
namespace {

Json json_of_fit(const Fit& fit) {
  if (!fit.problem.empty())
    return {{"item", fit.name}, {"demand", nullptr}, {"problem", fit.problem}};
  Json models = Json::array();
  for (const FittedModel& model : fit.models) {
    models.push_back({{"model", model.name},
                      {"parameters", model.parameters},
                      {"log_likelihood", model.log_likelihood},
                      {"bic", model.bic},
                      {"demand", Json::parse(model.demand)}});
  }
  return {{"item", fit.name},
          {"demand", models.front()["demand"]},
          {"time_unit", fit.time_unit},
          {"model", fit.models.front().name},
          {"data", fit.in_periods ? "periods" : "gaps"},
          {"observations", fit.observations},
          {"missing", fit.missing},
          {"unit_rate", fit.unit_rate},
          {"dispersion", fit.dispersion},
          {"autocorrelation", fit.autocorrelation},
          {"models", models},
          {"warnings", fit.warnings},
          {"notes", fit.notes}};
}

Sheet sheet_of_one(const Fit& fit) {
  constexpr std::size_t kLagsShown = 7;
  const FittedModel& best = fit.models.front();
  Sheet sheet{fit.name, fmt::format("The best model by BIC is {}, with {} units of demand per {}.",
                                    best.name, format_number(fit.unit_rate), fit.time_unit)};
  Table models({"model", "parameters", "log likelihood", "BIC", "above the best"});
  for (const FittedModel& model : fit.models) {
    models.add({model.name, std::to_string(model.parameters),
                fmt::format("{:.2f}", model.log_likelihood), fmt::format("{:.2f}", model.bic),
                fmt::format("{:.2f}", model.bic - best.bic)});
  }
  sheet.add(models);
  const std::span<const double> lags(fit.autocorrelation.data(),
                                     std::min(kLagsShown, fit.autocorrelation.size()));
  sheet.add(
      Sheet::Lines{fmt::format("Data: {} {}, and {} missing.", fit.observations,
                               fit.in_periods ? "periods" : "gaps between events", fit.missing),
                   fmt::format("Dispersion: {:.3g}, where Poisson demand has 1.", fit.dispersion),
                   fmt::format("Autocorrelation from lag 1: {:.2f}.", fmt::join(lags, ", "))});
  for (const std::string& warning : fit.warnings) sheet.cautions.push_back("Warning: " + warning);
  sheet.add(sheet.cautions);
  sheet.add(fit.notes);
  sheet.add(Sheet::Lines{
      sheet.headline,
      fmt::format("The unit of time is the {}; give lead times and costs in it.", fit.time_unit),
      "\"demand\": " + best.demand});
  return sheet;
}

Sheet sheet_of_many(const std::vector<Fit>& fits, bool list_items) {
  Table items({"item", "model", "unit_rate", "per", "dispersion", "lag 1", "warning"},
              {0, 1, 3, 6});
  std::map<std::string, std::size_t> wins;
  std::size_t warned = 0;
  for (const Fit& fit : fits) {
    ++wins[fit.models.empty() ? "not fitted" : fit.models.front().name];
    warned += fit.warnings.empty() ? 0 : 1;
    if (fit.models.empty()) {
      items.add({fit.name, "none", "", "", "", "", fit.problem});
    } else if (list_items) {
      items.add({fit.name, fit.models.front().name, format_number(fit.unit_rate), fit.time_unit,
                 fmt::format("{:.3g}", fit.dispersion),
                 fmt::format("{:.2f}", fit.autocorrelation.front()),
                 fit.warnings.empty()
                     ? ""
                     : fit.warnings.front().substr(0, fit.warnings.front().find(':'))});
    }
  }
  std::vector<std::string> counts;
  counts.reserve(wins.size());
  for (const auto& [model, count] : wins) counts.push_back(fmt::format("{} {}", count, model));
  Sheet sheet{.headline = fmt::format("{} items: {}. {} have a warning.", fits.size(),
                                      fmt::join(counts, ", "), warned)};
  sheet.add(items);
  sheet.add(Sheet::Lines{
      sheet.headline,
      "--column NAME shows one in full, and --out FILE.csv writes a table for sweep --cases."});
  return sheet;
}

}  // namespace

std::string json_of_fits(const std::vector<Fit>& fits) {
  if (fits.size() == 1) return finish({}, json_of_fit(fits.front()));
  Json items = Json::array();
  for (const Fit& fit : fits) items.push_back(json_of_fit(fit));
  return finish({}, {{"items", std::move(items)}});
}

Sheet sheet_of_fits(const std::vector<Fit>& fits, bool list_items) {
  return fits.size() == 1 ? sheet_of_one(fits.front()) : sheet_of_many(fits, list_items);
}

std::string cases_of_fits(const std::vector<Fit>& fits) {
  std::string table = "item,demand,model,time_unit,observations,unit_rate,dispersion,warnings\n";
  for (const Fit& fit : fits) {
    // A blank would leave the scenario's own demand in place, where null makes the case fail.
    table +=
        csv_record(fit.models.empty()
                       ? Row{fit.name, "null", {}, {}, {}, {}, {}, fit.problem}
                       : Row{fit.name, fit.models.front().demand, fit.models.front().name,
                             fit.time_unit, static_cast<double>(fit.observations), fit.unit_rate,
                             fit.dispersion, fmt::to_string(fmt::join(fit.warnings, " "))});
  }
  return table;
}

}  // namespace stockproof::detail
