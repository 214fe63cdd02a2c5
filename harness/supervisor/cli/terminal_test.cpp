// What the program does on a terminal, and when it is interrupted.
#include <fcntl.h>
#include <gmock/gmock.h>

#include <csignal>
#include <cstdlib>
#include <thread>

#include "harness/common/system/descriptor.hpp"
#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::ContainsRegex;
using ::testing::HasSubstr;
using ::testing::Not;

/// A long run, or else the campaign given, whose output goes to a pseudo-terminal.
class RunOnTerminal {
 public:
  explicit RunOnTerminal(const Words& environment, const std::string& campaign = "")
      : screen_(posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC)),
        process_(start(environment, campaign)) {}

  /// Returns once the progress line has shown rounds being run.
  void await_progress() {
    const auto shows_rounds = [&] {
      const std::size_t last = shown_.rfind(" rounds");
      return last != std::string::npos && shown_.substr(last - 2, 2) != " 0";
    };
    while (!shows_rounds() && read_some(screen_.get(), shown_)) {
    }
  }

  void await_text(const std::string& text) {
    while (shown_.find(text) == std::string::npos && read_some(screen_.get(), shown_)) {
    }
  }

  std::string finish_with(int signal) {
    kill(process_.id(), signal);
    while (read_some(screen_.get(), shown_)) {
    }
    return shown_;
  }

  Process& process() { return process_; }

 private:
  Process start(const Words& environment, const std::string& campaign) {
    if (!screen_ || unlockpt(screen_.get()) != 0) throw_system_error("no pseudo-terminal");
    const Descriptor terminal(open(ptsname(screen_.get()), O_RDWR | O_NOCTTY | O_CLOEXEC));
    Launch launch = box_.launch({"run", test_plugin("sound"), "sound/slow-set", "sound/blind-map",
                                 "--time", "1h", "--scheduler", "native"});
    if (!campaign.empty()) {
      box_.write("c.json", campaign);
      launch = box_.launch({"campaign", "c.json", "--jobs", "1"});
    }
    launch.environment = launch.environment + environment;
    launch.descriptors = {terminal.get(), terminal.get()};
    return Process(launch);
  }

  Sandbox box_;
  Descriptor screen_;
  std::string shown_;
  Process process_;
};

TEST(Terminal, ShowsProgressAndColourAndSumsUpOnCtrlC) {
  RunOnTerminal run({"TERM=xterm", "NO_COLOR="});
  run.await_progress();
  EXPECT_THAT(
      run.finish_with(SIGINT),
      AllOf(HasSubstr("ops/s"), HasSubstr(" left"), HasSubstr("\x1B[1;33mUNKNOWN"),
            HasSubstr("Interrupted"), HasSubstr("(native "), HasSubstr("1 structure not run")));
  EXPECT_EQ(run.process().wait().code, 3);
}

TEST(Terminal, ShowsACampaignsFailuresAndTimeLeft) {
  RunOnTerminal run({"TERM=xterm"}, R"({"structures": ["mutant/baseline-check-then-act",
      "baseline/locked-set"], "schedulers": "pct", "time": "1h", "shrink-time": 0})");
  run.await_text("1 failed");
  EXPECT_THAT(run.finish_with(SIGINT),
              AllOf(ContainsRegex("-{20}.  0 of 2 jobs  0 failed  (2 h 0|1 h 5.) min left"),
                    ContainsRegex("#{10}-{10}.  1 of 2 jobs  1 failed  (1 h 0|5.) min"),
                    HasSubstr("of 2 jobs, 1 failed, 1 missing")));
  EXPECT_EQ(run.process().wait().code, 1);
}

TEST(Terminal, HonoursNoColor) {
  RunOnTerminal run({"TERM=xterm", "NO_COLOR=1"});
  run.await_progress();
  EXPECT_THAT(run.finish_with(SIGTERM), AllOf(HasSubstr("UNKNOWN"), Not(HasSubstr("\x1B"))));
}

TEST(Terminal, AWorkerDiesWithItsParent) {
  RunOnTerminal run({"TERM=xterm"});
  run.await_progress();
  const std::string parent = std::to_string(run.process().id());
  std::string worker;
  for (const auto& entry : std::filesystem::directory_iterator("/proc")) {
    const std::string status = read_file(entry.path() / "status").value_or("");
    if (status.find("\nPPid:\t" + parent + "\n") != std::string::npos) worker = entry.path();
  }
  ASSERT_NE(worker, "");
  run.finish_with(SIGKILL);
  const auto lives = [&] {
    return read_file(worker + "/status").value_or("State:\tZ").find("State:\tZ") ==
           std::string::npos;
  };
  for (int tries = 0; tries < 6000 && lives(); ++tries) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  EXPECT_FALSE(lives());
}

}  // namespace
}  // namespace hindsight::testing
