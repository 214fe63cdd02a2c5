# Users give these to `hindsight run` as sources. They are built here so that CI lints them.
hindsight_plugin(locked_list ${CMAKE_CURRENT_BINARY_DIR} locked_list.c)
hindsight_plugin(tbb_hash_map ${CMAKE_CURRENT_BINARY_DIR} tbb_hash_map.cpp)
target_link_libraries(plugin_tbb_hash_map PRIVATE TBB::tbb)

# guide/ is a project of its own, which packaging_test builds. This target is only for the linter.
add_library(guide_sources OBJECT EXCLUDE_FROM_ALL
  guide/cache_adapter.cpp
  guide/id_set_adapter.c
  guide/jobs_adapter.cpp
  guide/map_adapter.cpp
  guide/names_adapter.cpp
  guide/prices_adapter.cpp
  guide/readers_adapter.cpp
  guide/src/id_set.c
  guide/src/striped_map.cpp
  guide/tickets_test.cpp)
target_include_directories(guide_sources PRIVATE guide/src)
target_link_libraries(guide_sources PRIVATE hindsight_adapter hindsight::checkers GTest::gmock)
hindsight_warnings(guide_sources)
