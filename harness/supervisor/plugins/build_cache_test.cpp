// Builds that were cut short, and libraries that were damaged later.
#include <gmock/gmock.h>

#include "harness/testing/sandbox.hpp"
#include "harness/testing/tiny_plugin.hpp"

namespace hindsight::testing {
namespace {

namespace fs = std::filesystem;
using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

class DamagedBuilds : public ::testing::Test {
 protected:
  DamagedBuilds() {
    box_.write("p.c", c_plugin("#define DESCRIPTION 0"));
    // It does what the file "mishap" says when it makes the instrumented build.
    box_.write_script("flaky-cc", R"(
      cc "$@" || exit
      for word; do case $word in *.hooked.so) [ ! -e mishap ] || . ./mishap;; esac; done)");
    box_.environment.push_back("CC=" + box_.path("flaky-cc").string());
  }

  /// The plug-in forgets every key, so a run that can use the instrumented build finds a violation.
  Ran run() {
    return box_.run({"run", "p.c", "--scheduler", "pct", "--seed", "1", "--shrink-time", "0"});
  }

  void expect_rebuilt_once() {
    const Ran ran = run();
    EXPECT_THAT(ran.err, HasSubstr("Compiling"));
    EXPECT_THAT(ran.out, HasSubstr("not linearizable")) << ran.err;
    EXPECT_THAT(run().err, Not(HasSubstr("Compiling")));
  }

  fs::path cached(const std::string& name) {
    for (const auto& entry : fs::recursive_directory_iterator(box_.path("cache"))) {
      if (entry.path().filename() == name) return entry.path();
    }
    throw std::runtime_error("the cache has no " + name);
  }

  Sandbox box_;
};

TEST_F(DamagedBuilds, AnInstrumentedBuildThatFailedIsTriedAgain) {
  const std::pair<const char*, const char*> mishaps[] = {
      {"kill -KILL $$", "the compiler was ended by signal 9"},
      {"echo 'No space left on device' >&2; exit 1", "No space left on device"},
      {"truncate -s 5000 \"$word\"", "output was cut short"}};
  for (const auto& [mishap, reason] : mishaps) {
    box_.write("mishap", mishap);
    EXPECT_THAT(run().err, AllOf(HasSubstr("needs the instrumented build"), HasSubstr(reason)));
  }
  fs::remove(box_.path("mishap"));
  expect_rebuilt_once();
}

TEST_F(DamagedBuilds, AFailureThatAnEarlierVersionCachedIsIgnored) {
  run();
  const fs::path entry = cached("build").parent_path();
  fs::rename(cached("plugin.so"), entry / "plugin.so");
  fs::remove_all(cached("plugin.hooked.so").parent_path());
  replace_file(entry / "not-hooked", "with -fsanitize=thread it does not compile");
  expect_rebuilt_once();
}

TEST_F(DamagedBuilds, WhatIsDamagedInTheCacheIsBuiltAgain) {
  run();
  for (const char* name : {"plugin.so", "plugin.hooked.so", "build", "link-inputs"}) {
    SCOPED_TRACE(name);
    const std::uintmax_t size = fs::file_size(cached(name));
    fs::resize_file(cached(name), size / 3);
    expect_rebuilt_once();
    fs::resize_file(cached(name), size / 3);
    fs::resize_file(cached(name), size);  // its end is now zeros, as after a power cut
    expect_rebuilt_once();
  }
}

TEST_F(DamagedBuilds, ATruncatedLibraryThatTheUserNamesIsAnError) {
  const std::string plain = read_file(test_plugin("sound")).value();
  const std::string hooked = read_file(test_plugin("sound.hooked")).value();
  for (const std::size_t size : {0UL, 40UL, 100UL, 5000UL, plain.size() - 1}) {
    box_.write("p.so", plain.substr(0, size));
    box_.write("p.hooked.so", hooked);
    Ran ran = box_.run({"run", "p.so"});
    EXPECT_EQ(ran.status, 2);
    EXPECT_THAT(ran.err, HasSubstr("p.so: the file is truncated")) << size;

    box_.write("p.so", plain);
    box_.write("p.hooked.so", hooked.substr(0, std::min(size, hooked.size() - 1)));
    ran = box_.run({"run", "p.so"});
    EXPECT_EQ(ran.status, 2);
    EXPECT_THAT(ran.err, HasSubstr("p.hooked.so, is truncated")) << size;
  }
}

}  // namespace
}  // namespace hindsight::testing
