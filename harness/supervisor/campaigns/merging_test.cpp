// `hindsight report` on a campaign's folders. reports/page/campaign_test.mjs opens what it writes.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::ContainsRegex;
using ::testing::HasSubstr;
using ::testing::Not;

class Merging : public ::testing::Test {
 protected:
  void run_shard(int index, int rounds = 200) const {
    box.write("c.json", fmt::format(R"({{"structures": ["link/hash", "link/btree"], "seeds": 2,
        "schedulers": "pct", "rounds": {}}})",
                                    rounds));
    const Ran ran = box.run({"campaign", "c.json", "--shard", fmt::format("{}/3", index), "--out",
                             fmt::format("shard-{}", index)});
    ASSERT_EQ(ran.status, 0) << ran.err;
  }

  void copy_sample(const std::string& name) const {
    std::filesystem::copy(source_file("harness/testing/samples/results-v1"), box.path(name),
                          std::filesystem::copy_options::recursive);
  }

  void replace_in(const std::string& folder, const std::string& old,
                  const std::string& fresh) const {
    for (const auto& entry : std::filesystem::directory_iterator(box.path(folder))) {
      std::string text = read_file(entry.path()).value();
      const std::size_t at = text.find(old);
      if (at != std::string::npos) replace_file(entry.path(), text.replace(at, old.size(), fresh));
    }
  }

  Sandbox box;
};

TEST_F(Merging, NamesTheJobsOfAShardThatIsMissing) {
  const Words report{"report", "shard-0", "shard-1", "shard-2"};
  run_shard(0);
  run_shard(2);
  Ran ran = box.run(report);
  EXPECT_EQ(ran.status, 3);
  EXPECT_THAT(ran.out, HasSubstr("MISSING  (1 job)\n    link/btree swarm pct seed=1\n"));
  EXPECT_THAT(ran.err, HasSubstr("shard-1: there is no such folder"));
  std::filesystem::create_directory(box.path("shard-1"));
  EXPECT_EQ(box.run(report).out, ran.out);

  run_shard(1);
  ran = box.run(report + Words{"shard-1"});
  EXPECT_EQ(ran.status, 0);
  EXPECT_THAT(ran.out, AllOf(HasSubstr("of 4 jobs, 4 passed."), Not(HasSubstr("MISSING"))));
}

TEST_F(Merging, AShardOfAnOlderCampaignDoesNotCount) {
  for (const int index : {0, 1, 2}) run_shard(index);
  run_shard(1, /*rounds=*/201);
  const Ran ran = box.run({"report", "shard-0", "shard-1", "shard-2"});
  EXPECT_EQ(ran.status, 3);
  EXPECT_THAT(ran.out, HasSubstr("of 4 jobs, 1 passed, 3 missing."));
  EXPECT_THAT(ran.out, ContainsRegex("the[ \n]+latest,[ \n]+in[ \n]+shard-1"));
}

TEST_F(Merging, AFailureIsNotOutvotedByAPass) {
  copy_sample("failed");
  copy_sample("passed");
  replace_in("passed/jobs", R"("verdict":"fail")", R"("verdict":"pass")");
  ASSERT_EQ(box.run({"report", "passed"}).status, 3);
  EXPECT_EQ(box.run({"report", "failed", "passed"}).status, 1);
  EXPECT_EQ(box.run({"report", "passed", "failed"}).status, 1);
}

TEST_F(Merging, GroupsCrashesByTheirPlaceAndDrawsEachWithoutComplaint) {
  box.write("c.json", fmt::format(R"({{"structures": ["faulty/segfault", "faulty/abort"],
      "plugins": "{}", "schedulers": "pct", "seeds": 2}})",
                                  test_plugin("faulty")));
  box.run({"campaign", "c.json"});
  const Ran ran = box.run({"report", "hindsight-out", "--html", "r.html"});
  EXPECT_THAT(ran.out, AllOf(ContainsRegex("faulty/segfault: crash at faulty.cpp:[0-9]+  .2 jobs"),
                             ContainsRegex("faulty/abort: crash at faulty.cpp:[0-9]+  .2 jobs")));
  EXPECT_EQ(ran.err, "Wrote r.html\n");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(box.path("r-failures")), {}), 4);
}

TEST_F(Merging, TheFirstVersionOfTheResultsStillReads) {
  copy_sample("old");
  const Ran ran = box.run({"report", "old", "--html", "r.html", "--junit", "r.xml"});
  EXPECT_EQ(ran.status, 1);
  EXPECT_EQ(ran.err, "Wrote r.xml\nWrote r.html\n");
  EXPECT_THAT(
      ran.out,
      AllOf(HasSubstr("started 2026-12-25 08:01:58 UTC"),
            HasSubstr("UNKNOWN  link/btree                         600      10,332         13%  1 "
                      "passed, 1 unknown\n"),
            HasSubstr("FAIL  mutant/baseline-check-then-act: not linearizable  (1 job)\n  "
                      "insert(2) returned true, but had to return false.\n"),
            HasSubstr("replay old/failures/mutant-baseline-check-then-act-shrunk-03dc47.jsonl"),
            HasSubstr("Out of memory."),
            HasSubstr("    mutant/baseline-check-then-act swarm pct seed=2\n"),
            HasSubstr("does not read 'capacity'"), HasSubstr("not repeatable (link/btree)"),
            HasSubstr("FAIL  sample: of 4 jobs, 1 passed, 1 unknown, 1 failed, 1 missing.")));
  EXPECT_THAT(box.read("r.xml"), AllOf(HasSubstr(R"(tests="4" failures="1" errors="2")"),
                                       HasSubstr("not repeatable (link/btree)</system-out>"),
                                       HasSubstr(R"(timestamp="2026-12-25T08:01:58")")));
  EXPECT_THAT(box.read("r.html"),
              AllOf(HasSubstr("--rounds=300"), HasSubstr("href=\"r-failures/")));
}

TEST_F(Merging, RefusesWhatItCannotMerge) {
  for (const char* name : {"sample", "other", "more", "later", "later-job", "cut"})
    copy_sample(name);
  replace_in("more", "link/btree", "link/hash");
  replace_in("later-job/jobs", R"("hindsight":1)", R"("hindsight":2)");
  replace_in("other", R"("campaign":"sample")", R"("campaign":"other")");
  replace_in("later", R"("hindsight":1)", R"("hindsight":2)");
  box.write("cut/campaign-plan.json", "{");
  const std::vector<std::pair<Words, std::string>> mistakes{
      {{"."}, "it holds no campaign's results"},
      {{"sample", "other"}, "report them apart"},
      {{"sample", "more"}, "more holds jobs that the later campaign in sample lacks"},
      {{"later"}, "format version 2"},
      {{"later-job"}, "format version 2"},
      {{"cut"}, "cut/campaign-plan.json: it is damaged"},
      {{"sample", "cut/campaign-plan.json"}, "either files or a campaign's folders"},
      {{"sample", "--junit", "sample/campaign-plan.json"},
       "it would overwrite the campaign's plan"},
      {{"sample", "--junit", "r", "--html", "./r"}, "name the same file"},
  };
  for (const auto& [words, cause] : mistakes) {
    const Ran ran = box.run(Words{"report"} + words);
    EXPECT_EQ(ran.status, 2) << cause;
    EXPECT_THAT(ran.err, HasSubstr(cause));
  }
}

}  // namespace
}  // namespace hindsight::testing
