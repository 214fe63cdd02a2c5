# The public headers: all that a plug-in may use.
add_library(hindsight_adapter INTERFACE)
target_include_directories(hindsight_adapter INTERFACE include)

# The program finds its headers, workers and structures relative to itself.
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/include ${PROJECT_BINARY_DIR}/include SYMBOLIC)

# What both the program and its workers use.
hindsight_library(hindsight_common
  board/board.cpp
  board/events.cpp
  board/job.cpp
  board/stacks.cpp
  board/transcript.cpp
  system/cores.cpp
  system/descriptor.cpp
  system/files.cpp
  system/instance_folder.cpp
  system/janitor.cpp)
target_link_libraries(hindsight_common PUBLIC hindsight_workloads hindsight_adapter Threads::Threads)

# What both workers use.
hindsight_library(hindsight_executors
  executors/endings.cpp
  executors/loaded_libraries.cpp
  executors/native_executor.cpp
  executors/stamps.cpp
  executors/start_gate.cpp
  executors/subject.cpp
  executors/team.cpp
  executors/waiting.cpp
  worker/channel.cpp
  worker/foreground.cpp
  worker/loader.cpp
  worker/rounds.cpp
  worker/serve.cpp)
target_link_libraries(hindsight_executors PUBLIC hindsight_common PRIVATE Boost::headers ${CMAKE_DL_LIBS})

hindsight_library(hindsight_strategies strategies/exhaustive.cpp strategies/pct.cpp strategies/search.cpp)
target_link_libraries(hindsight_strategies PUBLIC hindsight_common)

function(hindsight_worker target)
  # Not in the library, whose symbols the hooked worker hides.
  add_executable(${target} worker/replaced_new.cpp ${ARGN})
  target_link_libraries(${target} PRIVATE hindsight_executors)
  set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${HINDSIGHT_SUPPORT_DIR})
  hindsight_warnings(${target})
endfunction()

hindsight_worker(hindsight-worker worker/plain_main.cpp)

hindsight_worker(hindsight-hooked-worker
  detectors/freed_memory.cpp
  detectors/ordering.cpp
  detectors/race_detector.cpp
  detectors/reporter.cpp
  detectors/suppressions.cpp
  detectors/unseen_code.cpp
  detectors/x86_instructions.cpp
  executors/controlled_executor.cpp
  hooks/accesses.cpp
  hooks/affinity.cpp
  hooks/annotations.cpp
  hooks/atomics.cpp
  hooks/c11_threads.cpp
  hooks/cxx_library.cpp
  hooks/futex.cpp
  hooks/identity.cpp
  hooks/interpose.cpp
  hooks/jitter.cpp
  hooks/loading.cpp
  hooks/lock_lifetimes.cpp
  hooks/locks.cpp
  hooks/mappings.cpp
  hooks/memory.cpp
  hooks/own_threads.cpp
  hooks/programs.cpp
  hooks/signal_masks.cpp
  hooks/strings.cpp
  hooks/system_calls.cpp
  hooks/time.cpp
  hooks/waits.cpp
  hooks/wide_atomics.cpp
  runtime/address_space.cpp
  runtime/fiber_vehicle.cpp
  runtime/heap.cpp
  runtime/hosts.cpp
  runtime/large_stacks.cpp
  runtime/libraries.cpp
  runtime/livelock.cpp
  runtime/processors.cpp
  runtime/protections.cpp
  runtime/runtime.cpp
  runtime/scheduler.cpp
  runtime/signals.cpp
  runtime/snapshot.cpp
  runtime/stack_reader.cpp
  runtime/standstill.cpp
  runtime/suspension.cpp
  runtime/thread_vehicle.cpp
  runtime/threads.cpp
  runtime/toolchain_files.cpp
  worker/hooked_main.cpp)
target_link_libraries(hindsight-hooked-worker PRIVATE
  hindsight_strategies Boost::context Libbacktrace::backtrace xxHash::xxhash)
