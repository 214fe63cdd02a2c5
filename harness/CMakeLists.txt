# The public headers: all that a plug-in may use.
add_library(hindsight_adapter INTERFACE)
target_include_directories(hindsight_adapter INTERFACE include)

# The program finds its headers, workers and structures relative to itself.
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/include ${PROJECT_BINARY_DIR}/include SYMBOLIC)

add_subdirectory(common)
add_subdirectory(assembler)
add_subdirectory(worker)
add_subdirectory(controlled)
add_subdirectory(supervisor)

if(HINDSIGHT_BUILD_TESTS)
  add_subdirectory(testing)
  hindsight_test(common_test
    layers_test.cpp
    common/protocol/passed_histories_test.cpp
    common/protocol/stacks_test.cpp
    common/protocol/transcript_test.cpp
    common/system/files_test.cpp
    common/system/instance_folder_test.cpp
    common/system/toolchain_files_test.cpp
    common/x86/instruction_test.cpp
    assembler/hooking_test.cpp)
  target_link_libraries(common_test PRIVATE
    hindsight_sandbox hindsight_checkers_testing hindsight_hooking hindsight_x86 ${CMAKE_DL_LIBS})
endif()
