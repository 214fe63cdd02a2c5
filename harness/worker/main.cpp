// The process that a structure runs in. A separate program, because a crash must not take the
// command line with it, and because a plug-in may use TBB, which is unsafe to fork.
#include <fcntl.h>
#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>

#include "checkers/text.hpp"
#include "harness/executors/endings.hpp"
#include "harness/executors/native_executor.hpp"
#include "harness/system/cores.hpp"
#include "harness/worker/channel.hpp"
#include "harness/worker/loader.hpp"
#include "harness/worker/rounds.hpp"

namespace hindsight {
namespace {

void settle_in(std::string_view supervisor) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (std::to_string(getppid()) != supervisor)
    _exit(EXIT_FAILURE);  // it died before that took hold
  const rlimit no_core_files{0, 0};
  setrlimit(RLIMIT_CORE, &no_core_files);
  std::setvbuf(stdout, nullptr, _IONBF, 0);  // what is printed just before a crash matters most
  for (const int ours : {worker_channel, worker_board}) fcntl(ours, F_SETFD, FD_CLOEXEC);
}

void describe(const std::vector<LoadedStructure>& structures) {
  WorkerMessage message;
  for (const LoadedStructure& structure : structures) message.structures.push_back(structure.info);
  send(message);
}

void run(const Job& job, const LoadedStructure& structure, const Board& board) {
  Subject subject(structure.entry, job.settings, board);
  board->phase.store(Phase::starting_process);
  subject.start_process();
  if (job.task == Task::probe) {
    subject.start_thread(0);
    subject.create(job.seed, 1);
    send({.settings_read = settings_read()});
    subject.destroy();
    subject.stop_thread(0);
  } else {
    const auto executor = make_native_executor(subject, board, job.cores);
    run_rounds(job, structure.info.can, board, *executor);
    board->phase.store(Phase::stopping_process);
  }
  subject.stop_process();
}

[[noreturn]] void work(const Board& board) {
  watch_for_endings(board);
  const Job job = as_harness(receive_job);
  confine_to_cores(job.cores);
  const std::vector<LoadedStructure> structures = load_plugin(job.plugin);
  if (job.task == Task::describe) {
    describe(structures);
    end_worker(Ending::finished);
  }
  for (const LoadedStructure& structure : structures) {
    if (structure.info.name != job.structure) continue;
    run(job, structure, board);
    end_worker(Ending::finished);
  }
  end_worker(Ending::refused, "its plug-in changed, and no longer has it");
}

}  // namespace
}  // namespace hindsight

// NOLINTNEXTLINE(bugprone-exception-escape): the terminate handler must see what escapes.
int main(int argc, char** argv) {
  if (argc != 2) {
    fmt::print(stderr, "This program is started by hindsight. Try 'hindsight --help'.\n");
    return 2;
  }
  hindsight::settle_in(argv[1]);
  hindsight::work(hindsight::Board::attach(hindsight::Descriptor(hindsight::worker_board)));
}
