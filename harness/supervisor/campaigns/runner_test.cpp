// Running a campaign, stopping it in every way, and resuming it.
#include <fcntl.h>
#include <fmt/format.h>
#include <gmock/gmock.h>
#include <unistd.h>

#include <csignal>
#include <map>
#include <thread>

#include "harness/common/system/cores.hpp"
#include "harness/common/system/descriptor.hpp"
#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

namespace fs = std::filesystem;
using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;

// Controlled, and bounded by rounds, so that each job has one right result.
constexpr const char* repeatable_campaign = R"({"schedulers": "pct", "rounds": 600, "seeds": 12,
    "structures": ["baseline/locked-set", "mutant/baseline-check-then-act", "link/hash"],
    "shrink-time": 0})";

template <class Condition>
bool eventually(const Condition& holds) {
  for (int tries = 0; tries < 12000 && !holds(); ++tries)
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  return holds();
}

/// A campaign in the background. It cannot get more than a page of output ahead of its reader.
class StartedCampaign {
 public:
  explicit StartedCampaign(const Sandbox& box, const Words& more = {})
      : process_(start(box.launch(Words{"campaign", "c.json", "--json"} + more))) {}

  void await_results(int count) const {
    for (char c = 0; count > 0 && read(output_.get(), &c, 1) == 1;) count -= c == '\n' ? 1 : 0;
  }

  ExitStatus end_with(int signal) {
    kill(process_.id(), signal);
    for (std::string rest; read_some(output_.get(), rest);) {
    }
    return process_.wait();
  }

  [[nodiscard]] std::string errors() const { return contents_of(errors_); }
  [[nodiscard]] pid_t id() const { return process_.id(); }

 private:
  Process start(Launch launch) {
    auto [ours, theirs] = make_pipe();
    output_ = std::move(ours);
    fcntl(output_.get(), F_SETPIPE_SZ, 4096);
    launch.descriptors = {theirs.get(), errors_.get()};
    return Process(launch);
  }

  Descriptor output_;
  Descriptor errors_ = make_memory_file("errors");
  Process process_;
};

class Resuming : public ::testing::Test {
 protected:
  Resuming() {
    fs::create_directory(box.path("tmp"));
    box.environment.push_back("TMPDIR=" + box.path("tmp").string());
  }

  [[nodiscard]] Ran run(const Words& more = {}) const {
    return box.run(Words{"campaign", "c.json", "--json"} + more);
  }

  /// By job, all but its duration and the name of its failure's file.
  static std::map<std::string, nlohmann::json> outcomes(const Ran& ran) {
    std::map<std::string, nlohmann::json> all;
    for (nlohmann::json line : ran.json_lines()) {
      line.erase("seconds");
      for (const char* timing : {"last_gain", "growing"}) {
        if (line.contains("coverage")) line["coverage"].erase(timing);
      }
      if (line.contains("failure")) line["failure"].erase("file");
      EXPECT_TRUE(all.emplace(line.at("job"), line).second) << line;
    }
    return all;
  }

  /// An entry changes if its job is run again.
  [[nodiscard]] std::map<std::string, std::string> stored() const {
    std::map<std::string, std::string> files;
    std::error_code absent;
    for (const auto& entry : fs::directory_iterator(box.path("hindsight-out/jobs"), absent))
      files[entry.path()] = file_stamp(entry.path()) + read_file(entry.path()).value();
    return files;
  }

  /// The live processes that work in the sandbox: all of them, or the children of one.
  [[nodiscard]] std::vector<pid_t> processes(pid_t parent = 0) const {
    std::vector<pid_t> found;
    for (const auto& entry : fs::directory_iterator("/proc")) {
      std::error_code gone;
      if (!fs::equivalent(entry.path() / "cwd", box.path("."), gone)) continue;
      const std::string status = read_file(entry.path() / "status").value_or("");
      if (parent == 0 || status.find(fmt::format("\nPPid:\t{}\n", parent)) != std::string::npos)
        found.push_back(std::stoi(entry.path().filename()));
    }
    return found;
  }

  [[nodiscard]] bool has_worker(const StartedCampaign& campaign) const {
    return std::ranges::any_of(processes(campaign.id()),
                               [&](pid_t job) { return !processes(job).empty(); });
  }

  void expect_nothing_left_behind() const {
    EXPECT_TRUE(eventually([&] { return processes().empty(); }));
    EXPECT_TRUE(fs::is_empty(box.path("tmp")));
    // Where a file cannot be written before it has a name, a kill may leave a hidden draft.
    if (!Descriptor(open(box.path(".").c_str(), O_WRONLY | O_TMPFILE | O_CLOEXEC, 0600))) return;
    for (const auto& entry : fs::recursive_directory_iterator(box.path("hindsight-out")))
      EXPECT_FALSE(entry.path().filename().string().starts_with('.')) << entry.path();
  }

