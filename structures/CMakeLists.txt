# The structures include each other from here, and see nothing of the harness but its public headers.
include_directories(${CMAKE_CURRENT_SOURCE_DIR})

# Each folder is one plug-in, which the program loads like anyone's.
function(hindsight_family name)
  hindsight_plugin(${name} ${HINDSIGHT_SUPPORT_DIR}/structures ${ARGN})
  add_dependencies(hindsight plugin_${name})
endfunction()

hindsight_family(baseline baseline/baseline.cpp baseline/ordered_map.cpp)
hindsight_family(single_copy single_copy/catalog.cpp single_copy/mutants.cpp)
hindsight_family(skiplist skiplist/catalog.cpp skiplist/mutants.cpp)
hindsight_family(multicopy
  multicopy/catalog.cpp
  multicopy/bwtree_mutants.cpp
  multicopy/jellyfish_mutants.cpp
  multicopy/lsm_mutants.cpp)
hindsight_family(full_size full_size/catalog.cpp full_size/mutants.cpp)
hindsight_family(weak weak/catalog.cpp weak/mutants.cpp)
hindsight_family(queues queues/catalog.cpp queues/mutants.cpp)

if(HINDSIGHT_BUILD_TESTS)
  hindsight_plugin(chunk_list ${CMAKE_CURRENT_BINARY_DIR} ${PROJECT_SOURCE_DIR}/examples/chunk_list.cpp)
  hindsight_plugin(jellyfish_outcomes ${CMAKE_CURRENT_BINARY_DIR} testing/jellyfish_outcomes.cpp)

  hindsight_test(structures_test
    catalog_test.cpp
    common/graph_test.cpp
    full_size/full_size_test.cpp
    multicopy/multicopy_test.cpp
    single_copy/single_copy_test.cpp
    skiplist/skiplist_test.cpp)
  target_link_libraries(structures_test PRIVATE hindsight_adapter hindsight_sandbox)
  target_compile_definitions(structures_test PRIVATE
    STRUCTURES_TEST_PLUGINS="${CMAKE_CURRENT_BINARY_DIR}")
  add_dependencies(structures_test hindsight plugin_chunk_list plugin_jellyfish_outcomes)

  hindsight_test(structures_sequential_test
    sequential_test.cpp
    baseline/baseline.cpp
    full_size/catalog.cpp
    multicopy/catalog.cpp
    single_copy/catalog.cpp
    skiplist/catalog.cpp
    weak/catalog.cpp
    ${PROJECT_SOURCE_DIR}/examples/chunk_list.cpp)
  target_link_libraries(structures_sequential_test PRIVATE hindsight_adapter)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_options(structures_sequential_test PRIVATE -O1 ${sanitizers})
  target_link_options(structures_sequential_test PRIVATE ${sanitizers})
endif()

option(HINDSIGHT_BUILD_LIBRARY_ADAPTERS "Build the adapters for other libraries that are installed"
  ${PROJECT_IS_TOP_LEVEL})
if(HINDSIGHT_BUILD_LIBRARY_ADAPTERS)
  add_subdirectory(library)
endif()
