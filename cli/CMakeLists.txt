add_executable(stockproof_cli
  src/arguments.cpp
  src/commands.cpp
  src/json_output.cpp
  src/main.cpp
  src/output_file.cpp
  src/table.cpp
  src/terminal.cpp
  src/text_output.cpp
  src/trace_file.cpp)
target_link_libraries(stockproof_cli PRIVATE
  stockproof::validation CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json)
target_compile_definitions(stockproof_cli PRIVATE STOCKPROOF_VERSION="${PROJECT_VERSION}")
set_target_properties(stockproof_cli PROPERTIES
  OUTPUT_NAME stockproof RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
stockproof_compile_options(stockproof_cli)
