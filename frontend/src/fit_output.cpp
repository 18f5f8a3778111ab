#include "fit_output.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "json_parts.hpp"
#include "remarks.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/sweep.hpp"

namespace stockproof::detail {
namespace {

Json json_of_fit(const Fit& fit) {
  if (!fit.problem.empty())
    return {
        {"item", fit.name}, {"demand", nullptr}, {"problem", fit.problem}, {"notes", fit.notes}};
  Json models = Json::array();
  for (const FittedModel& model : fit.models) {
    models.push_back({{"model", model.name},
                      {"parameters", model.parameters},
                      {"log_likelihood", model.log_likelihood},
                      {"bic", model.bic},
                      {"unit_rate", model.unit_rate},
                      {"demand", parse_json(model.demand)}});
  }
  return {{"item", fit.name},
          {"demand", models.front()["demand"]},
          {"time_unit", fit.time_unit},
          {"model", fit.models.front().name},
          {"data", fit.in_periods ? "periods" : "gaps"},
          {"observations", fit.observations},
          {"missing", fit.missing},
          {"unit_rate", fit.unit_rate},
          {"model_rate", fit.models.front().unit_rate},
          {"resolution", fit.resolution},
          {"dispersion", fit.dispersion},
          {"autocorrelation", fit.autocorrelation},
          {"models", models},
          {"warnings", fit.warnings},
          {"notes", fit.notes}};
}

// The file's own notes are among every item's, but are shown once.
Sheet::Lines own_notes(const Fit& fit, const Reading* reading) {
  return {fit.notes.begin() + (reading != nullptr ? std::ssize(reading->notes) : 0),
          fit.notes.end()};
}

void add_cautions(const Sheet::Lines& lines, Sheet& sheet) {
  sheet.cautions.insert(sheet.cautions.end(), lines.begin(), lines.end());
  sheet.add(lines);
}

void add_reading(const Reading* reading, Sheet& sheet) {
  if (reading == nullptr) return;
  Sheet::Lines lines = reading->account();
  lines.insert(lines.end(), reading->notes.begin(), reading->notes.end());
  add_cautions(lines, sheet);
}

Sheet sheet_of_one(const Fit& fit, const Reading* reading) {
  constexpr std::size_t kLagsShown = 7;
  const FittedModel& best = fit.models.front();
  Sheet sheet{fit.name, fmt::format("The best model by BIC is {}, with {} units of demand per {}.",
                                    best.name, format_number(best.unit_rate), fit.time_unit)};
  add_reading(reading, sheet);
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
  Sheet::Lines warnings;
  for (const std::string& warning : fit.warnings) warnings.push_back("Warning: " + warning);
  add_cautions(warnings, sheet);
  add_cautions(own_notes(fit, reading), sheet);
  sheet.add(Sheet::Lines{
      sheet.headline,
      fmt::format("The unit of time is the {}; give lead times and costs in it.", fit.time_unit),
      "\"demand\": " + best.demand});
  return sheet;
}

Sheet sheet_of_many(const std::vector<Fit>& fits, const Reading* reading, bool list_items) {
  Table items({"item", "model", "unit_rate", "per", "dispersion", "lag 1", "warning"},
              {0, 1, 3, 6});
  std::map<std::string, std::size_t> wins;
  std::size_t warned = 0;
  Remarks warnings;
  Remarks notes;
  for (const Fit& fit : fits) {
    for (const std::string& warning : fit.warnings) warnings.add(warning, fit.name);
    for (const std::string& note : own_notes(fit, reading)) notes.add(note, fit.name);
    ++wins[fit.models.empty() ? "not fitted" : fit.models.front().name];
    warned += fit.warnings.empty() ? 0 : 1;
    if (fit.models.empty()) {
      items.add({fit.name, "none", "", "", "", "", fit.problem});
    } else if (list_items) {
      items.add({fit.name, fit.models.front().name, format_number(fit.models.front().unit_rate),
                 fit.time_unit, fmt::format("{:.3g}", fit.dispersion),
                 fmt::format("{:.2f}", fit.autocorrelation.front()),
                 fit.warnings.empty()
                     ? ""
                     : fit.warnings.front().substr(0, fit.warnings.front().find_first_of(":,"))});
    }
  }
  std::vector<std::string> counts;
  counts.reserve(wins.size());
  for (const auto& [model, count] : wins) counts.push_back(fmt::format("{} {}", count, model));
  Sheet sheet{.headline = fmt::format("{} items: {}. {} have a warning.", fits.size(),
                                      fmt::join(counts, ", "), warned)};
  add_reading(reading, sheet);
  sheet.add(items);
  add_cautions(warnings.lines("Warning"), sheet);
  add_cautions(notes.lines("Note"), sheet);
  sheet.add(Sheet::Lines{
      sheet.headline,
      "--column NAME shows one in full, and --out FILE.csv writes a table for sweep --cases."});
  return sheet;
}

}  // namespace

std::string json_of_fits(const FittedFile& file) {
  Json json{{"reading", file.reading ? json_of(*file.reading) : Json()}};
  if (file.fits.size() == 1) {
    json.update(json_of_fit(file.fits.front()));
  } else {
    json["notes"] = file.reading ? file.reading->notes : std::vector<std::string>();
    Json& items = json["items"] = Json::array();
    for (const Fit& fit : file.fits) items.push_back(json_of_fit(fit));
  }
  return finish({}, std::move(json));
}

Sheet sheet_of_fits(const FittedFile& file, bool list_items) {
  return file.fits.size() == 1 ? sheet_of_one(file.fits.front(), file.reading.get())
                               : sheet_of_many(file.fits, file.reading.get(), list_items);
}

std::string cases_of_fits(const FittedFile& file) {
  const auto joined = [](const std::vector<std::string>& lines) {
    return fmt::to_string(fmt::join(lines, " "));
  };
  const std::string reading = file.reading ? joined(file.reading->account()) : "";
  std::string table =
      "item,demand,model,time_unit,observations,unit_rate,dispersion,warnings,notes,reading\n";
  for (const Fit& fit : file.fits) {
    // A blank would leave the scenario's own demand in place, where null makes the case fail.
    Row row = fit.models.empty() ? Row{fit.name, "null", {}, {}, {}, {}, {}, fit.problem}
                                 : Row{fit.name,
                                       fit.models.front().demand,
                                       fit.models.front().name,
                                       fit.time_unit,
                                       static_cast<double>(fit.observations),
                                       fit.unit_rate,
                                       fit.dispersion,
                                       joined(fit.warnings)};
    row.insert(row.end(), {joined(fit.notes), reading});
    table += csv_record(row);
  }
  return table;
}

}  // namespace stockproof::detail
