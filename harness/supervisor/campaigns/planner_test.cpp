// From a campaign file to its jobs.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <map>
#include <set>

#include "harness/supervisor/campaigns/planner.hpp"
#include "harness/supervisor/cli/campaign_file.hpp"
#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using namespace std::chrono_literals;
using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

Words job_names(const Ran& ran) {
  Words names;
  for (const nlohmann::json& line : ran.json_lines()) names.push_back(line.at("job"));
  return names;
}

class Planning : public ::testing::Test {
 protected:
  [[nodiscard]] Ran dry_run(const std::string& text, const Words& more = {"--json"}) const {
    box.write("c.json", text);
    return box.run(Words{"campaign", "c.json", "--dry-run"} + more);
  }

  [[nodiscard]] Campaign plan(const std::string& text) const {
    box.write("c.json", text);
    Terminal terminal;
    return plan_campaign(read_campaign_file(box.path("c.json")).matrix, terminal);
  }

  Sandbox box;
};

TEST_F(Planning, ADryRunListsTheJobsAndTheirTimeAndWritesNothing) {
  const Ran ran = dry_run(R"({"structures": ["link/btree"], "workloads": ["swarm", "zipf"],
      "threads": [2], "settings": [{"capacity": 3}], "seeds": 2, "time": "20s"})",
                          {"--jobs", "1"});
  EXPECT_EQ(ran.status, 0);
  EXPECT_EQ(ran.out,
            "link/btree swarm auto threads=2 capacity=3 seed=1\n"
            "link/btree zipf auto threads=2 capacity=3 seed=1\n"
            "link/btree swarm auto threads=2 capacity=3 seed=2\n"
            "link/btree zipf auto threads=2 capacity=3 seed=2\n"
            "4 jobs, 1 min 20 s in total. That is about 1 min 20 s on 1 core.\n");
  EXPECT_FALSE(box.exists("hindsight-out"));
}

TEST_F(Planning, ShardsCoverTheMatrixExactlyOnce) {
  const std::string text = R"({"structures": ["link/btree", "link/hash", "link/bt*"],
      "workloads": ["swarm", "churn", "swarm"], "threads": [2, 3], "seeds": [5, 9, 5, 11]})";
  std::map<std::string, int> expected;
  for (const char* structure : {"link/btree", "link/hash"}) {
    for (const char* workload : {"swarm", "churn"}) {
      for (const int threads : {2, 3}) {
        for (const int seed : {5, 9, 11})
          expected[fmt::format("{} {} auto threads={} seed={}", structure, workload, threads,
                               seed)] = 1;
      }
    }
  }
  for (const std::size_t count : {1U, 2U, 7U, 25U}) {
    std::map<std::string, int> seen;
    for (std::size_t index = 0; index < count; ++index) {
      // Each shard may be on a machine of another size.
      const Words jobs = job_names(dry_run(text, {"--json", "--jobs", std::to_string(1 + index % 2),
                                                  "--shard", fmt::format("{}/{}", index, count)}));
      EXPECT_THAT(jobs.size(), ::testing::AnyOf(24 / count, 24 / count + 1));
      for (const std::string& job : jobs) ++seen[job];
    }
    EXPECT_EQ(seen, expected) << count << " shards";
  }
}

TEST_F(Planning, TheFirstVersionOfTheFileStillReads) {
  const std::string path = source_file("harness/testing/samples/campaign-v1.json");
  const Words jobs = job_names(box.run({"campaign", path, "--dry-run", "--json"}));
  ASSERT_EQ(jobs.size(), 12);
  EXPECT_EQ(jobs[1], "example/locked-list hot-key pct threads=2 seed=7");
  EXPECT_EQ(jobs[11],
            "link/btree hot-key exhaustive threads=2 capacity=3 seed=18446744073709551615");

  const CampaignFile file = read_campaign_file(path);
  EXPECT_EQ(file.out, source_file("harness/testing/samples/results"));
  EXPECT_THAT(file.matrix.plugins.at(0).value.flags, ElementsAre("-O1"));
  const RunOptions& options = file.matrix.variants.at(1).options;
  EXPECT_EQ(options.scheduler, schedulers::exhaustive);
  EXPECT_EQ(options.budget.time, 90s);
  EXPECT_EQ(options.budget.rounds, 500);
  EXPECT_EQ(options.workload.operations, 3);
  EXPECT_EQ(options.workload.keys, 4);
  EXPECT_EQ(options.preemptions, 1);
  EXPECT_EQ(options.hang_timeout, 2s);
  EXPECT_EQ(options.shrink_time, 0s);
  EXPECT_TRUE(options.detectors.races);
  EXPECT_TRUE(options.detectors.lock_free);
  EXPECT_FALSE(options.detectors.use_after_free);
  EXPECT_THAT(options.detectors.suppressions, ElementsAre("*/log.hpp", "*stats*"));
  EXPECT_EQ(options.cores, 1);
}

