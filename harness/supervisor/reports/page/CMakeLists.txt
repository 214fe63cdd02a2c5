set(web ${CMAKE_CURRENT_SOURCE_DIR}/web)
set(scripts dom.js data.js layout.js bars.js timeline.js controls.js evidence.js explanation.js main.js)
list(JOIN scripts "," script_names)
list(TRANSFORM scripts PREPEND ${web}/)
add_custom_command(OUTPUT shell.cpp
  COMMAND ${CMAKE_COMMAND} -DWEB=${web} -DSCRIPTS=${script_names} -DOUTPUT=shell.cpp
    -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
  DEPENDS embed.cmake ${web}/page.html ${web}/page.css ${web}/campaign.html ${web}/campaign.css ${scripts}
  VERBATIM)
# The linter reads sources that have not been built.
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/shell.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON)

# A generated source must belong to a target of the folder that generates it.
hindsight_library(hindsight_page_shell ${CMAKE_CURRENT_BINARY_DIR}/shell.cpp)
target_sources(hindsight_supervisor PRIVATE explanation_json.cpp operations_json.cpp page.cpp region.cpp)
target_link_libraries(hindsight_supervisor PRIVATE hindsight_page_shell)

if(HINDSIGHT_BUILD_TESTS)
  hindsight_test(page_test region_test.cpp)
  target_link_libraries(page_test PRIVATE hindsight_supervisor)

  find_program(NODE NAMES node nodejs REQUIRED)
  foreach(name campaign command failure page)
    add_test(NAME Report.${name} COMMAND ${NODE} ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.mjs)
    set_tests_properties(Report.${name} PROPERTIES
      ENVIRONMENT HINDSIGHT_PROGRAM=$<TARGET_FILE:hindsight> TIMEOUT 300)
  endforeach()
endif()
