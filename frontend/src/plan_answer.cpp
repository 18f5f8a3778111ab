#include <algorithm>
#include <memory>

#include "answers.hpp"
#include "plan_output.hpp"
#include "stockproof/detail/names.hpp"

namespace stockproof::detail {
namespace {

HistoryList histories_to_plan(const Request& request, const engine::Control& control) {
  const std::filesystem::path& file = request.history_file;
  if (file.empty()) throw InputError("--history", "is missing; give the export of past sales");
  if (control.team != nullptr && (file == "-" || request.plan.items == "-"))
    throw InputError(
        "--history",
        "every rank reads the tables, and standard input reaches only the first; give files");
  if (request.plan.on_progress) request.plan.on_progress(0, 0);
  try {
    return list_histories(file, request.history, request.plan_reading);
  } catch (const InputError& error) {
    throw InputError(file == "-" ? "standard input" : printable(file.string()), error.what());
  }
}

}  // namespace

Answer answer_plan(const Request& request, const engine::Control& control) {
  const std::string extension = fold_name(request.options.out.extension().string());
  if (extension == ".json" || extension == ".jsonl" || extension == ".xls")
    throw InputError("--out", "writes a .csv or .xlsx table; for JSON, give --json");
  const ScenarioDocument& document = request.document.value();
  PlanOptions options = request.plan;
  options.keeps_paths = request.wants_report;
  options.has_every_item = request.history.column.empty();
  options.decimal = request.history.decimal;
  options.encoding = request.history.encoding;
  const HistoryList histories = histories_to_plan(request, control);
  const bool saves = std::ranges::count(request.outputs, "--save", &NamedOutput::option) > 0;
  if (saves && histories.names.size() > 1)
    throw InputError("--save",
                     "a scenario holds one item's demand; choose it with --column, or take each "
                     "item's from --json");
  const auto result =
      std::make_shared<const CataloguePlan>(plan(document, histories, options, control));
  if (saves && !result->scenario)
    throw NoAnswer(
        "--save: the item has no model of demand, as it has never sold or could not be planned");
  const auto sheet = [result, title = name_of(document)](bool for_page) {
    Sheet shown = sheet_of_plan(*result, for_page);
    shown.title = title;
    return shown;
  };
  const bool whole = std::ranges::all_of(result->items, &std::string::empty, &ItemPlan::problem);
  Answer found{
      .json = [result, title = name_of(document)] { return json_of_plan(*result, title); },
      .sheet = [sheet] { return sheet(false); },
      .status = whole ? Exit::kDone : Exit::kNoAnswer,
      .optimized = result->scenario,
      .table = [result, extension] { return table_of_plan(*result, extension == ".xlsx"); }};
  add_report(
      request, [sheet] { return sheet(true); }, [] { return Charts(); }, found,
      [result] { return item_charts(*result); });
  return found;
}

}  // namespace stockproof::detail
