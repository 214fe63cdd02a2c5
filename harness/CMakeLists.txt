# The public headers: all that a plug-in may use.
add_library(hindsight_adapter INTERFACE)
target_include_directories(hindsight_adapter INTERFACE include)

# The program finds its headers, workers and structures relative to itself.
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/include ${PROJECT_BINARY_DIR}/include SYMBOLIC)

# What both the program and its workers use.
hindsight_library(hindsight_common
  common/protocol/board.cpp
  common/protocol/events.cpp
  common/protocol/job.cpp
  common/protocol/stacks.cpp
  common/protocol/transcript.cpp
  common/system/cores.cpp
  common/system/descriptor.cpp
  common/system/files.cpp
  common/system/instance_folder.cpp
  common/system/janitor.cpp)
target_link_libraries(hindsight_common PUBLIC hindsight_workloads hindsight_adapter Threads::Threads)

# What both workers use.
hindsight_library(hindsight_executors
  worker/base/endings.cpp
  worker/base/loaded_libraries.cpp
  worker/executors/native_executor.cpp
  worker/executors/stamps.cpp
  worker/executors/start_gate.cpp
  worker/executors/subject.cpp
  worker/executors/team.cpp
  worker/base/waiting.cpp
  worker/program/channel.cpp
  worker/program/foreground.cpp
  worker/program/loader.cpp
  worker/program/rounds.cpp
  worker/program/serve.cpp)
target_link_libraries(hindsight_executors PUBLIC hindsight_common PRIVATE Boost::headers ${CMAKE_DL_LIBS})

hindsight_library(hindsight_strategies controlled/strategies/exhaustive.cpp controlled/strategies/pct.cpp controlled/strategies/search.cpp)
target_link_libraries(hindsight_strategies PUBLIC hindsight_common)

function(hindsight_worker target)
  # Not in the library, whose symbols the hooked worker hides.
  add_executable(${target} worker/program/replaced_new.cpp ${ARGN})
  target_link_libraries(${target} PRIVATE hindsight_executors)
  set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${HINDSIGHT_SUPPORT_DIR})
  hindsight_warnings(${target})
endfunction()

hindsight_worker(hindsight-worker worker/program/plain_main.cpp)

hindsight_worker(hindsight-hooked-worker
  controlled/detectors/freed_memory.cpp
  controlled/memory_model/happens_before.cpp
  controlled/detectors/race_detector.cpp
  controlled/detectors/reporter.cpp
  controlled/detectors/suppressions.cpp
  controlled/memory_model/unseen_code.cpp
  controlled/memory_model/x86_instructions.cpp
  controlled/program/controlled_executor.cpp
  controlled/hooks/accesses.cpp
  controlled/hooks/affinity.cpp
  controlled/hooks/annotations.cpp
  controlled/hooks/atomics.cpp
  controlled/hooks/c11_threads.cpp
  controlled/hooks/cxx_library.cpp
  controlled/hooks/futex.cpp
  controlled/hooks/identity.cpp
  controlled/hooks/interpose.cpp
  controlled/hooks/jitter.cpp
  controlled/hooks/loading.cpp
  controlled/hooks/lock_lifetimes.cpp
  controlled/hooks/locks.cpp
  controlled/hooks/mappings.cpp
  controlled/hooks/memory.cpp
  controlled/hooks/own_threads.cpp
  controlled/hooks/programs.cpp
  controlled/hooks/signal_masks.cpp
  controlled/hooks/strings.cpp
  controlled/hooks/system_calls.cpp
  controlled/hooks/time.cpp
  controlled/hooks/waits.cpp
  controlled/hooks/wide_atomics.cpp
  controlled/process/address_space.cpp
  controlled/scheduler/fiber_switch.cpp
  controlled/process/heap.cpp
  controlled/scheduler/hosts.cpp
  controlled/process/large_stacks.cpp
  controlled/process/libraries.cpp
  controlled/scheduler/livelock.cpp
  controlled/scheduler/processors.cpp
  controlled/process/protections.cpp
  controlled/runtime/runtime.cpp
  controlled/scheduler/dispatcher.cpp
  controlled/runtime/signals.cpp
  controlled/process/snapshot.cpp
  controlled/process/stack_reader.cpp
  controlled/scheduler/standstill.cpp
  controlled/scheduler/suspension.cpp
  controlled/scheduler/thread_switch.cpp
  controlled/scheduler/threads.cpp
  controlled/process/toolchain_files.cpp
  controlled/program/hooked_main.cpp)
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
  supervisor/cli/arguments.cpp
  supervisor/cli/campaign_command.cpp
  supervisor/cli/campaign_file.cpp
  supervisor/cli/campaign_run.cpp
  supervisor/cli/check_command.cpp
  supervisor/cli/check_file.cpp
  supervisor/cli/command.cpp
  supervisor/cli/list_command.cpp
  supervisor/cli/quantities.cpp
  supervisor/cli/reading.cpp
  supervisor/cli/replay_command.cpp
  supervisor/cli/report_campaign.cpp
  supervisor/cli/report_command.cpp
  supervisor/cli/run_command.cpp
  supervisor/cli/run_options.cpp
  supervisor/cli/running.cpp
  supervisor/findings/evidence.cpp
  supervisor/findings/explanation.cpp
  supervisor/findings/failure.cpp
  supervisor/findings/json_fields.cpp
  supervisor/explain/missing_order.cpp
  supervisor/explain/narration.cpp
  supervisor/explain/object_names.cpp
  supervisor/findings/missing_lines.cpp
  supervisor/findings/round_file.cpp
  supervisor/findings/scenario_json.cpp
  supervisor/findings/schedule_json.cpp
  supervisor/explain/source_files.cpp
  supervisor/findings/trace.cpp
  supervisor/plugins/build_cache.cpp
  supervisor/plugins/catalog.cpp
  supervisor/plugins/compile_errors.cpp
  supervisor/plugins/compiler.cpp
  supervisor/plugins/instrumentation.cpp
  supervisor/plugins/targets.cpp
  supervisor/plugins/trust.cpp
  supervisor/campaigns/campaign_report.cpp
  supervisor/reports/check_report.cpp
  supervisor/reports/failure_report.cpp
  supervisor/reports/history_report.cpp
  supervisor/campaigns/junit.cpp
  supervisor/reports/markup.cpp
  supervisor/reports/run_report.cpp
  supervisor/reports/thread_timeline.cpp
  supervisor/runs/assessment.cpp
  supervisor/runs/auto_scheduler.cpp
  supervisor/runs/byproducts.cpp
  supervisor/stages/debug.cpp
  supervisor/runs/investigation.cpp
  supervisor/runs/progress.cpp
  supervisor/runs/replay.cpp
  supervisor/stages/result.cpp
  supervisor/runs/result_json.cpp
  supervisor/runs/run.cpp
  supervisor/runs/session.cpp
  supervisor/shrinking/simplify_schedule.cpp
  supervisor/stages/stage.cpp
  supervisor/stages/thread_turnover.cpp
  supervisor/shrinking/confirmation.cpp
  supervisor/shrinking/shrinker.cpp
  supervisor/workers/diagnosis.cpp
  supervisor/workers/sanitizers.cpp
  supervisor/workers/watchdog.cpp
  supervisor/workers/worker.cpp
  supervisor/system/digest.cpp
  supervisor/system/elf_file.cpp
  supervisor/system/forked.cpp
  supervisor/system/interrupts.cpp
  supervisor/system/locations.cpp
  supervisor/system/memory_cap.cpp
  supervisor/system/process.cpp
  supervisor/system/shared_libraries.cpp
  supervisor/terminal/layout.cpp
  supervisor/terminal/terminal.cpp)
