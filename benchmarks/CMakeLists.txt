find_package(benchmark CONFIG REQUIRED)

add_executable(stockproof_benchmarks queue.cpp simulation.cpp solvers.cpp textbook.cpp)
target_link_libraries(stockproof_benchmarks PRIVATE stockproof::validation fmt::fmt benchmark::benchmark_main)
target_include_directories(stockproof_benchmarks PRIVATE ${PROJECT_SOURCE_DIR}/tests/support)

add_executable(stockproof_coverage coverage.cpp)
target_link_libraries(stockproof_coverage PRIVATE stockproof::validation fmt::fmt)

add_executable(stockproof_echelon_study echelon_study.cpp)
target_link_libraries(stockproof_echelon_study PRIVATE stockproof::validation fmt::fmt)

foreach(target stockproof_benchmarks stockproof_coverage stockproof_echelon_study)
  target_compile_definitions(${target} PRIVATE STOCKPROOF_EXAMPLES="${PROJECT_SOURCE_DIR}/examples")
  stockproof_compile_options(${target})
endforeach()
