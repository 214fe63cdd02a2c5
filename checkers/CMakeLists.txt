hindsight_library(hindsight_checkers
  atom.cpp
  checker.cpp
  history.cpp
  key_partition.cpp
  text.cpp
  vocabulary.cpp
  formats/conformance.cpp
  formats/exact_time.cpp
  formats/header.cpp
  formats/json.cpp
  formats/json_records.cpp
  formats/operation_record.cpp
  formats/reader.cpp
  formats/record_fields.cpp
  formats/text_source.cpp
  formats/unknown_fields.cpp
  formats/writer.cpp)
target_link_libraries(hindsight_checkers PUBLIC fmt::fmt nlohmann_json::nlohmann_json)

hindsight_library(hindsight_checkers_parallel parallel.cpp)
target_link_libraries(hindsight_checkers_parallel PUBLIC hindsight_checkers PRIVATE TBB::tbb)

if(HINDSIGHT_BUILD_TESTS)
  hindsight_library(hindsight_checkers_testing testing/brute_force.cpp testing/random_history.cpp)
  target_link_libraries(hindsight_checkers_testing PUBLIC hindsight_checkers)

  hindsight_test(checkers_test checker_test.cpp text_test.cpp formats/reader_test.cpp)
  target_link_libraries(checkers_test PRIVATE hindsight_checkers_parallel hindsight_checkers_testing)
  target_compile_definitions(checkers_test PRIVATE
    HINDSIGHT_SHARED_HISTORIES="${PROJECT_SOURCE_DIR}/../shared/histories")
endif()