# It exports its hooks and nothing else.
set_target_properties(hindsight-hooked-worker PROPERTIES
  ENABLE_EXPORTS ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
target_link_options(hindsight-hooked-worker PRIVATE LINKER:--exclude-libs,ALL,-z,now,--wrap=dl_iterate_phdr)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64")
  target_compile_options(hindsight-hooked-worker PRIVATE -mcx16)
endif()

# GCC links libtsan into whatever it instruments. Found first, this empty one takes its place.
file(WRITE ${HINDSIGHT_SUPPORT_DIR}/stubs/libtsan.a "!<arch>\n")

hindsight_library(hindsight_harness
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
  cli/running.cpp
  failures/evidence.cpp
  failures/explanation.cpp
  failures/failure.cpp
  failures/json_fields.cpp
  failures/missing_order.cpp
  failures/narration.cpp
  failures/object_names.cpp
  failures/missing_lines.cpp
  failures/round_file.cpp
  failures/scenario_json.cpp
  failures/schedule_json.cpp
  failures/source_files.cpp
  failures/trace.cpp
  plugins/build_cache.cpp
  plugins/catalog.cpp
  plugins/compile_errors.cpp
  plugins/compiler.cpp
  plugins/instrumentation.cpp
  plugins/targets.cpp
  plugins/trust.cpp
  reports/campaign_report.cpp
  reports/check_report.cpp
  reports/failure_report.cpp
  reports/history_report.cpp
  reports/junit.cpp
  reports/markup.cpp
  reports/run_report.cpp
  reports/thread_timeline.cpp
  runs/assessment.cpp
  runs/auto_scheduler.cpp
  runs/byproducts.cpp
  runs/debug.cpp
  runs/investigation.cpp
  runs/progress.cpp
  runs/replay.cpp
  runs/result.cpp
  runs/result_json.cpp
  runs/run.cpp
  runs/session.cpp
  runs/simplify_schedule.cpp
  runs/stage.cpp
  runs/thread_turnover.cpp
  shrinking/confirmation.cpp
  shrinking/shrinker.cpp
  supervision/diagnosis.cpp
  supervision/sanitizers.cpp
  supervision/watchdog.cpp
  supervision/worker.cpp
  system/digest.cpp
  system/elf_file.cpp
  system/forked.cpp
  system/interrupts.cpp
  system/locations.cpp
  system/memory_cap.cpp
  system/process.cpp
  system/shared_libraries.cpp
  terminal/layout.cpp
  terminal/terminal.cpp)
target_link_libraries(hindsight_harness
  PUBLIC hindsight_common
  PRIVATE hindsight_checkers_parallel Boost::program_options xxHash::xxhash)
target_compile_definitions(hindsight_harness PUBLIC HINDSIGHT_VERSION="${PROJECT_VERSION}")

add_subdirectory(reports/page)

add_executable(hindsight cli/main.cpp)
target_link_libraries(hindsight PRIVATE hindsight_harness)
set_target_properties(hindsight PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
hindsight_warnings(hindsight)
add_dependencies(hindsight hindsight-worker hindsight-hooked-worker)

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
    failures/narration_test.cpp
    failures/samples_test.cpp
    plugins/build_cache_test.cpp
    plugins/instrumentation_test.cpp
    plugins/mistakes_test.cpp
    plugins/plugins_test.cpp
    runs/assessment_test.cpp
    runs/budget_clock_test.cpp
    runs/exact_replay_test.cpp
    runs/random_addresses_test.cpp
    runs/result_test.cpp
    runtime/environment_test.cpp
    runtime/scheduler_test.cpp
    runtime/toolchain_files.cpp
    runtime/toolchain_files_test.cpp
    shrinking/shrinker_test.cpp
    shrinking/shrunk_reports_test.cpp
    strategies/pct_test.cpp
    supervision/watchdog_test.cpp
    system/files_test.cpp
    system/instance_folder_test.cpp)
  target_link_libraries(harness_test PRIVATE hindsight_sandbox hindsight_strategies hindsight_checkers_testing)
  target_compile_definitions(harness_test PRIVATE HINDSIGHT_TBB_EXAMPLE="$<TARGET_FILE:plugin_tbb_hash_map>")
  add_dependencies(harness_test hindsight plugin_tbb_hash_map)
  foreach(name demanding explained faulty own_new patient primitives release_store_set scheduled sound)
    hindsight_plugin(${name} ${CMAKE_CURRENT_BINARY_DIR}/testing testing/${name}.cpp)
    add_dependencies(harness_test plugin_${name})
  endforeach()
  target_link_libraries(plugin_primitives PRIVATE atomic)
endif()

add_subdirectory(campaigns)
if(HINDSIGHT_BUILD_TESTS)
  add_subdirectory(detectors)
endif()

if(HINDSIGHT_BUILD_BENCHMARKS)
  hindsight_benchmark(recording_benchmark executors/recording_benchmark.cpp)
  target_link_libraries(recording_benchmark PRIVATE hindsight_executors)
  hindsight_benchmark(unrecorded_benchmark executors/unrecorded_benchmark.cpp)
  target_link_libraries(unrecorded_benchmark PRIVATE hindsight_executors ${CMAKE_DL_LIBS})
  hindsight_plugin(harris_list ${PROJECT_BINARY_DIR}/benchmarks runtime/benchmark/harris_plugin.cpp)
  add_executable(relacy_benchmark runtime/benchmark/relacy_benchmark.cpp)
  # Relacy is older than C++20 and sized delete, and its fibers longjmp between stacks.
  set_target_properties(relacy_benchmark PROPERTIES
    CXX_STANDARD 17 CXX_EXTENSIONS ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/benchmarks)
  target_compile_options(relacy_benchmark PRIVATE -U_FORTIFY_SOURCE -fno-sized-deallocation)
  hindsight_warnings(relacy_benchmark)
endif()
