# Users give these to `hindsight run` as sources. They are built here so that CI lints them.
hindsight_plugin(locked_list ${CMAKE_CURRENT_BINARY_DIR} locked_list.c)
hindsight_plugin(tbb_hash_map ${CMAKE_CURRENT_BINARY_DIR} tbb_hash_map.cpp)
target_link_libraries(plugin_tbb_hash_map PRIVATE TBB::tbb)
