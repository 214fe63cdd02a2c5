// Plug-ins as users bring them: from source, through the cache, and with sanitizers.
#include <gmock/gmock.h>

#include "harness/testing/sandbox.hpp"
#include "harness/testing/tiny_plugin.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

class Plugins : public ::testing::Test {
 protected:
  /// The description of the structure in `file`, after "compiled" or "cached".
  std::string describe(const std::string& file, const Words& flags = {}) {
    const Ran ran = box_.run(Words{"list", file, "--json", "--"} + flags);
    const bool compiled = ran.err.find("Compiling") != std::string::npos;
    return (compiled ? "compiled " : "cached ") + ran.json()["description"].get<std::string>();
  }

  void expect_refusal(const Words& arguments, const std::string& reason) {
    const Ran ran = box_.run(Words{"run"} + arguments);
    EXPECT_EQ(ran.status, 2);
    EXPECT_THAT(ran.err, HasSubstr(reason));
  }

  Sandbox box_;
};

TEST_F(Plugins, TbbPassesWithTwoThreadsAndWithSixtyFour) {
  for (const auto& [threads, operations] : {std::pair{"2", "50000"}, {"64", "2000"}}) {
    const Ran ran = box_.run({"run", source_file("examples/tbb_hash_map.cpp"), "--threads", threads,
                              "--ops", operations, "--keys", "512", "--rounds", "20", "--workload",
                              "uniform", "--scheduler", "native", "--seed", "1", "--", "-ltbb"});
    EXPECT_EQ(ran.status, 0) << ran.out << ran.err;
  }
}

TEST_F(Plugins, TheCExamplePasses) {
  const Ran ran =
      box_.run({"run", source_file("examples/locked_list.c"), "--threads", "4", "--ops", "20000",
                "--keys", "256", "--rounds", "10", "--scheduler", "native", "--seed", "1"});
  EXPECT_EQ(ran.status, 0) << ran.out << ran.err;
}

TEST_F(Plugins, TheCacheNoticesEveryInput) {
  box_.write("p.c", c_plugin("#include <outer.h>"));
  box_.write("late/outer.h", "#include <inner.h>");
  box_.write("late/inner.h", "#define DESCRIPTION \"one\"");
  const Words flags{"-Iearly", "-isystem", "late"};
  EXPECT_EQ(describe("p.c", flags), "compiled one");
  EXPECT_EQ(describe("p.c", flags), "cached one");

  const auto written = std::filesystem::last_write_time(box_.path("late/inner.h"));
  box_.write("late/inner.h", "#define DESCRIPTION \"two\"");
  std::filesystem::last_write_time(box_.path("late/inner.h"), written);
  EXPECT_EQ(describe("p.c", flags), "compiled two");

  box_.write("early/inner.h", "#define DESCRIPTION \"hides the other\"");
  EXPECT_EQ(describe("p.c", flags), "compiled hides the other");
  EXPECT_EQ(describe("p.c", flags + Words{"-O1"}), "compiled hides the other");
}

TEST_F(Plugins, TheCacheNoticesOtherSourcesAndStaticLibraries) {
  box_.write("p.c", c_plugin("const char* word(void);\n#define DESCRIPTION word()"));
  for (const std::string word : {"one", "other"}) {
    box_.write("word.c", "const char* word(void) { return \"" + word + "\"; }");
    EXPECT_EQ(describe("p.c", {"word.c"}), "compiled " + word);
    box_.run_program({"sh", "-c", "cc -fPIC -c word.c && ar rcs libword.a word.o"});
    EXPECT_EQ(describe("p.c", {"-L.", "-lword"}), "compiled " + word);
  }
  box_.run_program({"cc", "-fPIC", "-shared", "word.c", "-o", "libshared.so"});
  EXPECT_EQ(describe("p.c", {"-L.", "-lshared"}), "compiled other");
}

TEST_F(Plugins, TheCompilerComesFromTheEnvironmentAndSeesNoShell) {
  const std::string file = "a b; touch x $(touch y).c";
  box_.write(file, c_plugin(""));
  box_.environment.emplace_back("CC=cc -DWORD=\"given\"");
  EXPECT_EQ(describe(file, {"-DDESCRIPTION=WORD \" $HOME `id`\""}), "compiled given $HOME `id`");
  EXPECT_FALSE(box_.exists("x") || box_.exists("y"));
  box_.environment.back() = "CC=no-such-compiler";
  expect_refusal({file}, "cannot find the compiler 'no-such-compiler'");
}

TEST_F(Plugins, OneThatDoesNotCompileOrLoadShowsTheReason) {
  expect_refusal({"missing.cpp"}, "missing.cpp: cannot open it");
  box_.write("p.c", "int broken(");
  expect_refusal({"p.c"}, "p.c:1:");
  box_.write("p.c", c_plugin("#include <stdlib.h>\n#define DESCRIPTION (abort(), \"\")"));
  expect_refusal({"p.c"}, "While the plug-in was loading");
  box_.write("p.so", "not a library");
  expect_refusal({"p.so"}, "p.so: it does not load");
}

TEST_F(Plugins, AUsersAddressSanitizerReportsThroughUs) {
  box_.write("p.cpp", R"(#include <hindsight/adapter.hpp>
    #include <mutex>
    #include <set>
    struct A {
      std::mutex lock;
      std::set<hindsight::Key> keys;
      bool insert(hindsight::Key key) {
        volatile bool* stale;
        { bool local = true; stale = &local; }
        *stale = false;  // which only the sanitizer sees
        const std::lock_guard held(lock);
        return keys.insert(key).second;
      }
    };
    HINDSIGHT_SET(A, "a");)");
  const Ran ran = box_.run({"run", "p.cpp", "--seed", "1", "--", "-O0", "-fsanitize=address"});
  EXPECT_EQ(ran.status, 1) << ran.err;
  EXPECT_THAT(ran.out,
              AllOf(HasSubstr("stack-use-after-scope"), Not(HasSubstr("not linearizable"))));
}

TEST_F(Plugins, AUsersThreadSanitizerAccusesOnlyTheirOwnRaces) {
  const Words command =
      Words{"run", source_file("examples/locked_list.c"), "--seed", "1"} +
      Words{"--scheduler", "native", "--threads", "3", "--ops", "3000", "--rounds", "20"} +
      Words{"--shrink-time", "0", "--", "-fsanitize=thread"};
  const Ran sound = box_.run(command);
  EXPECT_THAT(sound.status, ::testing::AnyOf(0, 3)) << sound.out;
  box_.write(
      "unlocked.h",
      "#include <pthread.h>\n#define pthread_mutex_lock(m) 0\n#define pthread_mutex_unlock(m) 0\n");
  EXPECT_THAT(box_.run(command + Words{"-include", "unlocked.h", "-w"}).out,
              HasSubstr("ThreadSanitizer"));
}

}  // namespace
}  // namespace hindsight::testing
