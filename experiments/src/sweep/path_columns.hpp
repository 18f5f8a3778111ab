#pragma once

// The columns of a table of cases or of items, which are paths in a scenario or else labels.

#include <string>

#include "stockproof/detail/field.hpp"
#include "stockproof/scenario_document.hpp"

namespace stockproof::detail {

/// The keys that a path may start with.
Names first_steps();
bool is_path(const std::string& name);
bool is_path_column(const std::string& name);

/// In lower case, with underscores for spaces, but for a node's id.
std::string standard_path(std::string path);

/// Throws InputError for a slip, which must not pass for a label and so change nothing.
void require_plain_label(const std::string& name, const ScenarioDocument& document);

}  // namespace stockproof::detail
