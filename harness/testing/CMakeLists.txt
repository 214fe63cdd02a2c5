# What the tests that run the real program share. Linking the sandbox builds it, and these plug-ins.
hindsight_library(hindsight_sandbox sandbox.cpp)
target_link_libraries(hindsight_sandbox PUBLIC hindsight_supervisor)
target_compile_definitions(hindsight_sandbox PUBLIC
  HINDSIGHT_PROGRAM="${PROJECT_BINARY_DIR}/hindsight"
  HINDSIGHT_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  HINDSIGHT_TEST_PLUGINS="${CMAKE_CURRENT_BINARY_DIR}")
add_dependencies(hindsight_sandbox hindsight)

foreach(name barriers contracts covered deep demanding detectable explained faulty journal limited litmus
    machine_cases named objects overreaching own_new patient primitives release_store_set scheduled
    sound stale_calls system_use unannounced weak_cases weak_litmus with_assembly)
  hindsight_plugin(${name} ${CMAKE_CURRENT_BINARY_DIR} ${name}.cpp)
  add_dependencies(hindsight_sandbox plugin_${name})
endforeach()
target_link_libraries(plugin_overreaching PRIVATE atomic)
target_link_libraries(plugin_primitives PRIVATE atomic)

add_library(unhooked SHARED unhooked.cpp)
hindsight_warnings(unhooked)
# By its file, since a plug-in gets an instrumented copy of each target that it links.
foreach(target plugin_litmus plugin_weak_cases)
  add_dependencies(${target} unhooked)
  add_dependencies(${target}_hooked unhooked)
  target_link_libraries(${target} PRIVATE $<TARGET_FILE:unhooked> atomic)
endforeach()
