# The public headers: all that a plug-in may use.
add_library(hindsight_adapter INTERFACE)
target_include_directories(hindsight_adapter INTERFACE include)

# The program finds its headers, workers and structures relative to itself.
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/include ${PROJECT_BINARY_DIR}/include SYMBOLIC)

# What both the program and its workers use.
hindsight_library(hindsight_common
  board/board.cpp
  board/job.cpp
  board/transcript.cpp
  system/cores.cpp
  system/descriptor.cpp
  system/files.cpp)
target_link_libraries(hindsight_common PUBLIC hindsight_workloads hindsight_adapter Threads::Threads)

hindsight_library(hindsight_executors
  executors/endings.cpp
  executors/native_executor.cpp
  executors/stamps.cpp
  executors/start_gate.cpp
  executors/subject.cpp
  executors/team.cpp
  executors/waiting.cpp)
target_link_libraries(hindsight_executors PUBLIC hindsight_common PRIVATE Boost::headers)

add_executable(hindsight-worker worker/channel.cpp worker/loader.cpp worker/main.cpp worker/rounds.cpp)
target_link_libraries(hindsight-worker PRIVATE hindsight_executors Boost::headers ${CMAKE_DL_LIBS})
set_target_properties(hindsight-worker PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${HINDSIGHT_SUPPORT_DIR})
hindsight_warnings(hindsight-worker)

hindsight_library(hindsight_harness
  cli/arguments.cpp
  cli/check_command.cpp
  cli/list_command.cpp
  cli/quantities.cpp
  cli/reading.cpp
  cli/replay_command.cpp
  cli/run_command.cpp
  cli/running.cpp
  failures/failure.cpp
  failures/json_fields.cpp
  failures/round_file.cpp
  failures/scenario_json.cpp
  plugins/build_cache.cpp
  plugins/catalog.cpp
  plugins/compiler.cpp
  plugins/targets.cpp
  plugins/trust.cpp
  reports/check_report.cpp
  reports/history_report.cpp
  reports/layout.cpp
  reports/progress.cpp
  reports/run_report.cpp
  reports/terminal.cpp
  runs/replay.cpp
  runs/result.cpp
  runs/run.cpp
  runs/session.cpp
  supervision/diagnosis.cpp
  supervision/sanitizers.cpp
  supervision/watchdog.cpp
  supervision/worker.cpp
  system/digest.cpp
  system/interrupts.cpp
  system/locations.cpp
  system/process.cpp)
target_link_libraries(hindsight_harness
  PUBLIC hindsight_common
  PRIVATE hindsight_checkers_parallel Boost::program_options xxHash::xxhash)
target_compile_definitions(hindsight_harness PUBLIC HINDSIGHT_VERSION="${PROJECT_VERSION}")

add_executable(hindsight cli/main.cpp)
target_link_libraries(hindsight PRIVATE hindsight_harness)
set_target_properties(hindsight PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
hindsight_warnings(hindsight)
add_dependencies(hindsight hindsight-worker)

if(HINDSIGHT_BUILD_TESTS)
  hindsight_library(hindsight_sandbox testing/sandbox.cpp)
  target_link_libraries(hindsight_sandbox PUBLIC hindsight_harness)
  target_compile_definitions(hindsight_sandbox PUBLIC
    HINDSIGHT_PROGRAM="${PROJECT_BINARY_DIR}/hindsight"
    HINDSIGHT_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
    HINDSIGHT_TEST_PLUGINS="${CMAKE_CURRENT_BINARY_DIR}/testing")

  hindsight_test(harness_test
    board/transcript_test.cpp
    cli/check_test.cpp
    cli/quantities_test.cpp
    cli/replay_test.cpp
    cli/run_test.cpp
    cli/terminal_test.cpp
    plugins/plugins_test.cpp
    runs/result_test.cpp
    supervision/watchdog_test.cpp
    system/files_test.cpp)
  target_link_libraries(harness_test PRIVATE hindsight_sandbox hindsight_checkers_testing)
  add_dependencies(harness_test hindsight)
  foreach(name faulty sound release_store_set)
    hindsight_plugin(${name} ${CMAKE_CURRENT_BINARY_DIR}/testing testing/${name}.cpp)
    add_dependencies(harness_test plugin_${name})
  endforeach()
endif()

if(HINDSIGHT_BUILD_BENCHMARKS)
  hindsight_benchmark(recording_benchmark executors/recording_benchmark.cpp)
  target_link_libraries(recording_benchmark PRIVATE hindsight_executors)
endif()
