# Inside another project we are a tool, so this undoes what of its settings would harm one. All of it
# is confined to our own folders.

# Its debug build would slow every run, and its warnings are not ours.
add_compile_options(-O2 -w)
set(CMAKE_C_CLANG_TIDY "")
set(CMAKE_CXX_CLANG_TIDY "")

# A sanitizer would fight the worker for the C library's functions.
add_compile_options(-fno-sanitize=all)
add_link_options(-fno-sanitize=all)

add_compile_options(-fexceptions $<$<COMPILE_LANGUAGE:CXX>:-frtti> -fno-fast-math)
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)

# Nobody edits us here, and a unity build is much quicker from cold.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 16)
