# The structures under test, which know nothing of Hindsight.
add_library(structures id_set.c striped_map.cpp)
target_include_directories(structures PUBLIC .)
target_compile_features(structures PUBLIC cxx_std_17)
