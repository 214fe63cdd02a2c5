hindsight_library(hindsight_supervisor
  system/digest.cpp
  system/elf_file.cpp
  system/forked.cpp
  system/interrupts.cpp
  system/locations.cpp
  system/memory_cap.cpp
  system/process.cpp
  system/shared_libraries.cpp
  terminal/layout.cpp
  terminal/terminal.cpp
  findings/evidence.cpp
  findings/explanation.cpp
  findings/json_fields.cpp
  findings/missing_lines.cpp
  findings/round_file.cpp
  findings/scenario_json.cpp
  findings/schedule_json.cpp
  findings/shrunk_twin.cpp
  findings/trace.cpp
  explain/algorithm_lines.cpp
  explain/cause.cpp
  explain/data_types.cpp
  explain/field_paths.cpp
  explain/frame_variables.cpp
  explain/interleaving.cpp
  explain/missing_order.cpp
  explain/narration.cpp
  explain/object_map.cpp
  explain/object_names.cpp
  explain/pauses.cpp
  explain/relevance.cpp
  explain/source_files.cpp
  workers/assertions.cpp
  workers/diagnosis.cpp
  workers/sanitizers.cpp
  workers/watchdog.cpp
  workers/worker.cpp
  plugins/build_cache.cpp
  plugins/catalog.cpp
  plugins/compile_errors.cpp
  plugins/compiler.cpp
  plugins/instrumentation.cpp
  plugins/targets.cpp
  plugins/trust.cpp
  coverage/coverage.cpp
  coverage/coverage_json.cpp
  coverage/coverage_text.cpp
  coverage/hook_calls.cpp
  coverage/meter.cpp
  coverage/source_lines.cpp
  coverage/tracefile.cpp
  stages/debug.cpp
  stages/result.cpp
  stages/stage.cpp
  stages/thread_turnover.cpp
  shrinking/confirmation.cpp
  shrinking/shrinker.cpp
  shrinking/simplify_schedule.cpp
  runs/assessment.cpp
  runs/auto_scheduler.cpp
  runs/byproducts.cpp
  runs/depth_limits.cpp
  runs/investigation.cpp
  runs/progress.cpp
  runs/replay.cpp
  runs/result_json.cpp
  runs/run.cpp
  runs/session.cpp
  reports/background.cpp
  reports/check_report.cpp
  reports/failure_report.cpp
  reports/history_report.cpp
  reports/markup.cpp
  reports/round_timeline.cpp
  reports/run_report.cpp
  reports/thread_timeline.cpp
  reports/trace_report.cpp
  cli/arguments.cpp
  cli/campaign_command.cpp
  cli/campaign_file.cpp
  cli/campaign_run.cpp
  cli/check_command.cpp
  cli/check_file.cpp
  cli/command.cpp
  cli/list_command.cpp
  cli/quantities.cpp
  cli/reading.cpp
  cli/replay_command.cpp
  cli/report_campaign.cpp
  cli/report_command.cpp
  cli/run_command.cpp
  cli/run_options.cpp
  cli/running.cpp)
target_link_libraries(hindsight_supervisor
  PUBLIC hindsight_common hindsight_debug
  PRIVATE hindsight_checkers_parallel Boost::program_options xxHash::xxhash)
target_compile_definitions(hindsight_supervisor PUBLIC HINDSIGHT_VERSION="${PROJECT_VERSION}")

add_subdirectory(reports/page)
add_subdirectory(campaigns)

add_executable(hindsight cli/main.cpp)
target_link_libraries(hindsight PRIVATE hindsight_supervisor)
set_target_properties(hindsight PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
hindsight_warnings(hindsight)
add_dependencies(hindsight hindsight-worker hindsight-hooked-worker)

if(HINDSIGHT_BUILD_TESTS)
  hindsight_test(supervisor_test
    findings/samples_test.cpp
    explain/narration_test.cpp
    workers/assertions_test.cpp
    workers/watchdog_test.cpp
    plugins/build_cache_test.cpp
    plugins/instrumentation_test.cpp
    plugins/mistakes_test.cpp
    plugins/plugins_test.cpp
    coverage/coverage_test.cpp
    stages/budget_clock_test.cpp
    stages/result_test.cpp
    shrinking/shrinker_test.cpp
    shrinking/shrunk_reports_test.cpp
    runs/assessment_test.cpp
    runs/exact_replay_test.cpp
    runs/random_addresses_test.cpp
    reports/round_timeline_test.cpp
    cli/check_test.cpp
    cli/quantities_test.cpp
    cli/replay_test.cpp
    cli/run_test.cpp
    cli/terminal_test.cpp)
  target_link_libraries(supervisor_test PRIVATE hindsight_sandbox hindsight_checkers_testing)
  target_compile_definitions(supervisor_test PRIVATE HINDSIGHT_TBB_EXAMPLE="$<TARGET_FILE:plugin_tbb_hash_map>")
  add_dependencies(supervisor_test plugin_tbb_hash_map)
endif()
