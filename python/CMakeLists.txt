execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)  # asking for a version would rule out later major ones
if(nanobind_VERSION VERSION_LESS 2.5)
  message(FATAL_ERROR "The Python package needs nanobind 2.5 or later, and found ${nanobind_VERSION}.")
endif()

nanobind_add_module(_core NB_SUPPRESS_WARNINGS src/batch_callbacks.cpp src/callbacks.cpp src/module.cpp src/runs.cpp)
target_link_libraries(_core PRIVATE stockproof::frontend Threads::Threads)
stockproof_compile_options(_core)
stockproof_compile_as_one(_core)
set_target_properties(nanobind-static PROPERTIES UNITY_BUILD OFF)  # 2.5 does not compile as one

if(SKBUILD)
  install(TARGETS _core DESTINATION stockproof)
  install(TARGETS stockproof_cli DESTINATION ${SKBUILD_SCRIPTS_DIR})
else()
  # The build folder's python/ then works as a PYTHONPATH.
  set(package ${CMAKE_CURRENT_BINARY_DIR}/stockproof)
  set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
  file(MAKE_DIRECTORY ${package})
  file(GLOB files RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/stockproof CONFIGURE_DEPENDS stockproof/*.py*)
  foreach(file ${files})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/stockproof/${file} ${package}/${file} SYMBOLIC)
  endforeach()
endif()
