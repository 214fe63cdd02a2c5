# The guide's project, with Hindsight fetched from the git repository at URL.
cmake_minimum_required(VERSION 3.24)
project(fetching C CXX)
enable_testing()

# Settings that must not harm the program.
set(CMAKE_BUILD_TYPE Debug)
set(BUILD_SHARED_LIBS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY_DEBUG ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY_DEBUG ${PROJECT_BINARY_DIR}/lib)
add_compile_options(-fsanitize=address -Wall -Werror $<$<COMPILE_LANGUAGE:CXX>:-fno-rtti>)
add_link_options(-fsanitize=address)

include(FetchContent)
FetchContent_Declare(hindsight GIT_REPOSITORY ${URL} GIT_TAG main OVERRIDE_FIND_PACKAGE)
FetchContent_MakeAvailable(hindsight)

add_subdirectory(${hindsight_SOURCE_DIR}/examples/guide guide)
