#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "batch_callbacks.hpp"
#include "callbacks.hpp"
#include "runs.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/overloaded.hpp"
#include "stockproof/detail/resolution.hpp"
#include "stockproof/frontend/bundled.hpp"
#include "stockproof/frontend/command_table.hpp"
#include "stockproof/frontend/output_file.hpp"
#include "stockproof/version.hpp"

namespace stockproof::python {
namespace {

namespace nb = nanobind;
using Words = std::vector<std::string>;

struct Reply {
  detail::Answer answer;
  std::string rows;  // of a sweep, as JSON Lines
  std::vector<Row> first_rows;
  SweepSummary summary;

  [[nodiscard]] detail::Sheet sheet() const {
    detail::Sheet shown = answer.sheet();
    if (!first_rows.empty())
      shown.blocks.insert(
          shown.blocks.begin(),
          detail::Sheet::Captioned{first_rows.size() < summary.cases ? "The first cases" : "",
                                   detail::table_of(first_rows, summary)});
    return shown;
  }
};

/// Keyword arguments, of which None stands for one not given.
class Options {
 public:
  explicit Options(const nb::kwargs& given) : given_(given) {}

  template <class Value>
  bool read(const char* name, Value& value) const {
    if (!given_.contains(name) || given_[name].is_none()) return false;
    if (!nb::try_cast(given_[name], value))
      throw InputError(name,
                       std::string("cannot be ") + nb::repr(nb::object(given_[name])).c_str());
    return true;
  }

