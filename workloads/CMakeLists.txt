hindsight_library(hindsight_workloads
  capabilities.cpp
  collection_rounds.cpp
  collection_rules.cpp
  contents.cpp
  generator.cpp
  keys.cpp
  long_script.cpp
  object_rounds.cpp
  plan.cpp
  races.cpp
  replayed.cpp
  restrictions.cpp
  scenario.cpp
  simpler.cpp
  soak.cpp
  workload.cpp)
target_link_libraries(hindsight_workloads PUBLIC hindsight_checkers)

if(HINDSIGHT_BUILD_TESTS)
  hindsight_test(workloads_test generator_test.cpp races_test.cpp replayed_test.cpp restrictions_test.cpp
    collection_rules_test.cpp simpler_test.cpp)
  target_link_libraries(workloads_test PRIVATE hindsight_workloads)
endif()