  void expect_resumes_as_if_never_stopped() const {
    const auto before = stored();
    const Ran resumed = run();
    EXPECT_EQ(resumed.status, 1);
    EXPECT_EQ(stored().size(), 36);
    EXPECT_THAT(stored(), ::testing::IsSupersetOf(before));
    EXPECT_EQ(outcomes(resumed), outcomes(run({"--out", "undisturbed"})));
  }

  void add_full_disk(const std::string& folder, int after) {
    box.environment = box.environment + Words{"LD_PRELOAD=" HINDSIGHT_FULL_DISK,
                                              "FULL_FOLDER=hindsight-out/" + folder,
                                              fmt::format("FULL_AFTER={}", after)};
  }
  void free_the_disk() { box.environment.resize(box.environment.size() - 3); }

  Sandbox box;
};

TEST_F(Resuming, AKilledCampaignResumesToTheSameResults) {
  box.write("c.json", repeatable_campaign);
  for (const int results : {1, 6, 12}) {
    StartedCampaign campaign(box, {"--jobs", "2"});
    campaign.await_results(results);
    EXPECT_EQ(campaign.end_with(SIGKILL).signal, SIGKILL);
    expect_nothing_left_behind();
    EXPECT_GE(stored().size(), results);
  }
  ASSERT_LT(stored().size(), 36);
  expect_resumes_as_if_never_stopped();
  expect_nothing_left_behind();
}

TEST_F(Resuming, CtrlCKeepsWhatFinishedAndNothingElse) {
  box.write("c.json", R"({"structures": ["mutant/baseline-check-then-act", "baseline/locked-set"],
      "schedulers": "pct", "time": "1h", "shrink-time": 0})");
  for (const int signal : {SIGINT, SIGTERM}) {
    StartedCampaign campaign(box, {"--jobs", "1"});
    campaign.await_results(1);
    ASSERT_TRUE(eventually([&] { return has_worker(campaign); }));
    EXPECT_EQ(campaign.end_with(signal).code, 1);
    EXPECT_THAT(campaign.errors(), HasSubstr("the same command resumes"));
    EXPECT_THAT(processes(), IsEmpty());
    EXPECT_EQ(stored().size(), 1);
  }
  StartedCampaign without_the_failure(box, {"--shard", "1/2"});
  ASSERT_TRUE(eventually([&] { return has_worker(without_the_failure); }));
  EXPECT_EQ(without_the_failure.end_with(SIGINT).code, 3);
  expect_nothing_left_behind();
}

TEST_F(Resuming, AFullDiskStopsItAndLosesNothing) {
  box.write("c.json", repeatable_campaign);
  add_full_disk("jobs", 5);
  const Ran ran = run();
  EXPECT_EQ(ran.status, 2);
  EXPECT_THAT(ran.err, AllOf(HasSubstr("No space left"), HasSubstr("the same command resumes")));
  EXPECT_EQ(stored().size(), 5);
  expect_nothing_left_behind();
  free_the_disk();
  expect_resumes_as_if_never_stopped();
}

TEST_F(Resuming, AFailureThatCouldNotBeKeptIsSavedElsewhereAndSoughtAgain) {
  box.write("c.json", repeatable_campaign);
  add_full_disk("failures", 0);
  const Ran ran = run({"--jobs", "1"});
  EXPECT_EQ(ran.status, 2);
  EXPECT_THAT(ran.err, HasSubstr("the failure was saved in " + box.path("tmp").string()));
  EXPECT_EQ(stored().size(), 1);
  free_the_disk();
  expect_resumes_as_if_never_stopped();
}

TEST_F(Resuming, TheExitStatusCoversEarlierResultsAndTheirFailuresReplay) {
  box.write("c.json", fmt::format(R"({{"structures": "faulty/forgetful", "plugins": "{}"}})",
                                  test_plugin("faulty")));
  const Ran first = run();
  const auto before = stored();
  const Ran second = run();
  EXPECT_EQ(second.status, 1);
  EXPECT_EQ(second.out, first.out);
  EXPECT_EQ(stored(), before);
  EXPECT_EQ(box.run({"replay", second.json().at("failure").at("file")}).status, 1);
}

