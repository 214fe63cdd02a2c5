// Accesses outside a block or a mapping, and faults that lie behind the standard library.
#include <gmock/gmock.h>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

class Overreaching : public ::testing::Test {
 protected:
  nlohmann::json run(const std::string& structure, const std::string& rounds, const Words& more) {
    return box_
        .run(Words{"run", test_plugin("overreaching"), structure, "--scheduler", "random", "--seed",
                   "1", "--jobs", "1", "--rounds", rounds, "--shrink-time", "0", "--json"} +
             more)
        .json();
  }

  nlohmann::json touch(const Words& settings, Words more = {}) {
    for (const std::string& setting : settings) more = more + Words{"--set", setting};
    return run("touches", "20", more + Words{"--threads", "1"});
  }

  static std::string line_of(const char* comment) {
    return place_of("harness/testing/overreaching.cpp", comment);
  }

  Sandbox box_;
};

TEST_F(Overreaching, TheFirstByteOutsideABlockIsReportedAndItsLastIsNot) {
  for (const int size : {1, 16, 20, 1024, 5000}) {
    const auto verdict_at = [&](int offset) {
      return touch({"size=" + std::to_string(size), "offset=" + std::to_string(offset)});
    };
    EXPECT_EQ(verdict_at(size - 1)["verdict"], "pass") << size;
    EXPECT_THAT(verdict_at(size).value("message", ""),
                AllOf(HasSubstr(line_of("// the touch") + " reached 1 byte past the end"),
                      HasSubstr("allocated it at " + line_of("// the block"))));
  }
  EXPECT_THAT(touch({"offset=-1"}).value("message", ""), HasSubstr("1 byte before the start"));
}

TEST_F(Overreaching, EachKindOfAccessIsHeldToTheBounds) {
  for (const Words& settings : {Words{"how=memset", "bytes=21"},
                                {"how=memset", "bytes=200"},
                                {"how=atomic", "offset=20"},
                                {"how=load", "offset=16"},
                                {"how=word", "offset=24"},
                                {"how=loaded", "offset=20"},
                                {"size=512", "offset=600"}}) {
    EXPECT_EQ(touch(settings)["failure"]["kind"], "out-of-bounds") << settings.front();
  }
  EXPECT_EQ(touch({"how=memset", "bytes=20"})["verdict"], "pass");
}

TEST_F(Overreaching, AWordThatStartsInsideMayBeReadWhole) {
  EXPECT_EQ(touch({"how=word", "offset=16"})["verdict"], "pass");
  EXPECT_EQ(touch({"how=assembly", "offset=16"})["verdict"], "pass");
}

TEST_F(Overreaching, AStructureThatReadsStrayMemoryByDesignCanSaySo) {
  EXPECT_EQ(touch({"how=word", "offset=24"}, {"--allow-use-after-free"})["verdict"], "pass");
}

TEST_F(Overreaching, UnmappedMemoryIsReportedAlsoFromACheckpoint) {
  const nlohmann::json result = run("unmaps-table", "300000", {});
  EXPECT_EQ(result["failure"]["kind"], "use-after-free") << result;
  EXPECT_THAT(result["message"], AllOf(HasSubstr(line_of("// the late read")),
                                       HasSubstr("unmapped at " + line_of("// the unmapping"))));
  const nlohmann::json mended = run("unmaps-table", "20000", {"--set", "locked=1"});
  EXPECT_EQ(mended["verdict"], "pass") << mended;
  EXPECT_EQ(notes_of_trouble(mended), Words{});
}

TEST_F(Overreaching, AnAtomicThatTheLibraryLocksIsNotLockFree) {
  EXPECT_EQ(run("three-words", "300", {"--lock-free"})["failure"]["kind"], "blocked");
  EXPECT_EQ(run("three-words", "300", {"--races"})["verdict"], "pass");
  EXPECT_EQ(run("two-words", "300", {"--lock-free"})["verdict"], "pass");
}

TEST_F(Overreaching, ARaceWithOneSideInTheLibraryIsTheUsers) {
  EXPECT_EQ(run("half-atomic-pointer", "300", {"--races"})["failure"]["kind"], "data-race");
}

TEST_F(Overreaching, TheLibraryIsBlamedOnlyForAWakeUpThatItsSemaphoreLost) {
  EXPECT_THAT(run("behind-semaphore", "10", {"--set", "release=0"})["message"],
              AllOf(HasSubstr("no thread could go on"), Not(HasSubstr("standard library"))));
  const nlohmann::json result = run("behind-semaphore", "20000", {"--keys", "8", "--threads", "2"});
  if (result["verdict"] == "pass") GTEST_SKIP() << "this library's semaphore lost no wake-up";
  EXPECT_THAT(result["message"], AllOf(HasSubstr("The fault is in the standard library"),
                                       HasSubstr("semaphore_base.h:")));
}

}  // namespace
}  // namespace hindsight::testing
