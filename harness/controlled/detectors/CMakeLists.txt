# The detectors' tests. The detectors themselves are part of the hooked worker.
hindsight_test(detectors_test detectors_test.cpp hidden_accesses_test.cpp litmus_test.cpp
  ../memory_model/happens_before.cpp ../memory_model/happens_before_test.cpp ../memory_model/x86_instructions.cpp ../memory_model/x86_instructions_test.cpp)
target_link_libraries(detectors_test PRIVATE hindsight_sandbox ${CMAKE_DL_LIBS})
add_dependencies(detectors_test hindsight)

foreach(name detectable litmus stale_calls with_assembly)
  hindsight_plugin(${name} ${CMAKE_CURRENT_BINARY_DIR}/../../testing ../../testing/${name}.cpp)
  add_dependencies(detectors_test plugin_${name})
endforeach()

add_library(unhooked SHARED ../../testing/unhooked.cpp)
hindsight_warnings(unhooked)
# By its file, since a plug-in gets an instrumented copy of each target that it links.
foreach(target plugin_litmus plugin_litmus_hooked)
  add_dependencies(${target} unhooked)
endforeach()
target_link_libraries(plugin_litmus PRIVATE $<TARGET_FILE:unhooked> atomic)
