# The structures include each other from here, and see nothing of the harness but its public headers.
include_directories(${CMAKE_CURRENT_SOURCE_DIR})

# Each folder is one plug-in, which the program loads like anyone's.
function(hindsight_family name)
  hindsight_plugin(${name} ${HINDSIGHT_SUPPORT_DIR}/structures ${ARGN})
  add_dependencies(hindsight plugin_${name})
endfunction()

hindsight_family(baseline baseline/baseline.cpp)
hindsight_family(single_copy single_copy/catalog.cpp single_copy/mutants.cpp)
hindsight_family(skiplist skiplist/catalog.cpp skiplist/mutants.cpp)
hindsight_family(multicopy
  multicopy/catalog.cpp
  multicopy/bwtree_mutants.cpp
  multicopy/jellyfish_mutants.cpp
  multicopy/lsm_mutants.cpp)