TEST_F(Resuming, ADamagedResultIsRunAgain) {
  box.write("c.json", R"({"structures": "link/hash", "schedulers": "pct", "rounds": 200})");
  const auto expected = outcomes(run());
  const std::string file = stored().begin()->first;
  fs::resize_file(file, 40);
  EXPECT_EQ(box.run({"report", "hindsight-out"}).status, 3);
  const Ran ran = run();
  EXPECT_THAT(ran.err, HasSubstr("damaged or cut off"));
  EXPECT_EQ(outcomes(ran), expected);
  EXPECT_EQ(box.run({"report", "hindsight-out"}).status, 0);
}

TEST_F(Resuming, ALaterReleasesResultsAreRefusedAndKept) {
  box.write("c.json", R"({"structures": "link/hash", "schedulers": "pct", "rounds": 200})");
  ASSERT_EQ(run().status, 0);
  const std::string later = R"({"hindsight":2})";
  for (const std::string& file :
       Words{"hindsight-out/campaign-plan.json", stored().begin()->first}) {
    const std::string ours = box.read(file);
    box.write(file, later);
    const Ran ran = run();
    EXPECT_EQ(ran.status, 2);
    EXPECT_THAT(ran.err, HasSubstr("format version 2"));
    EXPECT_EQ(box.read(file), later);
    box.write(file, ours);
  }
}

TEST_F(Resuming, RealThreadsThatHadOneCoreRunAgainWhenThereAreMore) {
  if (available_cores() < 2) GTEST_SKIP() << "needs two cores";
  box.write("c.json", R"({"structures": "link/hash", "schedulers": ["pct", "native"],
      "threads": [1, 2], "rounds": 200})");
  const Ran cramped = run({"--jobs", "1"});
  EXPECT_THAT(cramped.err, HasSubstr("never run in parallel"));
  EXPECT_THAT(cramped.out, HasSubstr("never ran in parallel"));
  EXPECT_THAT(run({"--jobs", "1"}).err, HasSubstr("Finished already: 4."));
  const Ran roomy = run({"--jobs", "2"});
  EXPECT_THAT(roomy.err, HasSubstr("Finished already: 3."));
  EXPECT_THAT(roomy.out + roomy.err, Not(HasSubstr("in parallel")));
  EXPECT_THAT(run({"--jobs", "2"}).err, HasSubstr("Finished already: 4."));
}

TEST_F(Resuming, ALibraryThatWasOnlyInstalledAgainIsTheSameCode) {
  box.write("my.c", fmt::format("#include \"{}\"\nextern int part; int* used = &part;",
                                source_file("examples/locked_list.c")));
  box.write("c.json", R"({"structures": "example/*", "threads": 1, "rounds": 50,
      "plugins": {"file": "my.c", "flags": ["-L.", "-lpart"]}})");
  const auto is_resumed_with = [&](const std::string& source) {
    box.write("part.c", source);
    box.run_program({"sh", "-c", "cc -fPIC -c part.c && ar rcsD libpart.a part.o"});
    const Ran ran = run();
    EXPECT_EQ(ran.status, 0) << ran.err;
    return ran.err.find("Finished already") != std::string::npos;
  };
  EXPECT_FALSE(is_resumed_with("int part = 1;"));
  EXPECT_TRUE(is_resumed_with("int part = 1;"));
  EXPECT_FALSE(is_resumed_with("int part = 2;"));
}

TEST_F(Resuming, AJobThatIsKilledIsUndecidedAndNotFinished) {
  box.write("c.json", R"({"structures": "link/hash", "schedulers": "pct", "time": "1h"})");
  StartedCampaign campaign(box);
  ASSERT_TRUE(eventually([&] { return has_worker(campaign); }));
  kill(processes(campaign.id()).at(0), SIGKILL);
  EXPECT_EQ(campaign.end_with(0).code, 3);
  expect_nothing_left_behind();
  EXPECT_THAT(box.run({"report", "hindsight-out"}).out, HasSubstr("ended by signal 9"));
  EXPECT_THAT(run({"--dry-run"}).err, Not(HasSubstr("Finished already")));
}

TEST_F(Resuming, OnlyResultsOfTheSameOptionsAreCurrent) {
  const auto run_with = [&](const std::string& fields) {
    box.write("c.json", R"({"structures": "link/hash", "schedulers": "pct", )" + fields + "}");
    return run().err;
  };
  run_with(R"("rounds": 100)");
  EXPECT_THAT(run_with(R"("seeds": 2, /* more */ "rounds": 100)"),
              HasSubstr("Finished already: 1."));
  for (const char* fields : {R"("rounds": 101)", R"("rounds": 100, "keys": 3)",
                             R"("rounds": 100, "allow-use-after-free": true)",
                             R"("rounds": 100, "set": {"capacity": 3})"}) {
    EXPECT_THAT(run_with(fields), AllOf(Not(HasSubstr("Finished already")), HasSubstr("Ignoring")));
  }
  EXPECT_THAT(box.run({"report", "hindsight-out"}).out, HasSubstr("of 1 job, 1 passed"));
}

