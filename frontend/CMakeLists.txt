stockproof_layer(frontend
  PUBLIC stockproof::experiments
  PRIVATE ${stockproof_fmt} nlohmann_json::nlohmann_json)

# It only lays out results, and -Og compiles faster than -O0.
stockproof_part(core LEVEL -Og SOURCES
  src/bundled.cpp
  src/command.cpp
  src/command_table.cpp
  src/experiment_json.cpp
  src/fit_output.cpp
  src/json_output.cpp
  src/output_file.cpp
  src/report/axis.cpp
  src/report/fit_charts.cpp
  src/report/item_charts.cpp
  src/report/metric_charts.cpp
  src/report/optimum_charts.cpp
  src/report/page.cpp
  src/report/path_charts.cpp
  src/report/period_charts.cpp
  src/report/service_chart.cpp
  src/report/stress_charts.cpp
  src/report/svg.cpp
  src/report/sweep_charts.cpp
  src/order_text.cpp
  src/period_text.cpp
  src/plan_answer.cpp
  src/plan_tables.cpp
  src/plan_text.cpp
  src/policy_text.cpp
  src/schema.cpp
  src/sheet.cpp
  src/stress_text.cpp
  src/sweep_text.cpp
  src/table.cpp
  src/text_output.cpp)

include(${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
set(examples ${PROJECT_SOURCE_DIR}/examples)
file(GLOB_RECURSE example_files RELATIVE ${examples} CONFIGURE_DEPENDS ${examples}/*.json ${examples}/*.csv)
list(FILTER example_files EXCLUDE REGEX "^cpp/")
stockproof_embed(${CMAKE_CURRENT_BINARY_DIR}/examples.inc ${examples} ${example_files})
stockproof_embed(${CMAKE_CURRENT_BINARY_DIR}/schema.inc ${CMAKE_CURRENT_SOURCE_DIR} schema_base.json)
stockproof_embed(${CMAKE_CURRENT_BINARY_DIR}/item_charts.inc ${CMAKE_CURRENT_SOURCE_DIR} item_charts.html)
target_include_directories(stockproof_frontend_core PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
