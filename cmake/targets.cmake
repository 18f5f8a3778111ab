function(stockproof_compile_options target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  # No fused multiply-add, so that a seed gives the same figures on every processor.
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wnon-virtual-dtor
    -Wno-missing-field-initializers -ffp-contract=off
    # GCC 12 sees an overlap in plain string concatenation (its bug 105329).
    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
endfunction()

# A layer sees the headers of the layers it links and no others, so a wrong dependency fails the
# build.
function(stockproof_layer name)
  cmake_parse_arguments(LAYER "" "" "SOURCES;PUBLIC;PRIVATE" ${ARGN})
  set(target stockproof_${name})
  add_library(${target} STATIC ${LAYER_SOURCES})
  add_library(stockproof::${name} ALIAS ${target})
  target_include_directories(${target} PUBLIC include PRIVATE src)
  target_link_libraries(${target} PUBLIC ${LAYER_PUBLIC} PRIVATE ${LAYER_PRIVATE})
  stockproof_compile_options(${target})
endfunction()
