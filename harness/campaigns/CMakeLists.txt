# Campaigns: a matrix of runs, and its results. Also their parts of the command line and the reports.
target_sources(hindsight_harness PRIVATE
  campaign.cpp
  campaign_fields.cpp
  commented_json.cpp
  job_result.cpp
  merging.cpp
  planner.cpp
  results_folder.cpp
  runner.cpp
  running_job.cpp
  selection.cpp
  standings.cpp
  stored_json.cpp
  subjects.cpp
  ../cli/campaign_command.cpp
  ../cli/campaign_file.cpp
  ../cli/report_campaign.cpp
  ../cli/run_options.cpp
  ../cli/sitting.cpp
  ../cli/study.cpp
  ../reports/campaign_report.cpp
  ../reports/junit.cpp
  ../reports/markup.cpp
  ../system/forked.cpp)

# The program finds the ready campaigns by name in its support folder.
foreach(name mutants nightly smoke)
  configure_file(${PROJECT_SOURCE_DIR}/campaigns/${name}.json
    ${HINDSIGHT_SUPPORT_DIR}/campaigns/${name}.json COPYONLY)
endforeach()

if(HINDSIGHT_BUILD_TESTS)
  add_library(full_disk MODULE testing/full_disk.cpp)
  target_link_libraries(full_disk PRIVATE ${CMAKE_DL_LIBS})
  hindsight_warnings(full_disk)
endif()