 private:
  const nb::kwargs& given_;
};

ScenarioDocument document_from(const Options& given) {
  std::string text;
  std::filesystem::path file;
  Words changes;
  nb::dict policies;
  given.read("changes", changes);
  given.read("policies", policies);
  given.read("text", text);
  ScenarioDocument document =
      given.read("file", file) ? ScenarioDocument::load(file) : ScenarioDocument::parse(text);
  for (const auto& [name, function] : policies)
    document = document.with_policy(nb::cast<std::string>(name), as_policy(function));
  return document.with(changes);
}

detail::HistoryList histories_from(const Options& given, const detail::Request& request) {
  if (!request.file.empty()) return detail::list_histories(request.file, request.history);
  std::vector<double> times;
  std::vector<double> quantities;
  given.read("quantities", quantities);
  History history = given.read("times", times) ? history_of_events(times, quantities)
                                               : history_of_periods(quantities);
  given.read("time_unit", history.time_unit);
  return detail::list_of(history);
}

detail::Request request_from(const detail::CommandForm& form, const Options& given) {
  detail::Request request{.command = &form, .wants_report = true};
  for (const detail::CommandOption& option : form.options) {
    const char* keyword = option.keyword.c_str();
    const detail::Overloaded read{[&](auto* value) { given.read(keyword, *value); },
                                  [&](Task* task) {
                                    if (std::string word; given.read(keyword, word))
                                      *task = detail::task_named(word);
                                  }};
    std::visit(read, option.target(request));
  }
  if (nb::object formula; given.read("formula", formula))
    request.options.formula = as_formula(formula);
  given.read("force", request.options.force);
  given.read("file", request.file);
  request.outputs = {{"out", request.options.out}};
  switch (form.input) {
    case detail::CommandInput::kScenario: request.document = document_from(given); break;
    case detail::CommandInput::kHistory: request.histories = histories_from(given, request); break;
    case detail::CommandInput::kWords: given.read("words", request.formula); break;
  }
  return request;
}

// For each command, its keywords and whether each takes a list of names.
nb::dict command_keywords() {
  nb::dict commands;
  detail::Request request;
  for (const detail::CommandForm& form : detail::command_forms()) {
    nb::dict keywords;
    for (const detail::CommandOption& option : form.options) {
      if (!option.keyword.empty())
        keywords[option.keyword.c_str()] = std::holds_alternative<Words*>(option.target(request));
    }
    commands[std::string(form.name).c_str()] = keywords;
  }
  return commands;
}

Words history_keywords() {
  Words names;
  for (const detail::HistoryKey& key : detail::history_keys()) names.emplace_back(key.name);
  return names;
}

nb::object run(const std::string& command, const nb::kwargs& arguments) {
  constexpr std::size_t kRowsShown = 20;
  constexpr unsigned kMostThreads = 1024;
  const Options given(arguments);
  detail::Request request = request_from(detail::command_named(command), given);
  unsigned threads = 0;
  if (given.read("threads", threads) && (threads == 0 || threads > kMostThreads))
    throw InputError("threads", "must be from 1 to " + std::to_string(kMostThreads));
  // A sweep opens its own results, which it may have to resume.
  const bool writes_table = !request.options.out.empty() && !request.command->gives_rows;
  if (writes_table) {
    detail::checked_inputs(request);
    if (!request.options.force && std::filesystem::exists(request.options.out))
      throw InputError("out",
                       request.options.out.string() + " exists; give another name, or force=True");
    detail::require_writable("out", request.options.out, true);
  }
  Reply reply;
  request.on_row = [&](const Row& row, const SweepSummary& so_far) {
    reply.rows += detail::json_record(so_far.columns, row);
    if (reply.first_rows.empty()) reply.summary = so_far;
    if (reply.first_rows.size() < kRowsShown) reply.first_rows.push_back(row);
  };
  run_interruptibly([&](const std::atomic<bool>& stop) {
    reply.answer = detail::answer(request, {threads, &stop});
  });
  if (writes_table) detail::write_whole("out", request.options.out, reply.answer.table());
  nb::object result = nb::cast(std::move(reply));
  result.attr("arguments") = arguments;  // a report may call the user's functions again
  return result;
}

template <Quantity StockState::*kMember>
nb::object amount_of(const StockState& stock) {
  if (stock.resolution == 1) return nb::int_(stock.*kMember);
  return nb::float_(detail::in_units(stock.*kMember, stock.resolution));
}

void write_report(const Reply& reply, const std::string& call, const std::filesystem::path& file,
                  bool force) {
  if (!reply.answer.report) throw InputError("", "a formula has no report");
  detail::require_no_input("report", file, reply.answer.inputs);
  const bool may_replace = force || detail::file_starts_with(file, detail::kReportStart);
  if (!may_replace && std::filesystem::exists(file))
    throw InputError("", file.string() + " exists; give another name, or force=True");
  detail::require_writable("report", file, true);
  std::string page;
  run_interruptibly([&](const std::atomic<bool>& /*stop*/) { page = reply.answer.report(call); });
  detail::write_whole("report", file, page);
}

}  // namespace
}  // namespace stockproof::python

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param): the macro's own
  using namespace stockproof;
  using python::Reply;
  namespace nb = nanobind;
  nb::set_leak_warnings(false);  // a result that holds a user's function may outlive the module
  const nb::exception<NoAnswer> no_answer(module, "NoAnswer", PyExc_RuntimeError);
  nb::class_<StockState>(module, "StockState", "What a policy sees of its node.")
      .def_ro("time", &StockState::time)
      .def_prop_ro("position", python::amount_of<&StockState::position>)
      .def_prop_ro("on_hand", python::amount_of<&StockState::on_hand>)
      .def_prop_ro("backorders", python::amount_of<&StockState::backorders>)
      .def_prop_ro("on_order", python::amount_of<&StockState::on_order>)
      .def_ro("demand_state", &StockState::demand_state);
  python::bind_stock_batch(module);
  nb::class_<Reply>(module, "Reply", nb::dynamic_attr())
      .def_ro("rows", &Reply::rows)
      .def("json", [](const Reply& reply) { return reply.answer.json(); })
      .def("text", [](const Reply& reply) { return reply.sheet().text(); })
      .def("html", [](const Reply& reply) { return reply.sheet().html(); })
      .def("optimized", [](const Reply& reply) { return reply.answer.optimized.value().text(); })
      .def("write_report", python::write_report);
  module.def("run", python::run);
  module.def("command_keywords", python::command_keywords);
  module.def("history_keywords", python::history_keywords);
  nb::module_::import_("atexit").attr("register")(nb::cpp_function(python::stop_live_runs));
  module.def("version", [] { return std::string(version()); });
  module.def("schema", detail::scenario_schema);
  module.def("example_names", detail::example_names);
  module.def("example", [](const std::string& name) {
    const std::string_view text = detail::example_text(name);
    return name.ends_with(".csv") ? std::string(text) : ScenarioDocument::parse(text).text();
  });
}
