find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

# One program for each layer, from the folder that mirrors it. Its files are compiled together, as
# each would otherwise spend most of its time on GoogleTest's headers.
function(stockproof_tests folder)
  string(REPLACE "/" "_" target "test_${folder}")
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${target} ${sources})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(${target} PRIVATE support ${PROJECT_SOURCE_DIR}/${folder}/src)
  target_link_libraries(${target} PRIVATE ${ARGN} fmt::fmt GTest::gmock_main)
  target_compile_definitions(${target} PRIVATE STOCKPROOF_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  stockproof_compile_options(${target})
  target_compile_options(${target} PRIVATE $<IF:$<CONFIG:Debug>,-O0,-O1>)
  gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES)
endfunction()

stockproof_tests(engine stockproof::engine)
stockproof_tests(models/scenario stockproof::scenario)
stockproof_tests(models/simulation stockproof::simulation)
stockproof_tests(analytic stockproof::analytic)
stockproof_tests(validation stockproof::validation)
stockproof_tests(cli nlohmann_json::nlohmann_json)

add_dependencies(test_cli stockproof_cli)
target_compile_definitions(test_cli PRIVATE STOCKPROOF_PROGRAM="$<TARGET_FILE:stockproof_cli>")
