include(GoogleTest)

# One program for each layer, from the folder that mirrors it.
function(stockproof_tests folder)
  string(REPLACE "/" "_" target "test_${folder}")
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${target} ${sources})
  stockproof_compile_as_one(${target})
  target_include_directories(${target} PRIVATE support ${PROJECT_SOURCE_DIR}/${folder}/src)
  target_link_libraries(${target} PRIVATE ${ARGN} ${stockproof_fmt} GTest::gmock_main)
  target_compile_definitions(${target} PRIVATE STOCKPROOF_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  stockproof_compile_options(${target})
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
  gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
    PROPERTIES LABELS ${folder})
endfunction()

stockproof_tests(engine stockproof::engine)
stockproof_tests(models/scenario stockproof::scenario libzip::zip)
stockproof_tests(models/simulation stockproof::simulation)
stockproof_tests(analytic stockproof::analytic)
stockproof_tests(validation stockproof::validation)
stockproof_tests(experiments stockproof::experiments nlohmann_json::nlohmann_json)
stockproof_tests(cli nlohmann_json::nlohmann_json)

target_include_directories(test_models_simulation PRIVATE ${PROJECT_SOURCE_DIR}/models/policies)
target_include_directories(test_validation PRIVATE ${PROJECT_SOURCE_DIR}/analytic/src)
if(STOCKPROOF_USE_MPI AND MPIEXEC_EXECUTABLE)
  target_compile_definitions(test_cli PRIVATE STOCKPROOF_MPIRUN="${MPIEXEC_EXECUTABLE}")
endif()
add_dependencies(test_cli stockproof_cli)
target_compile_definitions(test_cli PRIVATE STOCKPROOF_PROGRAM="$<TARGET_FILE:stockproof_cli>")

add_executable(release_0_4 releases/0.4/program.cpp)
target_link_libraries(release_0_4 PRIVATE stockproof::stockproof)
target_compile_options(release_0_4 PRIVATE -Og)
add_test(NAME Release.RunsAProgramWrittenFor04 COMMAND release_0_4
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/releases/0.4)
