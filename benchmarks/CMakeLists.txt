add_executable(stockproof_benchmarks catalogue.cpp periodic.cpp queue.cpp simulation.cpp solvers.cpp textbook.cpp variates.cpp)
target_link_libraries(stockproof_benchmarks PRIVATE stockproof::experiments ${stockproof_fmt} benchmark::benchmark_main)
target_include_directories(stockproof_benchmarks PRIVATE ${PROJECT_SOURCE_DIR}/experiments/src)

add_executable(stockproof_coverage coverage.cpp)
target_link_libraries(stockproof_coverage PRIVATE stockproof::validation ${stockproof_fmt})

add_executable(stockproof_echelon_study echelon_study.cpp)
target_link_libraries(stockproof_echelon_study PRIVATE stockproof::validation ${stockproof_fmt})

add_executable(stockproof_cross_check cross_check.cpp)
target_link_libraries(stockproof_cross_check PRIVATE stockproof::validation ${stockproof_fmt})

foreach(target stockproof_cross_check stockproof_benchmarks stockproof_coverage stockproof_echelon_study)
  target_compile_definitions(${target} PRIVATE STOCKPROOF_EXAMPLES="${PROJECT_SOURCE_DIR}/examples")
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/tests/support)
  stockproof_compile_options(${target})
  stockproof_compile_as_one(${target})
endforeach()