target_link_libraries(hindsight_harness
  PUBLIC hindsight_common
  PRIVATE hindsight_checkers_parallel Boost::program_options xxHash::xxhash)
target_compile_definitions(hindsight_harness PUBLIC HINDSIGHT_VERSION="${PROJECT_VERSION}")

add_subdirectory(supervisor/reports/page)

add_executable(hindsight supervisor/cli/main.cpp)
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
    common/protocol/transcript_test.cpp
    supervisor/cli/check_test.cpp
    supervisor/cli/quantities_test.cpp
    supervisor/cli/replay_test.cpp
    supervisor/cli/run_test.cpp
    supervisor/cli/terminal_test.cpp
    supervisor/explain/narration_test.cpp
    supervisor/findings/samples_test.cpp
    supervisor/plugins/build_cache_test.cpp
    supervisor/plugins/instrumentation_test.cpp
    supervisor/plugins/mistakes_test.cpp
    supervisor/plugins/plugins_test.cpp
    supervisor/runs/assessment_test.cpp
    supervisor/stages/budget_clock_test.cpp
    supervisor/runs/exact_replay_test.cpp
    supervisor/runs/random_addresses_test.cpp
    supervisor/stages/result_test.cpp
    controlled/program/environment_test.cpp
    controlled/program/controlled_rounds_test.cpp
    controlled/process/toolchain_files.cpp
    controlled/process/toolchain_files_test.cpp
    supervisor/shrinking/shrinker_test.cpp
    supervisor/shrinking/shrunk_reports_test.cpp
    controlled/strategies/pct_test.cpp
    supervisor/workers/watchdog_test.cpp
    common/system/files_test.cpp
    common/system/instance_folder_test.cpp)
  target_link_libraries(harness_test PRIVATE hindsight_sandbox hindsight_strategies hindsight_checkers_testing)
  target_compile_definitions(harness_test PRIVATE HINDSIGHT_TBB_EXAMPLE="$<TARGET_FILE:plugin_tbb_hash_map>")
  add_dependencies(harness_test hindsight plugin_tbb_hash_map)
  foreach(name demanding explained faulty own_new patient primitives release_store_set scheduled sound)
    hindsight_plugin(${name} ${CMAKE_CURRENT_BINARY_DIR}/testing testing/${name}.cpp)
    add_dependencies(harness_test plugin_${name})
  endforeach()
  target_link_libraries(plugin_primitives PRIVATE atomic)
endif()

add_subdirectory(supervisor/campaigns)
if(HINDSIGHT_BUILD_TESTS)
  add_subdirectory(controlled/detectors)
endif()

if(HINDSIGHT_BUILD_BENCHMARKS)
  hindsight_benchmark(recording_benchmark worker/executors/recording_benchmark.cpp)
  target_link_libraries(recording_benchmark PRIVATE hindsight_executors)
  hindsight_benchmark(unrecorded_benchmark worker/executors/unrecorded_benchmark.cpp)
  target_link_libraries(unrecorded_benchmark PRIVATE hindsight_executors ${CMAKE_DL_LIBS})
  hindsight_plugin(harris_list ${PROJECT_BINARY_DIR}/benchmarks controlled/benchmark/harris_plugin.cpp)
  add_executable(relacy_benchmark controlled/benchmark/relacy_benchmark.cpp)
  # Relacy is older than C++20 and sized delete, and its fibers longjmp between stacks.
  set_target_properties(relacy_benchmark PROPERTIES
    CXX_STANDARD 17 CXX_EXTENSIONS ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/benchmarks)
  target_compile_options(relacy_benchmark PRIVATE -U_FORTIFY_SOURCE -fno-sized-deallocation)
  hindsight_warnings(relacy_benchmark)
endif()