TEST_F(Planning, TheAxesAlsoGoByTheNamesOfRunsOptions) {
  EXPECT_THAT(job_names(dry_run(R"({"structures": "link/btree", "workload": "zipf",
                  "scheduler": "random", "seed": 3, "set": "capacity=5"})")),
              ElementsAre("link/btree zipf random capacity=5 seed=3"));
}

TEST_F(Planning, ReadsAFileAsPeopleSaveIt) {
  for (const char* text : {
           "\xEF\xBB\xBF{\r\n\"structures\": [\"link/btree\"],\r\n\"seeds\": 2\r\n}\r\n",
           "// \"one, ]\r{\"structures\": [\"link/btree\", /* , */ ], \"seeds\": 2, // two\n}",
           R"({"structures": "link/btree", "seeds": 2.0, "rounds": 1e6, "time": 1.5})",
           R"({"structures": ["link\/btree"], "seeds": ["1", "2"], "races": false})",
       }) {
    EXPECT_THAT(job_names(dry_run(text)),
                ElementsAre("link/btree swarm auto seed=1", "link/btree swarm auto seed=2"))
        << text;
  }
  EXPECT_THAT(plan(R"({"structures": "link/btree", "races": true, "suppress": "\",]"})")
                  .options(0, 1)
                  .detectors.suppressions,
              ElementsAre("\",]"));
}

TEST_F(Planning, NamesTheLineAndTheCauseOfAMistake) {
  box.write("my.cpp", "");
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {R"("workload_s": [])", "unknown field 'workload_s'; did you mean 'workloads'?"},
      {R"("workloads": ["zipff"])", "'workloads': unknown workload 'zipff'; did you mean 'zipf'?"},
      {R"("workloads": [])", "'workloads' is empty"},
      {R"("workloads": "zipf", "workload": "zipf")", "give 'workloads' or 'workload', not both"},
      {R"("threads": [2, 2000])", "'threads' must be a whole number from 1 to the limit of 1,024"},
      {R"("time": "")", "'time' takes a text or a number, not an empty text"},
      {R"("seeds": 2.5)", "'seeds' must be a whole number"},
      {R"("seeds": 1, "seeds": 2)", "'seeds' is given twice"},
      {R"("time": ["1s"])", "'time' takes a text or a number, not a list"},
      {R"("races": "true")", "'races' must be true or false, not the text 'true'"},
      {R"("races": True)", "this is not JSON"},
      {R"("threads": [,])", "this is not JSON"},
      {R"("settings": [{"capacty": 2}])", "unknown setting 'capacty'; did you mean 'capacity'?"},
      {R"("settings": [{"capacity": 1}])", "link/btree: the setting 'capacity' must be"},
      {R"("plugins": ["absent.cpp"])", "absent.cpp: cannot open it"},
      {R"("plugins": [{"file": "my.cpp", "flags": "-DA=1 -DB"}])", "'flags' is a list of words"},
      {R"("plugins": [{"file": "my.cpp", "flag": []}])", "unknown field 'flag'"},
      {R"("hindsight": 2, "later": 1)", "the file has format version 2"},
      {R"("keys": )" + std::string(100, '['), "nesting is past the limit"},
  };
  for (const auto& [fields, cause] : mistakes) {
    box.write("c.json", "{\"structures\": [\"link/btree\"],\n\n" + fields + "}");
    const Ran ran = box.run({"campaign", "c.json"});
    EXPECT_EQ(ran.status, 2) << fields;
    EXPECT_THAT(ran.err, HasSubstr("c.json:3: " + cause));
  }
  EXPECT_FALSE(box.exists("hindsight-out"));
}

