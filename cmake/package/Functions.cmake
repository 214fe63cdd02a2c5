# Hindsight's public CMake functions, which docs/plugins.md describes. Names that start with an
# underscore are private.
cmake_policy(VERSION 3.21)
include(${CMAKE_CURRENT_LIST_DIR}/Copies.cmake)

# hindsight_add_plugin(NAME SOURCE... [CXX17] [LIBRARIES ITEM...])
function(hindsight_add_plugin name)
  cmake_parse_arguments(PARSE_ARGV 1 arg CXX17 "" LIBRARIES)
  if(NOT arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "${name} has no sources: give the adapter's file after the name")
  endif()
  add_library(${name} MODULE ${arg_UNPARSED_ARGUMENTS})
  set_target_properties(${name} PROPERTIES PREFIX "")
  target_compile_options(${name} PRIVATE -g)
  if(arg_CXX17)
    set_property(TARGET ${name} PROPERTY CXX_STANDARD 17)
  elseif(CMAKE_CXX_COMPILER_LOADED)
    target_compile_features(${name} PRIVATE cxx_std_20)
  endif()
  include(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/Flags.cmake)
  # --as-needed drops a shared library whose copy is in the plug-in.
  target_link_options(${name} PRIVATE ${hindsight_link_flags} LINKER:--as-needed -pthread)
  target_link_libraries(${name} PRIVATE hindsight::adapter ${arg_LIBRARIES})
  _hindsight_allow_sanitizers(${name})

  add_library(${name}_hooked MODULE)
  add_dependencies(${name} ${name}_hooked)
  # The caller may yet change the target, and its libraries may not be defined yet.
  cmake_language(EVAL CODE
    "cmake_language(DEFER DIRECTORY [[${CMAKE_SOURCE_DIR}]] CALL _hindsight_finish_plugin ${name})")
endfunction()

# hindsight_add_test(NAME SOURCE... [CXX17] [LIBRARIES ITEM...] [ARGS ARG...])
# hindsight_add_test(NAME PLUGIN TARGET [ARGS ARG...])
function(hindsight_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" PLUGIN "LIBRARIES;ARGS")
  if(NOT DEFINED arg_PLUGIN)
    set(arg_PLUGIN ${name})
    hindsight_add_plugin(${name} ${arg_UNPARSED_ARGUMENTS} LIBRARIES ${arg_LIBRARIES})
  elseif(DEFINED arg_UNPARSED_ARGUMENTS OR DEFINED arg_LIBRARIES)
    message(FATAL_ERROR "${name} has a PLUGIN, so give the sources and LIBRARIES to that")
  elseif(NOT TARGET ${arg_PLUGIN}_hooked)
    message(FATAL_ERROR "${arg_PLUGIN} is not a plug-in: make it first, with hindsight_add_plugin")
  endif()
  add_dependencies(${arg_PLUGIN} hindsight::hindsight)
  # The test runs in the build folder, and a scenario is among the sources.
  set(words "")
  set(previous "")
  foreach(word IN LISTS arg_ARGS)
    if(previous STREQUAL "--scenario" AND NOT word MATCHES "^\\$<")
      cmake_path(ABSOLUTE_PATH word)
    endif()
    string(REPLACE ";" "\\;" previous "${word}")
    list(APPEND words "${previous}")
  endforeach()
  add_test(NAME ${name} COMMAND hindsight::hindsight run $<TARGET_FILE:${arg_PLUGIN}> ${words})
endfunction()

# Clang leaves a sanitizer's library to the executable unless asked, and the worker has none.
function(_hindsight_allow_sanitizers plugin)
  foreach(language C CXX)
    if(CMAKE_${language}_COMPILER_ID STREQUAL "Clang")
      execute_process(COMMAND ${CMAKE_${language}_COMPILER} -print-runtime-dir
        OUTPUT_VARIABLE folder OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
      target_link_options(${plugin} PRIVATE $<$<LINK_LANGUAGE:${language}>:-shared-libsan>)
      # Some distributions keep the libraries beside the folder that Clang names.
      cmake_path(REPLACE_FILENAME folder linux OUTPUT_VARIABLE beside)
      set_property(TARGET ${plugin} APPEND PROPERTY BUILD_RPATH ${folder} ${beside})
    endif()
  endforeach()
endfunction()

# Makes NAME_hooked the instrumented twin of NAME, and links each to its copies of the libraries.
function(_hindsight_finish_plugin plain)
  set(hooked ${plain}_hooked)
  _hindsight_libraries_to_copy(${plain} libraries)
  _hindsight_own_sources(${plain} sources)
  get_property(links TARGET ${plain} PROPERTY LINK_LIBRARIES)
  _hindsight_without_objects("${links}" links)
  foreach(flavour plain hooked)
    _hindsight_link_copies("${libraries}" ${flavour} copies)
    set_property(TARGET ${${flavour}} PROPERTY SOURCES "${sources}")
    # The copies come first, so the linker takes nothing from the originals.
    set_property(TARGET ${${flavour}} PROPERTY LINK_LIBRARIES ${copies} "${links}")
  endforeach()

  _hindsight_compile_like(${hooked} ${plain} hooked)
  _hindsight_copy_properties(${hooked} ${plain} PREFIX LINK_FLAGS LINK_DIRECTORIES EXCLUDE_FROM_ALL
    BUILD_RPATH INSTALL_RPATH)
  include(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/Flags.cmake)
  # The worker supplies the hooks, so no sanitizer's library is linked.
  set_property(TARGET ${hooked} PROPERTY LINK_OPTIONS
    $<TARGET_PROPERTY:${plain},LINK_OPTIONS>
    -fno-sanitize=all ${hindsight_hooked_link_flags})
  get_property(prerequisites TARGET ${plain} PROPERTY MANUALLY_ADDED_DEPENDENCIES)
  list(REMOVE_ITEM prerequisites ${hooked})
  if(prerequisites)
    add_dependencies(${hooked} ${prerequisites})
  endif()

  set_target_properties(${hooked} PROPERTIES
    OUTPUT_NAME $<TARGET_FILE_BASE_NAME:${plain}>.hooked
    LIBRARY_OUTPUT_DIRECTORY $<TARGET_FILE_DIR:${plain}>)
  foreach(config IN LISTS CMAKE_BUILD_TYPE CMAKE_CONFIGURATION_TYPES)
    string(TOUPPER ${config} config)
    set_property(TARGET ${hooked} PROPERTY ${config}_POSTFIX)
    set_property(TARGET ${hooked} PROPERTY LIBRARY_OUTPUT_DIRECTORY_${config})
  endforeach()
endfunction()
