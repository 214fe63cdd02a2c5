# Campaigns: a matrix of runs, and its results.
target_sources(hindsight_supervisor PRIVATE
  campaign.cpp
  campaign_fields.cpp
  campaign_junit.cpp
  campaign_page.cpp
  campaign_report.cpp
  commented_json.cpp
  job_result.cpp
  merging.cpp
  plan.cpp
  planner.cpp
  results_folder.cpp
  runner.cpp
  running_job.cpp
  selection.cpp
  stored_json.cpp
  subjects.cpp
  summary.cpp
  tested_code.cpp)

# The program finds the ready campaigns by name in its support folder.
foreach(name mutants nightly smoke)
  configure_file(${PROJECT_SOURCE_DIR}/campaigns/${name}.json
    ${HINDSIGHT_SUPPORT_DIR}/campaigns/${name}.json COPYONLY)
endforeach()

if(HINDSIGHT_BUILD_TESTS)
  add_library(full_disk MODULE testing/full_disk.cpp)
  target_link_libraries(full_disk PRIVATE ${CMAKE_DL_LIBS})
  hindsight_warnings(full_disk)

  hindsight_test(campaign_test merging_test.cpp planner_test.cpp runner_test.cpp)
  target_link_libraries(campaign_test PRIVATE hindsight_sandbox)
  target_compile_definitions(campaign_test PRIVATE HINDSIGHT_FULL_DISK="$<TARGET_FILE:full_disk>")
  # It plans some campaigns itself, so it must be near enough to find the workers.
  set_target_properties(campaign_test PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/harness)
  add_dependencies(campaign_test hindsight full_disk)
endif()
