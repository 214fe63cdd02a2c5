# The guide's project, with Hindsight fetched from the git repository at URL.
cmake_minimum_required(VERSION 3.24)
project(fetching C CXX)
enable_testing()

include(FetchContent)
FetchContent_Declare(hindsight GIT_REPOSITORY ${URL} GIT_TAG main OVERRIDE_FIND_PACKAGE)
FetchContent_MakeAvailable(hindsight)

add_subdirectory(${hindsight_SOURCE_DIR}/examples/guide guide)
