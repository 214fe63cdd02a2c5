cmake_minimum_required(VERSION 3.21)
# -O2 builds much faster than CMake's -O3.
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "Flags for release builds")
endif()
project(hindsight VERSION 0.1.0 LANGUAGES C CXX)

option(HINDSIGHT_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(HINDSIGHT_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(HINDSIGHT_WERROR "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME program)
  set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
else()
  include(cmake/Subproject.cmake)
endif()

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
find_package(Threads REQUIRED)
find_package(Boost 1.74 REQUIRED CONFIG COMPONENTS context program_options)
find_package(Elfutils REQUIRED)
find_package(fmt 9 REQUIRED)
# Clang and GCC mangle one of {fmt} 9's functions differently, and the system's copy is GCC's.
if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND fmt_VERSION VERSION_LESS 10)
  add_compile_definitions(FMT_HEADER_ONLY)
endif()
find_package(ICU REQUIRED COMPONENTS uc data)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(pugixml 1.11 REQUIRED)
find_package(TBB REQUIRED)
find_package(xxHash REQUIRED)
find_package(zydis 4 REQUIRED)
if(HINDSIGHT_BUILD_TESTS)
  find_package(GTest REQUIRED)
  include(GoogleTest)
  enable_testing()
endif()
if(HINDSIGHT_BUILD_BENCHMARKS)
  find_package(benchmark REQUIRED)
endif()

set(HINDSIGHT_SUPPORT_DIR ${PROJECT_BINARY_DIR}/lib/hindsight)
include(cmake/package/Functions.cmake)
include(cmake/Targets.cmake)

add_subdirectory(checkers)
add_subdirectory(workloads)
add_subdirectory(harness)
add_subdirectory(structures)
if(HINDSIGHT_BUILD_TESTS)
  add_subdirectory(examples)
endif()

add_executable(hindsight::hindsight ALIAS hindsight)
add_library(hindsight::adapter ALIAS hindsight_adapter)

hindsight_pin_outputs()

# The program compiles plug-ins as the CMake functions do.
include(cmake/package/Flags.cmake)
target_compile_definitions(hindsight_supervisor PRIVATE
  HINDSIGHT_HAS_ASSEMBLER=$<BOOL:${hindsight_has_assembler}>
  "HINDSIGHT_LINK_FLAGS=\"${hindsight_link_flags}\""
  "HINDSIGHT_HOOKED_LINK_FLAGS=\"${hindsight_hooked_link_flags}\""
  "HINDSIGHT_HOOKS_FROM_12=\"${hindsight_hooked_flags_from_12}\""
  "HINDSIGHT_GCC_HOOKS=\"${hindsight_hooked_flags} ${hindsight_hooked_gcc_flags}\""
  "HINDSIGHT_CLANG_HOOKS=\"${hindsight_hooked_flags} ${hindsight_hooked_clang_flags}\"")
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/harness/include ${HINDSIGHT_SUPPORT_DIR}/include SYMBOLIC)

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Install.cmake)
  add_subdirectory(packaging)
endif()
