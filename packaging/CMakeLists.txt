# The man page and the completion are written from the program's own list of commands.
add_executable(write_manual manual/bash_facts.cpp manual/main.cpp manual/man_sections.cpp)
target_link_libraries(write_manual PRIVATE hindsight_supervisor)
target_compile_options(write_manual PRIVATE -O0)
# It finds the ready campaigns as the program does, so no configuration may move it.
set_target_properties(write_manual PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY $<1:${CMAKE_CURRENT_BINARY_DIR}>)
hindsight_warnings(write_manual)
foreach(name hindsight.1 hindsight.bash)
  add_custom_command(OUTPUT ${name}
    COMMAND write_manual ${CMAKE_CURRENT_SOURCE_DIR}/manual/${name} ${name}
    DEPENDS write_manual manual/${name}
    VERBATIM)
endforeach()
add_custom_target(manual
  DEPENDS ${CMAKE_CURRENT_BINARY_DIR}/hindsight.1 ${CMAKE_CURRENT_BINARY_DIR}/hindsight.bash)
add_dependencies(hindsight manual) # so that the program's target builds all that is installed
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/hindsight.1 DESTINATION share/man/man1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/hindsight.bash
  DESTINATION share/bash-completion/completions RENAME hindsight)

include(Debian.cmake)

if(HINDSIGHT_BUILD_TESTS)
  hindsight_test(packaging_test
    cmake_functions_test.cpp guide_test.cpp install_test.cpp manual/manual_test.cpp
    scripts_test.cpp)
  target_link_libraries(packaging_test PRIVATE hindsight_sandbox)
  target_compile_definitions(packaging_test PRIVATE
    HINDSIGHT_BUILD_DIR="${PROJECT_BINARY_DIR}" HINDSIGHT_CMAKE="${CMAKE_COMMAND}"
    HINDSIGHT_CTEST="${CMAKE_CTEST_COMMAND}")
  add_dependencies(packaging_test hindsight)
endif()
