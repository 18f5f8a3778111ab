# Each NAME.cpp here defines NAME_policy(), and so joins the table of policies. The files are part of
# the scenario library, whose readers need the table, but only the simulator is given order_rule.hpp.
file(GLOB policy_files CONFIGURE_DEPENDS *.cpp)
foreach(file ${policy_files})
  cmake_path(GET file STEM policy)
  string(APPEND policy_declarations "PolicyForm ${policy}_policy();\n")
  string(APPEND policy_calls "${policy}_policy(), ")
endforeach()
configure_file(table.cpp.in table.cpp @ONLY)

stockproof_part(policies LEVEL -O2 SOURCES
  ${policy_files}
  ${CMAKE_CURRENT_BINARY_DIR}/table.cpp
  projection/demand_tables.cpp
  projection/lattice.cpp
  projection/projection.cpp
  projection/units_gone.cpp)
target_include_directories(stockproof_scenario_policies PRIVATE . ../scenario/src ../scenario/include)
