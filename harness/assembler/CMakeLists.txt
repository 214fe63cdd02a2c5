hindsight_library(hindsight_hooking hooking.cpp statements.cpp)
target_link_libraries(hindsight_hooking PRIVATE fmt::fmt)

# A compiler that is given its folder with -B runs it as the assembler.
add_executable(hindsight-assembler main.cpp)
add_executable(hindsight::assembler ALIAS hindsight-assembler)
target_link_libraries(hindsight-assembler PRIVATE hindsight_hooking hindsight_common)
set_target_properties(hindsight-assembler PROPERTIES
  OUTPUT_NAME as RUNTIME_OUTPUT_DIRECTORY ${HINDSIGHT_SUPPORT_DIR}/assembler)
hindsight_warnings(hindsight-assembler)
