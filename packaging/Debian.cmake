# `cpack` makes two packages, so that only the second depends on the libraries that it adapts.
set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PACKAGE_CONTACT "The Hindsight project" CACHE STRING "The packages' Maintainer field")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "linearizability tester for concurrent sets and maps")
# Traces need the plug-ins' debug information.
set(CPACK_STRIP_FILES OFF)
set(CPACK_DEB_COMPONENT_INSTALL ON)
# Left to itself, CPack would ignore the settings of a component that is the only one.
get_cmake_property(CPACK_COMPONENTS_ALL COMPONENTS)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/CompressManPages.cmake)

set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME hindsight)
set(CPACK_DEBIAN_PROGRAM_DESCRIPTION
  "Hindsight drives a C++ or C structure from many threads, controls their
schedule, and checks that some sequential order explains every result.")
# The program compiles adapters with `c++` and `cc`, which either of these provides.
set(CPACK_DEBIAN_PROGRAM_PACKAGE_DEPENDS "g++ (>= 4:12) | clang (>= 1:14)")
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SUGGESTS
  "bash-completion, cmake (>= 3.21), gdb, hindsight-adapters, lcov, libgmock-dev")

set(CPACK_DEBIAN_ADAPTERS_PACKAGE_NAME hindsight-adapters)
set(CPACK_DEBIAN_ADAPTERS_DESCRIPTION
  "This package adds the structures library/..., which adapt other libraries.")
set(CPACK_DEBIAN_ADAPTERS_PACKAGE_DEPENDS "hindsight (= ${PROJECT_VERSION})")

include(CPack)
