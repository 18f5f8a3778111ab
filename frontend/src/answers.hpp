#pragma once

// What each command does. Any of them may throw InputError or NoAnswer.

#include "report/chart.hpp"
#include "stockproof/frontend/command.hpp"

namespace stockproof::detail {

Answer answer_simulate(const Request& request, const engine::Control& control);
Answer answer_analyze(const Request& request, const engine::Control& control);
Answer answer_validate(const Request& request, const engine::Control& control);
Answer answer_optimize(const Request& request, const engine::Control& control);
Answer answer_next_order(const Request& request, const engine::Control& control);
Answer answer_sweep(const Request& request, const engine::Control& control);
Answer answer_stress(const Request& request, const engine::Control& control);
Answer answer_fit(const Request& request, const engine::Control& control);
Answer answer_plan(const Request& request, const engine::Control& control);
Answer answer_formula(const Request& request, const engine::Control& control);

/// `more` gives HTML that follows the tables.
void add_report(const Request& request, std::function<Sheet()> sheet,
                std::function<Charts()> charts, Answer& found,
                std::function<std::string()> more = {});

}  // namespace stockproof::detail