TEST_F(Planning, RefusesACampaignThatCannotRun) {
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {"", "it is empty"},
      {"{}", "'structures' is missing"},
      {R"({"structures": []})", "'structures' is empty"},
      {R"({"structures": ["link/btre"]})", "did you mean 'link/btree'?"},
      {R"({"structures": ["link/btree")", "the file ends too soon"},
      {R"({"structures": "link/*", "seeds": 1000000})", "jobs are past the limit of 1,000,000"},
      {R"({"structures": "link/*", "races": true, "schedulers": "native"})", "no job can run"},
      {R"({"structures": "link/*", "save-history": "h"})", "'save-history' keeps one history"},
  };
  for (const auto& [text, cause] : mistakes) {
    const Ran ran = dry_run(text);
    EXPECT_EQ(ran.status, 2) << text;
    EXPECT_THAT(ran.err, HasSubstr(cause));
  }
  for (const char* shard : {"2/2", "1", "0/0", "a/2"}) {
    EXPECT_THAT(dry_run(R"({"structures": "link/*"})", {"--shard", shard}).err,
                HasSubstr("--shard must be I/N"));
  }
}

TEST_F(Planning, PathsAreRelativeToTheFile) {
  box.write("sub/inc/name.h", "#include \"" + source_file("examples/locked_list.c") + "\"\n");
  box.write("sub/my.c", "#include <name.h>\n");
  box.write("sub/c.json", R"({"structures": ["baseline/locked-set"], "out": "kept", "rounds": 200,
      "schedulers": "pct", "plugins": [{"file": "my.c", "flags": ["-Iinc"]}]})");
  const Ran ran = box.run({"campaign", "sub/c.json", "--json", "--jobs", "1"});
  EXPECT_THAT(job_names(ran), ElementsAre("baseline/locked-set swarm pct seed=1",
                                          "example/locked-list swarm pct seed=1"))
      << ran.err;
  EXPECT_EQ(box.run({"report", "sub/kept"}).status, 0);
}

TEST_F(Planning, NoPlugInIsLeftOutInSilence) {
  box.write("my.c", "");
  box.write("c.json", R"({"structures": "my.c", "plugins": [{"file": "my.c", "flags": ["-DA"]}]})");
  EXPECT_EQ(read_campaign_file(box.path("c.json")).matrix.plugins.size(), 1);
  box.write("c.json",
            R"({"structures": "my/*", "plugins": [{"file": "my.c", "flags": ["-DA"]}, "my.c"]})");
  EXPECT_EQ(read_campaign_file(box.path("c.json")).matrix.plugins.size(), 2);

  box.write("c.json", fmt::format(R"({{"structures": ["sound/blind-map", "{}"], "plugins": "{}",
      "schedulers": "pct", "rounds": 200}})",
                                  test_plugin("faulty"), test_plugin("sound")));
  EXPECT_EQ(box.run({"campaign", "c.json"}).status, 0);
  EXPECT_THAT(box.run({"report", "hindsight-out"}).out,
              AllOf(HasSubstr("selects nothing is not tested"), HasSubstr("faulty.so")));
}

TEST_F(Planning, FitsTheMatrixToEachStructureAndSaysSo) {
  const Ran ran = dry_run(fmt::format(
      R"({{"structures": ["sound/every-option", "sound/slow-set"], "plugins": ["{}"],
          "workloads": ["swarm", "soak"], "schedulers": "exhaustive", "threads": [4, 8],
          "settings": [{{"capacity": 2}}, {{"capacity": 3}}]}})",
      test_plugin("sound")));
  EXPECT_THAT(job_names(ran),
              ElementsAre("sound/every-option swarm exhaustive threads=3 capacity=2 seed=1",
                          "sound/slow-set swarm exhaustive threads=4 seed=1",
                          "sound/slow-set swarm exhaustive threads=8 seed=1",
                          "sound/every-option swarm exhaustive threads=3 capacity=3 seed=1"));
  EXPECT_THAT(ran.err,
              AllOf(HasSubstr("allows only 3 threads"), HasSubstr("cells are left out"),
                    HasSubstr("does not read 'capacity' runs without it (sound/slow-set)")));
}

TEST_F(Planning, ARealThreadJobGetsACoreForEachThread) {
  const Campaign campaign = plan(
      R"({"structures": "link/btree", "schedulers": ["pct", "native", "auto"], "threads": [2, 12]})");
  std::vector<std::uint32_t> cores;
  cores.reserve(campaign.plan.jobs());
  for (std::size_t job = 0; job < campaign.plan.jobs(); ++job)
    cores.push_back(campaign.options(job, /*pool=*/8).cores);
  EXPECT_THAT(cores, ElementsAre(1, 1, 2, 8, 2, 8));
}

TEST_F(Planning, TheReadyCampaignsCoverTheCatalog) {
  const auto structures = [&](const Words& command) {
    std::set<std::string> names;
    for (const auto& line : box.run(command + Words{"--json"}).json_lines())
      names.insert(line.at("structure").get<std::string>());
    return names;
  };
  const std::set correct = structures({"list", "*"});
  ASSERT_GT(correct.size(), 20);
  EXPECT_EQ(structures({"campaign", "smoke", "--dry-run"}), correct);
  EXPECT_EQ(structures({"campaign", "nightly", "--dry-run"}), correct);
  EXPECT_EQ(structures({"campaign", "mutants", "--dry-run"}), structures({"list", "mutant/*"}));
  const Campaign smoke = plan(read_file(source_file("campaigns/smoke.json")).value());
  EXPECT_LE(smoke.budget().time * smoke.plan.jobs(), 45s);
}

}  // namespace
}  // namespace hindsight::testing
