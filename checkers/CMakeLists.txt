hindsight_library(hindsight_checkers
  base/json.cpp
  base/text.cpp
  check/checker.cpp
  check/key_checker.cpp
  check/legal_order.cpp
  check/vacuity.cpp
  check/zero_start.cpp
  collections/batch_excerpt.cpp
  collections/batches.cpp
  collections/collection_problem.cpp
  collections/collection_sweep.cpp
  collections/instants.cpp
  collections/order_rules.cpp
  collections/shared_maps.cpp
  formats/conformance.cpp
  formats/edn.cpp
  formats/exact_time.cpp
  formats/format.cpp
  formats/header.cpp
  formats/initial_state.cpp
  formats/jepsen_events.cpp
  formats/jepsen_log.cpp
  formats/jepsen_queues.cpp
  formats/jepsen_reader.cpp
  formats/jepsen_sets.cpp
  formats/json_records.cpp
  formats/model_inference.cpp
  formats/named_locks.cpp
  formats/object_record.cpp
  formats/operation_record.cpp
  formats/operation_words.cpp
  formats/overlaps.cpp
  formats/plain_lines.cpp
  formats/reader.cpp
  formats/record_fields.cpp
  formats/snapshots.cpp
  formats/text_logs.cpp
  formats/unknown_fields.cpp
  formats/writer.cpp
  history/atom.cpp
  history/call_text.cpp
  history/history.cpp
  history/model.cpp
  library/judge.cpp
  library/user_model.cpp
  models/append_map.cpp
  models/collections.cpp
  models/guarded_models.cpp
  models/reduced_map.cpp
  models/table.cpp
  models/users_object.cpp
  models/versioned_map.cpp
  multikey/cache_rules.cpp
  multikey/instant_search.cpp
  multikey/key_states.cpp
  multikey/projection.cpp
  multikey/whole_map.cpp
  multikey/worlds.cpp
  search/agenda.cpp
  search/complete_order.cpp
  search/configuration_set.cpp
  search/depth_first.cpp
  search/frontier.cpp
  search/moves.cpp
  search/wing_gong.cpp
  sweeps/key_partition.cpp
  sweeps/search_recency.cpp
  sweeps/set_sweep.cpp
  witness/alternatives.cpp
  witness/batch_witness.cpp
  witness/collection_sentence.cpp
  witness/collection_witness.cpp
  witness/excerpt.cpp
  witness/failed_call.cpp
  witness/joint_excerpt.cpp
  witness/joint_witness.cpp
  witness/key_witness.cpp
  witness/long_strings.cpp
  witness/part_witness.cpp
  witness/reachable_results.cpp
  witness/sentence.cpp
  witness/weaker_promises.cpp
  witness/window.cpp
  witness/witness.cpp)
# Users may link it into a shared library.
set_target_properties(hindsight_checkers PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(hindsight_checkers PRIVATE -fno-semantic-interposition)
target_include_directories(hindsight_checkers PUBLIC include)
target_link_libraries(hindsight_checkers
  PUBLIC fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE Boost::headers)

# What other projects link: the public headers, and none of our private ones or our libraries'.
add_library(hindsight_checkers_public INTERFACE)
target_include_directories(hindsight_checkers_public INTERFACE include)
target_compile_features(hindsight_checkers_public INTERFACE cxx_std_20)
target_link_libraries(hindsight_checkers_public INTERFACE $<LINK_ONLY:hindsight_checkers>)
add_library(hindsight::checkers ALIAS hindsight_checkers_public)

# These two are apart, so that the workers load neither ICU nor TBB.
hindsight_library(hindsight_checkers_files formats/text_file.cpp)
target_link_libraries(hindsight_checkers_files PUBLIC hindsight_checkers PRIVATE ICU::uc ICU::data)
hindsight_library(hindsight_checkers_parallel check/parallel.cpp)
target_link_libraries(hindsight_checkers_parallel PUBLIC hindsight_checkers PRIVATE TBB::tbb)

if(HINDSIGHT_BUILD_TESTS OR HINDSIGHT_BUILD_BENCHMARKS)
  hindsight_library(hindsight_checkers_testing
    testing/agreement.cpp
    testing/brute_force.cpp
    testing/collection_histories.cpp
    testing/random_history.cpp
    testing/store_histories.cpp)
  target_link_libraries(hindsight_checkers_testing PUBLIC hindsight_checkers)
endif()

if(HINDSIGHT_BUILD_TESTS)
  hindsight_test(checkers_test
    base/text_test.cpp
    base/time_sorter_test.cpp
    check/checker_test.cpp
    check/vacuity_test.cpp
    collections/batches_test.cpp
    models/collections_test.cpp
    formats/collection_formats_test.cpp
    sweeps/key_partition_test.cpp
    formats/compound_calls_test.cpp
    formats/independent_keys_test.cpp
    formats/initial_state_test.cpp
    formats/jepsen_test.cpp
    formats/long_files_test.cpp
    formats/plain_lines_test.cpp
    formats/reader_test.cpp
    formats/text_file_test.cpp
    library/check_test.cpp
    library/gtest_test.cpp
    models/models_test.cpp
    multikey/multikey_test.cpp
    multikey/store_test.cpp
    search/search_test.cpp
    sweeps/sweeps_test.cpp
    witness/failed_call_test.cpp
    witness/weaker_promises_test.cpp
    witness/witness_test.cpp)
  target_link_libraries(checkers_test
    PRIVATE hindsight_checkers_files hindsight_checkers_parallel hindsight_checkers_testing)
  target_compile_definitions(checkers_test PRIVATE
    HINDSIGHT_SHARED_HISTORIES="${PROJECT_SOURCE_DIR}/../shared/histories")

  add_executable(two_cell_counter ${PROJECT_SOURCE_DIR}/examples/two_cell_counter.cpp)
  target_link_libraries(two_cell_counter PRIVATE hindsight::checkers Threads::Threads)
  hindsight_warnings(two_cell_counter)
  add_test(NAME Examples.TwoCellCounter COMMAND two_cell_counter)
endif()

# scripts/fuzz sets HINDSIGHT_FUZZ. Otherwise the fuzzer is only compiled, so that it cannot rot.
if(HINDSIGHT_FUZZ)
  add_executable(reader_fuzzer fuzz/reader_fuzzer.cpp)
  target_link_options(reader_fuzzer PRIVATE -fsanitize=fuzzer)
elseif(HINDSIGHT_BUILD_TESTS)
  add_library(reader_fuzzer OBJECT fuzz/reader_fuzzer.cpp)
endif()
if(TARGET reader_fuzzer)
  target_link_libraries(reader_fuzzer PRIVATE hindsight_checkers)
  hindsight_warnings(reader_fuzzer)
endif()

if(HINDSIGHT_BUILD_BENCHMARKS)
  hindsight_benchmark(make_history benchmarks/make_history.cpp)
  target_link_libraries(make_history PRIVATE hindsight_checkers_testing)
  hindsight_benchmark(make_collection benchmarks/make_collection.cpp)
  target_link_libraries(make_collection PRIVATE hindsight_checkers_testing)
  hindsight_benchmark(make_scans benchmarks/make_scans.cpp)
  target_link_libraries(make_scans PRIVATE hindsight_checkers_testing)
endif()
