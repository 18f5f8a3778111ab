#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stockproof/sweep.hpp"

namespace stockproof::detail {

/// As bytes that pass between threads and processes.
std::string pack_row(const Row& row);
Row unpack_row(std::string_view bytes);

/// The cells of a saved record, under the summary's columns. Empty if it is no such record.
std::optional<Row> read_csv_record(std::string_view record, const std::vector<std::string>& header,
                                   const SweepSummary& summary);
std::optional<Row> read_json_record(std::string_view record, const SweepSummary& summary);

void add_to_summary(const Row& row, SweepSummary& summary);

}  // namespace stockproof::detail