TEST_F(Resuming, EachDetectorsOptionReachesTheJobs) {
  const std::vector<std::pair<std::string, std::string>> findings{
      {R"("mutant/skiplist-relaxed-publish", "machine": "x86-64")", "none"},
      {R"("mutant/skiplist-relaxed-publish", "races": true, "machine": "x86-64")", "data-race"},
      {R"("mutant/skiplist-relaxed-publish", "races": true, "suppress": "arena.hpp",
          "machine": "x86-64")",
       "none"},
      {R"("baseline/locked-set", "lock-free": true)", "blocked"},
      {R"("mutant/skiplist-use-after-free")", "use-after-free"},
      {R"("mutant/skiplist-use-after-free", "allow-use-after-free": true)", "violation"},
  };
  for (const auto& [fields, kind] : findings) {
    box.write(
        "c.json",
        R"({"schedulers": "pct", "rounds": 2000, "shrink-time": 0, "structures": )" + fields + "}");
    const Ran ran = run();
    EXPECT_EQ(ran.status, kind == "none" ? 0 : 1) << fields;
    EXPECT_EQ(ran.json().value(nlohmann::json::json_pointer("/failure/kind"), "none"), kind);
  }
}

TEST_F(Resuming, OnlyResultsOfTheSameCodeAreCurrent) {
  // A built plug-in, which loads a library of its own.
  const auto build = [&](const std::string& name, const std::string& source, const Words& flags) {
    box.write(name + ".c", source);
    const Ran ran =
        box.run_program(Words{"cc", "-shared", "-fPIC", "-o", name + ".so", name + ".c"} + flags);
    ASSERT_EQ(ran.status, 0) << ran.err;
  };
  const auto build_plugin = [&](const std::string& more) {
    build("my", fmt::format("#include \"{}\"\n{}", source_file("examples/locked_list.c"), more),
          {"-I", source_file("harness/include"), "-Wl,--no-as-needed", box.path("libpart.so")});
  };
  const auto is_resumed = [&] {
    const Ran ran = run();
    EXPECT_EQ(ran.status, 0) << ran.err;
    return ran.err.find("Finished already") != std::string::npos;
  };
  box.write("c.json",
            R"({"structures": "my.so", "schedulers": "native", "threads": 1, "rounds": 50})");
  build("libpart", "int part = 1;", {});
  build_plugin("");
  EXPECT_FALSE(is_resumed());
  build_plugin("");
  EXPECT_TRUE(is_resumed());
  build_plugin("int edited;");
  EXPECT_FALSE(is_resumed());
  build("libpart", "int part = 2;", {});
  EXPECT_FALSE(is_resumed());
}

TEST_F(Resuming, ItStopsIfTheCodeIsRebuiltUnderIt) {
  for (const std::string ending : {".so", ".hooked.so"})
    fs::copy_file(fs::path(test_plugin("sound")).replace_extension(ending),
                  box.path("my" + ending));
  box.write("c.json", R"({"structures": "sound/blind-map", "plugins": "my.so", "schedulers": "pct",
      "rounds": 100, "seeds": 100})");
  StartedCampaign campaign(box, {"--jobs", "2"});
  campaign.await_results(1);
  box.write("my.so", box.read("my.so") + "rebuilt");
  EXPECT_EQ(campaign.end_with(0).code, 2);
  EXPECT_THAT(campaign.errors(), HasSubstr("was rebuilt while the campaign ran"));
  EXPECT_LT(stored().size(), 100);
}

TEST_F(Resuming, ControlledJobsShareTheCoresThatARealThreadJobHasToItself) {
  if (available_cores() < 2) GTEST_SKIP() << "needs two cores";
  for (const auto& [scheduler, at_once] : {std::pair{"pct", 2U}, {"native", 1U}}) {
    box.write("c.json", fmt::format(R"({{"structures": "link/hash", "schedulers": "{}",
        "threads": 2, "seeds": 3, "time": "1h"}})",
                                    scheduler));
    StartedCampaign campaign(box, {"--jobs", "2"});
    const auto is_full = [&, least = at_once] {
      return has_worker(campaign) && processes(campaign.id()).size() >= least;
    };
    ASSERT_TRUE(eventually(is_full));
    EXPECT_EQ(processes(campaign.id()).size(), at_once) << scheduler;
    campaign.end_with(SIGTERM);
  }
}

}  // namespace
}  // namespace hindsight::testing
