# What `cmake --install` puts where. The folders are fixed, because the program finds its files
# relative to itself.

install(TARGETS hindsight DESTINATION bin)
install(PROGRAMS scripts/slurm-campaign DESTINATION bin RENAME hindsight-slurm-campaign)
install(TARGETS hindsight-worker hindsight-hooked-worker hindsight_checkers DESTINATION lib/hindsight)
install(TARGETS hindsight-assembler DESTINATION lib/hindsight/assembler)
# The program's data: whatever else the build put there.
install(DIRECTORY ${HINDSIGHT_SUPPORT_DIR} DESTINATION lib
  REGEX "/lib/hindsight/(assembler|include|structures|[^/]*-worker)$" EXCLUDE)
install(DIRECTORY harness/include/ checkers/include/ DESTINATION include)
# For plug-ins. The prefix's include/ could bring in other packages' headers, and -isystem
# /usr/include would break the C++ library's #include_next.
install(DIRECTORY harness/include DESTINATION lib/hindsight)
# Traces quote the built-in structures' source.
install(DIRECTORY structures DESTINATION share/hindsight
  REGEX "/structures/testing$|_test\\.cpp$|/CMakeLists\\.txt$" EXCLUDE)
install(FILES README.md CHANGELOG.md DESTINATION share/doc/hindsight)
install(DIRECTORY docs results examples DESTINATION share/doc/hindsight
  REGEX "/examples/(CMakeLists\\.txt|guide/build|guide/hindsight-out)$" EXCLUDE)
install(SCRIPT cmake/InstallLinkedSources.cmake)

# The adapters for other libraries are a component apart, since they alone need those libraries.
get_property(built_ins GLOBAL PROPERTY HINDSIGHT_BUILT_IN_PLUGINS)
foreach(plugin IN LISTS built_ins)
  get_property(folder TARGET ${plugin} PROPERTY SOURCE_DIR)
  set(component ${CMAKE_INSTALL_DEFAULT_COMPONENT_NAME})
  if(folder MATCHES "/structures/library(/[^/]+)?$")
    set(component adapters)
  endif()
  install(TARGETS ${plugin} ${plugin}_hooked
    LIBRARY DESTINATION lib/hindsight/structures COMPONENT ${component})
endforeach()

# hindsight::checkers links the very file that the program loads. So its users need no development
# packages, and may have another version of {fmt}.
get_property(type TARGET fmt::fmt PROPERTY TYPE)
if(type STREQUAL "SHARED_LIBRARY")
  set(checkers_need $<TARGET_FILE_DIR:fmt::fmt>/$<TARGET_SONAME_FILE_NAME:fmt::fmt>)
else()
  set(checkers_need $<TARGET_FILE:fmt::fmt>)
endif()
file(READ cmake/package/hindsight-config.cmake.in config)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS cmake/package/hindsight-config.cmake.in)
string(CONFIGURE "${config}" config @ONLY)
file(GENERATE OUTPUT package/hindsight-config.cmake CONTENT "${config}")

include(CMakePackageConfigHelpers)
write_basic_package_version_file(package/hindsight-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(DIRECTORY cmake/package/ ${PROJECT_BINARY_DIR}/package/ DESTINATION lib/cmake/hindsight
  FILES_MATCHING PATTERN *.cmake)
