#include "harness/worker/program/foreground.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <csignal>

#include "checkers/base/text.hpp"
#include "harness/common/system/files.hpp"
#include "harness/worker/base/endings.hpp"

namespace hindsight {
namespace {

const WorkerJob* foreground_job = nullptr;
SharedRecord* foreground_record = nullptr;

bool is_being_debugged() {
  const std::string status = read_file("/proc/self/status").value_or("");
  return status.find("TracerPid:") != std::string::npos &&
         status.find("TracerPid:\t0\n") == std::string::npos;
}

int announce_ending(SharedRecord& shared) {
  const Ending ending = shared.ending().reason.load();
  const std::string message = printable_lines(shared.ending().message.get());
  if (ending == Ending::finished) {
    fmt::print("Nothing failed in {}.\n", counted(shared.tally().rounds.get(), "round"));
    return foreground_job->rounds()->foreground.status_without_failure;
  }
  if (ending == Ending::refused || ending == Ending::broken || ending == Ending::doubtful ||
      ending == Ending::uncontrollable || ending == Ending::own_fault) {
    fmt::print(stderr, "error: {}\n", message);
    return ending == Ending::refused ? 2 : 3;
  }
  fmt::print("FAIL  {}: {}\n", printable(foreground_job->structure),
             ending == Ending::violation ? "the round's history is not linearizable" : message);
  if (!is_being_debugged()) {
    fmt::print(stderr, "To stop at the failure, run this command under 'gdb --args'.\n");
  } else if (ending != Ending::signalled && ending != Ending::out_of_stack) {
    std::raise(SIGTRAP);  // The failure is further up this stack, and the instance is intact.
  }
  return 1;
}

}  // namespace

void run_in_foreground(const WorkerJob& job, SharedRecord& shared) {
  foreground_job = &job;
  foreground_record = &shared;
  ending_hooks.announce = announce_ending;
  std::signal(SIGALRM, [](int) { foreground_record->stop().store(Stop::after_round); });
  alarm(static_cast<unsigned>(job.rounds()->foreground.seconds));
}

}  // namespace hindsight
