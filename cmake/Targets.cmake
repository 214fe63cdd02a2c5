# How this project's own targets are built.

function(hindsight_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wconversion
    -Wno-missing-field-initializers $<$<BOOL:${HINDSIGHT_WERROR}>:-Werror>)
  # GCC 12 sees overlapping copies in ordinary std::string concatenation (GCC bug 105329).
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${target} PRIVATE -Wno-restrict)
  endif()
endfunction()

# Private headers are included by their path from the project's root.
function(hindsight_library target)
  add_library(${target} STATIC ${ARGN})
  target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR})
  hindsight_warnings(${target})
endfunction()

function(hindsight_test target)
  add_executable(${target} ${ARGN})
  target_link_libraries(${target} PRIVATE GTest::gmock GTest::gtest_main)
  # Test bodies are slow to optimise and gain nothing from it.
  target_compile_options(${target} PRIVATE -O0)
  hindsight_warnings(${target})
  gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300)
endfunction()

# Builds FOLDER/NAME.so, which sees the public headers and nothing else of the harness.
function(hindsight_plugin name folder)
  set(target plugin_${name})
  add_library(${target} MODULE ${ARGN})
  target_link_libraries(${target} PRIVATE hindsight_adapter Threads::Threads)
  target_compile_options(${target} PRIVATE -g -UNDEBUG)
  target_link_options(${target} PRIVATE LINKER:-Bsymbolic,-z,now)
  set_target_properties(${target} PROPERTIES
    PREFIX "" OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY ${folder})
  hindsight_warnings(${target})
endfunction()

function(hindsight_benchmark target)
  add_executable(${target} ${ARGN})
  target_link_libraries(${target} PRIVATE benchmark::benchmark_main)
  set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/benchmarks)
  hindsight_warnings(${target})
endfunction()
