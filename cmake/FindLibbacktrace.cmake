# Debian ships libbacktrace as part of GCC, in folders that other compilers do not search.
if(CMAKE_C_COMPILER_ID STREQUAL "GNU" AND NOT Libbacktrace_GCC)
  set(Libbacktrace_GCC ${CMAKE_C_COMPILER})
endif()
find_program(Libbacktrace_GCC gcc DOC "A GCC that comes with libbacktrace")
execute_process(COMMAND ${Libbacktrace_GCC} -print-file-name=
  OUTPUT_VARIABLE gcc_folder OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_file(Libbacktrace_HEADER backtrace.h HINTS ${gcc_folder}/include NO_CMAKE_FIND_ROOT_PATH)
find_library(Libbacktrace_LIBRARY backtrace HINTS ${gcc_folder} NO_CMAKE_FIND_ROOT_PATH)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(Libbacktrace
  REQUIRED_VARS Libbacktrace_LIBRARY Libbacktrace_HEADER
  REASON_FAILURE_MESSAGE "Traces need libbacktrace, and this GCC comes without it. Do one of these:
    - Install your system's libbacktrace package, with its header.
    - On Debian or Ubuntu, install gcc, and pass -DLibbacktrace_GCC=/usr/bin/gcc to CMake.
    - Build https://github.com/ianlancetaylor/libbacktrace, and add its prefix to CMAKE_PREFIX_PATH.")

if(Libbacktrace_FOUND AND NOT TARGET Libbacktrace::backtrace)
  add_library(Libbacktrace::backtrace UNKNOWN IMPORTED)
  # By its full path: the rest of that folder would shadow another compiler's own headers.
  set_target_properties(Libbacktrace::backtrace PROPERTIES
    IMPORTED_LOCATION ${Libbacktrace_LIBRARY}
    INTERFACE_COMPILE_DEFINITIONS HINDSIGHT_BACKTRACE_HEADER="${Libbacktrace_HEADER}")
endif()
