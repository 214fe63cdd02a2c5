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
  gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 300)
endfunction()

# Builds FOLDER/NAME.so and NAME.hooked.so as a user's are built, so they see the public headers and
# nothing else of the harness. The target plugin_NAME stands for both. Those in the program's own
# folder of structures are installed.
function(hindsight_plugin name folder)
  set(target plugin_${name})
  hindsight_add_plugin(${target} ${ARGN})
  target_compile_options(${target} PRIVATE -O2 -UNDEBUG)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY ${folder})
  hindsight_warnings(${target})
  if(folder STREQUAL "${HINDSIGHT_SUPPORT_DIR}/structures")
    set_property(GLOBAL APPEND PROPERTY HINDSIGHT_BUILT_IN_PLUGINS ${target})
  endif()
endfunction()

# The program finds its files relative to itself, so no configuration may have folders or names of its own.
function(hindsight_pin_outputs)
  get_property(built_ins GLOBAL PROPERTY HINDSIGHT_BUILT_IN_PLUGINS)
  foreach(target hindsight hindsight-assembler hindsight-worker hindsight-hooked-worker ${built_ins})
    foreach(config IN LISTS CMAKE_BUILD_TYPE CMAKE_CONFIGURATION_TYPES)
      string(TOUPPER ${config} config)
      set_property(TARGET ${target} PROPERTY ${config}_POSTFIX)
      foreach(property RUNTIME_OUTPUT_DIRECTORY LIBRARY_OUTPUT_DIRECTORY)
        get_property(folder TARGET ${target} PROPERTY ${property})
        set_property(TARGET ${target} PROPERTY ${property}_${config} ${folder})
      endforeach()
    endforeach()
  endforeach()
endfunction()

function(hindsight_benchmark target)
  add_executable(${target} ${ARGN})
  target_link_libraries(${target} PRIVATE benchmark::benchmark_main)
  set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/benchmarks)
  hindsight_warnings(${target})
endfunction()
