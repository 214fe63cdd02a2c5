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

# The compiler's flags for an instrumented build. harness/plugins/compiler.cpp has the reasons.
set(HINDSIGHT_HOOKED_FLAGS -fsanitize=thread -U__SANITIZE_THREAD__ -fno-lto -gdwarf-4
  -fno-optimize-sibling-calls -fno-plt)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  list(APPEND HINDSIGHT_HOOKED_FLAGS -Wno-tsan -fno-ipa-icf -fno-crossjumping -fno-tree-tail-merge
    --param=tsan-distinguish-volatile=1 --param=tsan-instrument-func-entry-exit=0)
else()
  list(APPEND HINDSIGHT_HOOKED_FLAGS
    "SHELL:-mllvm -tsan-distinguish-volatile" "SHELL:-mllvm -tsan-instrument-func-entry-exit=0")
endif()

# Builds FOLDER/NAME.so and NAME.hooked.so, which see the public headers and nothing else of the
# harness. The target plugin_NAME builds both, and what it links, the second links too.
function(hindsight_plugin name folder)
  set(plain plugin_${name})
  set(hooked plugin_${name}_hooked)
  foreach(target ${plain} ${hooked})
    add_library(${target} MODULE ${ARGN})
    target_compile_options(${target} PRIVATE -g -O2 -UNDEBUG)
    target_link_options(${target} PRIVATE LINKER:-Bsymbolic,-z,now)
    set_target_properties(${target} PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${folder})
    hindsight_warnings(${target})
  endforeach()
  set_target_properties(${plain} PROPERTIES OUTPUT_NAME ${name})
  target_link_libraries(${plain} PRIVATE hindsight_adapter Threads::Threads)

  set_target_properties(${hooked} PROPERTIES OUTPUT_NAME ${name}.hooked)
  target_compile_options(${hooked} PRIVATE ${HINDSIGHT_HOOKED_FLAGS})
  target_include_directories(${hooked} PRIVATE $<TARGET_PROPERTY:${plain},INCLUDE_DIRECTORIES>)
  target_compile_definitions(${hooked} PRIVATE $<TARGET_PROPERTY:${plain},COMPILE_DEFINITIONS>)
  target_link_libraries(${hooked} PRIVATE $<TARGET_PROPERTY:${plain},LINK_LIBRARIES>)
  add_dependencies(${plain} ${hooked})
endfunction()

function(hindsight_benchmark target)
  add_executable(${target} ${ARGN})
  target_link_libraries(${target} PRIVATE benchmark::benchmark_main)
  set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/benchmarks)
  hindsight_warnings(${target})
endfunction()
