stockproof_layer(scenario
  PRIVATE ${stockproof_fmt} Iconv::Iconv libzip::zip EXPAT::EXPAT
  HEADERS Boost::headers Eigen3::Eigen nlohmann_json::nlohmann_json)

stockproof_part(tables LEVEL -O2 SOURCES
  src/csv/aligned.cpp
  src/csv/csv_reader.cpp
  src/csv/number_cells.cpp
  src/csv/records.cpp
  src/csv/row_kinds.cpp
  src/history/calendar_dates.cpp
  src/history/columns.cpp
  src/history/dates.cpp
  src/history/headings.cpp
  src/history/item_columns.cpp
  src/history/oddities.cpp
  src/history/patterns.cpp
  src/history/periods_across.cpp
  src/history/quantity_columns.cpp
  src/history/read_histories.cpp
  src/history/reading.cpp
  src/history/spelling.cpp
  src/history/stock_column.cpp
  src/history/stray_rows.cpp
  src/history/time_columns.cpp
  src/history/timeline.cpp
  src/history/undated_rows.cpp
  src/workbook/package.cpp
  src/workbook/workbook_writer.cpp
  src/workbook/workbook.cpp)

stockproof_part(reader LEVEL -O1 SOURCES
  src/reader/claims_reader.cpp
  src/reader/demand_reader.cpp
  src/reader/distribution_reader.cpp
  src/reader/document.cpp
  src/reader/field.cpp
  src/reader/names.cpp
  src/reader/node_reader.cpp
  src/reader/numbers.cpp
  src/reader/overrides.cpp
  src/reader/policy_json.cpp
  src/reader/policy_reader.cpp
  src/reader/read_scenario.cpp
  src/reader/scenario_document.cpp
  src/reader/schedule_reader.cpp
  src/reader/smoothed_reader.cpp
  src/reader/text.cpp
  src/reader/trace_reader.cpp)

stockproof_part(mathematics LEVEL -O2 SOURCES
  src/checks.cpp
  src/demand.cpp
  src/demand_source.cpp
  src/distribution.cpp
  src/features.cpp
  src/interruption.cpp
  src/markov_matrices.cpp
  src/metrics.cpp
  src/order_table.cpp
  src/periods.cpp
  src/policy.cpp
  src/batch_policy.cpp
  src/recent_answers.cpp
  src/resolution.cpp
  src/review_checks.cpp
  src/smoothed_level.cpp
  src/special_functions.cpp
  src/tail_moments.cpp
  src/timetable.cpp
  src/tree.cpp
  src/version.cpp)
target_include_directories(stockproof_scenario_mathematics PRIVATE ../policies)
target_compile_definitions(stockproof_scenario_mathematics PRIVATE STOCKPROOF_VERSION="${PROJECT_VERSION}")

add_subdirectory(../policies policies)
