# All that a test can link: it interposes nothing.
hindsight_library(hindsight_controlled
  process/address_space.cpp
  process/heap.cpp
  process/large_stacks.cpp
  process/leftovers.cpp
  process/libraries.cpp
  process/protections.cpp
  process/saved_files.cpp
  process/saved_folder.cpp
  process/snapshot.cpp
  process/stack_reader.cpp
  process/structure_memory.cpp
  process/undo_log.cpp
  process/unwinding.cpp
  strategies/exhaustive.cpp
  strategies/pauser.cpp
  strategies/pct.cpp
  scheduler/dispatcher.cpp
  scheduler/event_log.cpp
  scheduler/fiber_switch.cpp
  scheduler/hosts.cpp
  scheduler/livelock.cpp
  scheduler/processors.cpp
  scheduler/run_queue.cpp
  scheduler/standstill.cpp
  scheduler/suspension.cpp
  scheduler/thread_switch.cpp
  scheduler/threads.cpp
  scheduler/timeouts.cpp
  memory_model/engine.cpp
  memory_model/load_addresses.cpp
  memory_model/load_buffering.cpp
  memory_model/machine.cpp
  memory_model/shadow.cpp
  memory_model/store_log.cpp
  memory_model/unseen_code.cpp
  detectors/heap_checker.cpp
  detectors/race_detector.cpp
  detectors/reporter.cpp
  detectors/suppressions.cpp
  search/conflicts.cpp
  search/explorer.cpp
  search/ledger.cpp
  search/place_log.cpp
  search/race_search.cpp
  search/round_configs.cpp
  search/scout.cpp
  search/search.cpp
  search/targets.cpp
  search/touch_index.cpp
  search/visit.cpp)
target_link_libraries(hindsight_controlled
  PUBLIC hindsight_worker PRIVATE hindsight_debug Boost::context xxHash::xxhash)
# A hook stores an event's fields one by one, and the processor stalls if two are then loaded as one.
target_compile_options(hindsight_controlled PUBLIC -fno-tree-slp-vectorize)

set(hooked_worker_sources
  runtime/access_tracer.cpp
  runtime/coverage_recorder.cpp
  runtime/monitor.cpp
  runtime/round_state.cpp
  runtime/runtime.cpp
  runtime/signals.cpp
  hooks/accesses.cpp
  hooks/affinity.cpp
  hooks/annotations.cpp
  hooks/atomics.cpp
  hooks/c11_threads.cpp
  hooks/cxx_library.cpp
  hooks/files.cpp
  hooks/futex.cpp
  hooks/identity.cpp
  hooks/instructions.cpp
  hooks/interpose.cpp
  hooks/jitter.cpp
  hooks/loading.cpp
  hooks/lock_lifetimes.cpp
  hooks/locks.cpp
  hooks/mappings.cpp
  hooks/memory.cpp
  hooks/own_threads.cpp
  hooks/programs.cpp
  hooks/signal_handling.cpp
  hooks/strings.cpp
  hooks/system_calls.cpp
  hooks/time.cpp
  hooks/transfers.cpp
  hooks/waits.cpp
  hooks/wide_atomics.cpp
  program/controlled_executor.cpp
  program/hooked_main.cpp
  program/round_runner.cpp)

function(hindsight_hooked_worker target)
  hindsight_worker_program(${target} ${hooked_worker_sources})
  target_link_libraries(${target} PRIVATE hindsight_controlled hindsight_x86)
  target_link_options(${target} PRIVATE LINKER:-z,now)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64")
    target_compile_options(${target} PRIVATE -mcx16)
  endif()
  # Otherwise <string.h> has inline functions that Clang takes for second definitions of hooks.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:Clang>:-U__OPTIMIZE__>)
endfunction()

hindsight_hooked_worker(hindsight-hooked-worker)

# GCC links libtsan into whatever it instruments. Found first, this empty one takes its place.
file(WRITE ${HINDSIGHT_SUPPORT_DIR}/stubs/libtsan.a "!<arch>\n")

if(HINDSIGHT_BUILD_TESTS)
  hindsight_test(controlled_test
    process/heap_test.cpp
    process/undo_log_test.cpp
    strategies/exhaustive_test.cpp
    strategies/pauser_test.cpp
    strategies/pct_test.cpp
    strategies/pos_test.cpp
    strategies/weaver_test.cpp
    scheduler/dispatcher_test.cpp
    scheduler/spin_detector_test.cpp
    memory_model/engine_test.cpp
    memory_model/machine_test.cpp
    memory_model/store_buffers_test.cpp
    memory_model/weak_litmus_test.cpp
    memory_model/weak_memory_test.cpp
    detectors/detectors_test.cpp
    detectors/hidden_accesses_test.cpp
    detectors/litmus_test.cpp
    detectors/overreaching_test.cpp
    search/conflicts_test.cpp
    search/deep_rounds_test.cpp
    search/targets_test.cpp
    hooks/instructions_test.cpp
    program/checkpoints_test.cpp
    program/controlled_rounds_test.cpp
    program/environment_test.cpp
    program/system_model_test.cpp)
  target_link_libraries(controlled_test PRIVATE hindsight_controlled hindsight_sandbox ${CMAKE_DL_LIBS})
endif()

if(HINDSIGHT_BUILD_BENCHMARKS)
  hindsight_plugin(harris_list ${PROJECT_BINARY_DIR}/benchmarks benchmark/harris_plugin.cpp)
  hindsight_plugin(large_table ${PROJECT_BINARY_DIR}/benchmarks benchmark/large_table.cpp)
  # For the cost of coverage. scripts/lint passes over a name that ends so, as a second copy.
  hindsight_hooked_worker(uncovered_hooked)
  target_compile_definitions(uncovered_hooked PRIVATE HINDSIGHT_WITHOUT_COVERAGE)
  set_target_properties(uncovered_hooked PROPERTIES
    EXCLUDE_FROM_ALL ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/benchmarks)
  add_executable(relacy_benchmark benchmark/relacy_benchmark.cpp)
  # Relacy is older than C++20 and sized delete, and its fibers longjmp between stacks.
  set_target_properties(relacy_benchmark PROPERTIES
    CXX_STANDARD 17 CXX_EXTENSIONS ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/benchmarks)
  target_compile_options(relacy_benchmark PRIVATE -U_FORTIFY_SOURCE -fno-sized-deallocation)
  hindsight_warnings(relacy_benchmark)
endif()
