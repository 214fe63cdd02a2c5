// The public CMake functions, in a project with the shapes that real ones have. It is in C, which
// is quick to compile.
#include "packaging/testing/installation.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

constexpr const char* top_list = R"(cmake_minimum_required(VERSION 3.21)
project(user C)
enable_testing()
set(CMAKE_DEBUG_POSTFIX d)
add_compile_options(-fsanitize=undefined)
add_link_options(-fsanitize=undefined)
add_subdirectory(third_party)
add_subdirectory(tests)
add_subdirectory(src))";

// It comes before the libraries that it links.
constexpr const char* tests_list = R"(add_link_options(LINKER:--no-undefined)
set(args --scheduler exhaustive --threads 2 --ops 1 --rounds 300 --seed 1 --shrink-time 0 --json)
foreach(kind static shared object alias)
  hindsight_add_test(${kind}_test adapter.c LIBRARIES ${kind} ARGS ${args})
endforeach()
hindsight_add_plugin(late adapter.c)
hindsight_add_test(conditional_test PLUGIN late ARGS ${args})
target_link_libraries(late PRIVATE $<$<BOOL:1>:pic>)
set_target_properties(late PROPERTIES OUTPUT_NAME renamed LIBRARY_OUTPUT_DIRECTORY "some where"))";

constexpr const char* src_list = R"(find_package(Threads REQUIRED)
add_definitions(-DOF_FOLDER)
string(APPEND CMAKE_C_FLAGS " -DOF_FLAGS")
set_source_files_properties(flag.c PROPERTIES COMPILE_DEFINITIONS OF_FILE)
add_custom_command(OUTPUT made.c COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_CURRENT_SOURCE_DIR}/made.in made.c)
add_library(leaf STATIC made.c)
set_target_properties(leaf PROPERTIES POSITION_INDEPENDENT_CODE ON)
function(add_flag name type)
  add_library(${name} ${type} $<$<BOOL:1>:flag.c>)
  target_compile_definitions(${name} PRIVATE OF_TARGET INTERFACE FOR_USERS)
  target_include_directories(${name} PRIVATE private)
  target_precompile_headers(${name} PRIVATE <math.h>)
  target_link_libraries(${name} PRIVATE leaf m Threads::Threads)
endfunction()
add_flag(static STATIC)
add_flag(shared SHARED)
target_compile_definitions(shared PRIVATE IS_SHARED)
add_flag(object OBJECT)
add_flag(pic STATIC)
set_target_properties(pic PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(pic PRIVATE -fno-sanitize=all)
target_compile_options(leaf PRIVATE -fno-sanitize=all)
add_library(facade INTERFACE)
target_link_libraries(facade INTERFACE $<BUILD_INTERFACE:static>)
add_library(alias ALIAS facade))";

// Only a switch between its two atomic steps shows the bug.
constexpr const char* racy_flag = R"(#include <private.h>
#if defined IS_SHARED != defined shared_EXPORTS
#error the export macro was lost
#endif
#if !defined OF_FOLDER || !defined OF_FLAGS || !defined OF_FILE || !defined OF_TARGET
#error a definition was lost
#endif
_Atomic int present;
int insert(void) { if (present) return 0; present = (int)cbrt(one()); return 1; })";

constexpr const char* flag_adapter = R"(#include <hindsight/plugin.h>
#ifndef FOR_USERS
#error a usage requirement was lost
#endif
extern _Atomic int present;
int insert(void);
static void* create(const hindsight_config* config) { present = 0; return 0; }
static int apply(void* instance, uint64_t operation, hindsight_call* call) { return insert(); }
static const hindsight_structure flag = {.name = "flag", .model = "set", .max_keys = 1,
    .operations = HINDSIGHT_INSERT, .create = create, .apply = apply};
HINDSIGHT_REGISTER(flag);)";

class UsersProject : public Installation, public ::testing::WithParamInterface<std::string> {};

TEST_P(UsersProject, HasItsOwnLibrariesInstrumentedOrElseNamed) {
  box_.write("my project/third_party/CMakeLists.txt", "find_package(hindsight 0.1 REQUIRED)");
  box_.write("my project/CMakeLists.txt", top_list);
  box_.write("my project/tests/CMakeLists.txt", tests_list);
  box_.write("my project/tests/adapter.c", flag_adapter);
  box_.write("my project/src/CMakeLists.txt", src_list);
  box_.write("my project/src/flag.c", racy_flag);
  box_.write("my project/src/made.in", "int one(void) { return 1; }");
  box_.write("my project/src/private/private.h", "int one(void);");
  ASSERT_TRUE(
      builds("my project", {"-DCMAKE_BUILD_TYPE=Debug", "-DCMAKE_C_COMPILER=" + GetParam()}));

  for (const char* kind : {"static", "shared", "object", "alias"}) {
    const Ran ran = run_ctest(kind);
    EXPECT_NE(ran.status, 0);
    EXPECT_THAT(ran.out, AllOf(HasSubstr(R"("kind":"violation")"), Not(HasSubstr("notes"))));
  }
  EXPECT_THAT(run_ctest("conditional").out, HasSubstr("no hooks: flag.c, made.c."));
}

INSTANTIATE_TEST_SUITE_P(Compilers, UsersProject, ::testing::Values("gcc", "clang"),
                         [](const auto& compiler) { return compiler.param; });

TEST_F(Installation, AMisusedFunctionSaysWhatToDo) {
  for (const auto& [call, advice] :
       {std::pair{"hindsight_add_plugin(p LIBRARIES m)", "p has no sources"},
        {"hindsight_add_test(t PLUGIN p)", "p is not a plug-in"},
        {"hindsight_add_test(t a.c PLUGIN p)", "t has a PLUGIN"}}) {
    box_.write("user/CMakeLists.txt",
               std::string("cmake_minimum_required(VERSION 3.21)\nproject(user NONE)\n"
                           "find_package(hindsight REQUIRED)\n") +
                   call);
    EXPECT_THAT(builds("user", {}).message(), HasSubstr(advice));
  }
}

}  // namespace
}  // namespace hindsight::testing
