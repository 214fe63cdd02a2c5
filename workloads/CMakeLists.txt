hindsight_library(hindsight_workloads
  capabilities.cpp
  collection_family.cpp
  collection_rules.cpp
  compound_rules.cpp
  contents.cpp
  family.cpp
  generator.cpp
  keys.cpp
  map_calls.cpp
  map_family.cpp
  map_races.cpp
  map_rounds.cpp
  map_rules.cpp
  map_scripts.cpp
  object_family.cpp
  presence_rules.cpp
  plan.cpp
  races.cpp
  replayed.cpp
  scenario.cpp
  script.cpp
  simpler.cpp
  workload.cpp)
target_link_libraries(hindsight_workloads PUBLIC hindsight_checkers)

if(HINDSIGHT_BUILD_TESTS)
  hindsight_test(workloads_test generator_test.cpp races_test.cpp replayed_test.cpp map_rules_test.cpp
    collection_rules_test.cpp compound_rules_test.cpp keys_test.cpp simpler_test.cpp)
  target_link_libraries(workloads_test PRIVATE hindsight_workloads)
endif()
