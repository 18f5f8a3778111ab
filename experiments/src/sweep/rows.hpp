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

/// Empty if it is no JSON object.
std::vector<std::string> keys_of_json_record(std::string_view record);

/// The cells of a saved record, under the summary's columns. `header` has the summary's name for
/// each of the record's cells, and `keys` the record's own. Empty if it is no such record.
std::optional<Row> read_csv_record(std::string_view record, const std::vector<std::string>& header,
                                   const SweepSummary& summary);
std::optional<Row> read_json_record(std::string_view record, const std::vector<std::string>& keys,
                                    const std::vector<std::string>& header,
                                    const SweepSummary& summary);

void add_to_summary(const Row& row, SweepSummary& summary);

}  // namespace stockproof::detail
