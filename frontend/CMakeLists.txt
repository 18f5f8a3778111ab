stockproof_layer(frontend
  SOURCES
    src/command.cpp
    src/experiment_json.cpp
    src/json_output.cpp
    src/sheet.cpp
    src/stress_text.cpp
    src/sweep_text.cpp
    src/table.cpp
    src/text_output.cpp
  PUBLIC stockproof::experiments
  PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
