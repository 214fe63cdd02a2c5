// What a run says of code that has no hooks.
#include <gmock/gmock.h>

#include "harness/supervisor/plugins/instrumentation.hpp"
#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::HasSubstr;

// It also draws on the C library, libm, libatomic, libgcc and libc_nonshared.
constexpr const char* adapter_of_a_library = R"(#include <hindsight/plugin.h>
#include <math.h>
#include <stdlib.h>
int claim(void);
void clear(void);
static void nothing(void) {}
static void* create(const hindsight_config* config) {
  if (config->threads < 0) exit(atexit(nothing) + cbrt(config->seed) + ((__int128)1 << 99) / config->seed);
  clear();
  return malloc(1);
}
static int apply(void* instance, uint64_t operation, hindsight_call* call) { return claim(); }
static const hindsight_structure flag = {.name = "flag", .model = "set", .max_keys = 1,
    .operations = HINDSIGHT_INSERT, .create = create, .destroy = free, .apply = apply};
HINDSIGHT_REGISTER(flag);)";

class Instrumentation : public ::testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    box_.environment.push_back("CC=" + GetParam());
    box_.write("adapter.c", adapter_of_a_library);
    box_.write("flag.c", R"(static _Atomic int present;
      void clear(void) { present = 0; }
      int claim(void) { return present == 0 && present++ == 0; })");
  }

  void shell(const std::string& commands) {
    const Ran ran = box_.run_program({"sh", "-ec", commands});
    ASSERT_EQ(ran.status, 0) << ran.err;
  }

  Ran run(const Words& options, const Words& flags) {
    return box_.run(Words{"run", "adapter.c", "--seed", "1", "--rounds", "20", "--ops", "2",
                          "--allow-unhooked"} +
                    options + Words{"--", "-Wl,--no-as-needed", "-lm", "-latomic"} + flags);
  }

  std::string notes(const Words& flags, const std::string& scheduler = "pct") {
    const auto result = run({"--scheduler", scheduler, "--json"}, flags).json();
    EXPECT_EQ(result["rounds"], 20) << result;
    return result.value("notes", nlohmann::json::array()).dump();
  }

  Sandbox box_;
};

TEST_P(Instrumentation, AnArchiveOrASharedLibraryWithoutHooksIsNamed) {
  shell(
      "$CC -fPIC -c flag.c; ar rcs libflag.a flag.o; mkdir 'a b'; $CC -shared flag.o -o 'a "
      "b/libflag.so'");
  EXPECT_THAT(notes({"libflag.a"}), HasSubstr("not instrumented: flag.c. "));
  EXPECT_THAT(notes({"-La b", "-lflag"}), HasSubstr("not instrumented: libflag.so. "));
  EXPECT_THAT(notes({box_.path("a b/libflag.so")}), HasSubstr("not instrumented: libflag.so. "));
  EXPECT_THAT(run({"--scheduler", "pct"}, {"libflag.a"}).out,
              HasSubstr("Note: Its plug-in uses code that is not instrumented: flag.c."));
  EXPECT_EQ(notes({"libflag.a"}, "native"), "[]");
}

TEST_P(Instrumentation, RuntimesUnusedLibrariesAndInstrumentedOnesAreNot) {
  box_.write("unused.c", "double cbrt(double x) { return x; }");
  shell("$CC -fPIC -shared unused.c -o libunused.so");
  EXPECT_EQ(notes({"flag.c", "-L.", "-lunused"}), "[]");
  EXPECT_EQ(notes({"flag.c", "-Wl,--discard-all"}), "[]");

  shell(
      "$CC -fPIC -fsanitize=thread -c flag.c; $CC -shared flag.o -o libflag.so;"
      "$CC -fPIC -fsanitize=thread -c adapter.c -I'" HINDSIGHT_SOURCE_DIR
      "/harness/include';"
      "$CC -shared adapter.o -L. -lflag -Wl,-rpath,'$ORIGIN' -o p.hooked.so");
  EXPECT_EQ(parts_without_hooks(box_.path("p.hooked.so")), Words{});
  shell("$CC -fPIC -shared flag.c -o libflag.so");
  EXPECT_EQ(parts_without_hooks(box_.path("p.hooked.so")), Words{"libflag.so"});
}

#if defined(__x86_64__)
TEST_P(Instrumentation, APluginBuiltByHandWithoutOurFlagsIsNoticed) {
  const std::string compile =
      "$CC -fPIC -g -I'" + source_file("harness/include") + "' adapter.c flag.c ";
  const auto build_and_run = [&](const std::string& flags, const Words& options) {
    shell(compile + "-shared -lm -o p.so;" + compile + "-c -fsanitize=thread " + flags +
          "; $CC -shared adapter.o flag.o -o p.hooked.so");
    return box_.run(
        Words{"run", "p.so", "--scheduler", "random", "--rounds", "200", "--seed", "1"} + options);
  };
  const Ran by_default = build_and_run("", {});
  EXPECT_EQ(by_default.status, 0) << by_default.out;
  EXPECT_THAT(by_default.out, HasSubstr("without Hindsight's flags"));
  EXPECT_EQ(build_and_run("", {"--races"}).status, 3);
  EXPECT_EQ(build_and_run("", {"--strict"}).status, 3);
  const std::filesystem::path build = std::filesystem::path(HINDSIGHT_PROGRAM).parent_path();
  const std::string ours = "-B'" + (build / "lib/hindsight/assembler/").string() +
                           (GetParam() == "clang" ? "' -fno-integrated-as" : "'");
  EXPECT_EQ(build_and_run(ours, {"--races"}).status, 0);
}
#endif

TEST_P(Instrumentation, ATwinWithNoHooksAtAllIsNamed) {
  shell("$CC -fPIC -shared -s adapter.c flag.c -lm -o p.hooked.so -I'" +
        source_file("harness/include") + "'");
  EXPECT_EQ(parts_without_hooks(box_.path("p.hooked.so")), Words{"p.hooked.so"});
}

// A library that noticed would run other code under the scheduler than on real threads.
TEST_P(Instrumentation, TheCodeCannotTellThatItHasHooks) {
  box_.write("curious.c", R"(#ifdef __SANITIZE_THREAD__
    #error the macro shows
    #endif
    #ifdef __has_feature
    _Static_assert(!__has_feature(thread_sanitizer), "the feature shows");
    _Static_assert(__has_feature(c_atomic) && !__has_feature(address_sanitizer), "others changed");
    #endif)");
  EXPECT_EQ(notes({"flag.c", "curious.c"}), "[]");
}

INSTANTIATE_TEST_SUITE_P(Compilers, Instrumentation, ::testing::Values("gcc", "clang"),
                         [](const auto& compiler) { return compiler.param; });

}  // namespace
}  // namespace hindsight::testing
