#include <gmock/gmock.h>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

class Replay : public ::testing::Test {
 protected:
  std::string find_the_race() {
    const Ran ran = box_.run({"run", test_plugin("faulty"), "faulty/wide-race", "--seed", "1",
                              "--time", "60s", "--scheduler", "native", "--json"});
    EXPECT_EQ(ran.status, 1);
    return ran.json()["failure"]["file"];
  }

  /// Writes "edited.jsonl": `file` with a JSON merge patch applied to its header.
  void edit_header(const std::string& file, const nlohmann::json& patch) {
    const std::string text = box_.read(file);
    auto header = nlohmann::json::parse(text.substr(0, text.find('\n')));
    header.merge_patch(patch);
    box_.write("edited.jsonl", header.dump() + text.substr(text.find('\n')));
  }

  Sandbox box_;
};

TEST_F(Replay, AFailureIsRejectedByCheckAndComesBack) {
  const std::string file = find_the_race();
  const std::string original = box_.read(file);
  const Ran checked = box_.run({"check", file});
  EXPECT_EQ(checked.status, 1);
  EXPECT_EQ(checked.err, "");

  const Ran replayed = box_.run({"replay", file, "--time", "60s", "--json"});
  EXPECT_EQ(replayed.status, 1);
  EXPECT_EQ(replayed.json()["failure"]["kind"], "violation");
  EXPECT_EQ(box_.read(file), original);
}

TEST_F(Replay, NoRecurrenceIsUndecidedOnTheSameBuildAndAPassOnAnother) {
  const std::string file = find_the_race();
  EXPECT_EQ(box_.run({"replay", file, "--rounds", "50", "--set", "mended=1"}).status, 3);
  EXPECT_EQ(
      box_.run({"replay", file, test_plugin("sound"), "sound/slow-set", "--rounds", "200"}).status,
      0);
}

TEST_F(Replay, APluginThatThisUserHasNotRunIsNeitherCompiledNorLoaded) {
  const std::string file = find_the_race();
  box_.write_script("spy", "touch compiled");
  box_.write("stranger.c",
             "#include <stdio.h>\n"
             "__attribute__((constructor)) void f(void) { fopen(\"loaded\", \"w\"); }");
  ASSERT_EQ(box_.run_program({"cc", "-shared", "-fPIC", "stranger.c", "-o", "stranger.so"}).status,
            0);
  const std::string example = source_file("examples/locked_list.c");
  ASSERT_EQ(box_.run({"run", example, "--threads", "1", "--rounds", "1", "--", "-DA"}).status, 0);
  box_.environment.push_back("CC=" + box_.path("spy").string());

  const nlohmann::json plugins[] = {
      {{"file", box_.path("stranger.so")}},
      {{"file", "stranger.so"}},
      {{"file", box_.path("stranger.c")}},
      {{"file", example},
       {"flags", {"-DB", "$(touch x)\x1B"}},
       {"directory", box_.path("").parent_path()}},
      {{"file", example}, {"flags", {"-DA"}}, {"directory", "/"}},
      {{"flags", {"-DA"}}},
  };
  for (const nlohmann::json& plugin : plugins) {
    edit_header(file, {{"plugin", plugin}});
    const Ran ran = box_.run({"replay", "edited.jsonl"});
    EXPECT_EQ(ran.status, 2) << plugin;
    EXPECT_THAT(ran.err, AllOf(HasSubstr("replay FILE TARGET -- FLAGS"), Not(HasSubstr("\x1B"))));
  }
  EXPECT_FALSE(box_.exists("compiled"));
  EXPECT_FALSE(box_.exists("loaded"));

  // The spies do work when the user asks for them.
  box_.run({"replay", file, "stranger.so"});
  box_.run({"replay", file, "stranger.c"});
  EXPECT_TRUE(box_.exists("compiled"));
  EXPECT_TRUE(box_.exists("loaded"));
}

TEST_F(Replay, AnotherUserReplaysByNamingThePlugin) {
  const std::string file = box_.path(find_the_race());
  const Sandbox other;
  EXPECT_EQ(other.run({"replay", file}).status, 2);
  const auto result =
      other.run({"replay", file, test_plugin("faulty"), "--time", "60s", "--json"}).json();
  EXPECT_EQ(result["structure"], "faulty/wide-race");
  EXPECT_EQ(result["verdict"], "fail");
}

TEST_F(Replay, ADamagedHeaderIsAnErrorWithItsPlace) {
  const std::string file = find_the_race();
  for (const char* patch :
       {R"({"hindsight":4})", R"({"structure":7})", R"({"plugin":{"flags":"-O2"}})",
        R"({"run":{"seed":-1}})", R"({"run":{"threads":5000}})", R"({"failure":{"kind":"sulk"}})",
        R"({"scenario":{"threads":[[["insert"]]]}})", R"({"scenario":{"setup":[["get",2]]}})"}) {
    edit_header(file, nlohmann::json::parse(patch));
    const Ran ran = box_.run({"replay", "edited.jsonl"});
    EXPECT_EQ(ran.status, 2) << patch;
    EXPECT_THAT(ran.err, HasSubstr("edited.jsonl:1: "));
  }
}

TEST_F(Replay, AnyHistoryRunsAgainstATarget) {
  box_.write("h.jsonl", R"({"thread":"a","op":"add","key":"x","result":true,"call":1,"return":9}
                           {"thread":"b","op":"add","key":"x","result":false,"call":2,"return":8})");
  EXPECT_EQ(
      box_.run({"replay", "h.jsonl", test_plugin("faulty"), "faulty/wide-race", "--time", "60s"})
          .status,
      1);
  EXPECT_THAT(box_.run({"replay", "h.jsonl"}).err, HasSubstr("name one"));
  EXPECT_THAT(box_.run({"replay", "h.jsonl", "baseline/locked-map"}).err,
              HasSubstr("history is of a set"));
  EXPECT_THAT(box_.run({"replay", "h.jsonl", test_plugin("sound"), "sound/every-option"}).err,
              HasSubstr("2 threads that write"));
}

}  // namespace
}  // namespace hindsight::testing
