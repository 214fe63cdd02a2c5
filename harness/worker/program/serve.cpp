#include "harness/worker/program/serve.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <malloc.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>

#include "checkers/formats/reader.hpp"
#include "harness/common/system/cores.hpp"
#include "harness/worker/base/endings.hpp"
#include "harness/worker/base/loaded_libraries.hpp"
#include "harness/worker/executors/native_executor.hpp"
#include "harness/worker/program/channel.hpp"
#include "harness/worker/program/foreground.hpp"
#include "harness/worker/program/loader.hpp"
#include "harness/worker/program/rounds.hpp"

namespace hindsight {
namespace {

void die_with(std::string_view supervisor) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (std::to_string(getppid()) != supervisor) _exit(EXIT_FAILURE);  // it died too soon for that
}

void settle_in() {
  const rlimit no_core_files{0, 0};
  setrlimit(RLIMIT_CORE, &no_core_files);
  std::setvbuf(stdout, nullptr, _IONBF, 0);  // what is printed just before a crash matters most
  for (const int ours : {worker_channel, worker_record}) fcntl(ours, F_SETFD, FD_CLOEXEC);
}

void send_description(const std::vector<LoadedStructure>& structures) {
  WorkerMessage message;
  for (const LoadedStructure& structure : structures) message.structures.push_back(structure.info);
  send(message);
}

/// Whether it has a thread-local variable, or may make a pthread key.
bool has_thread_state(const dl_phdr_info& library) {
  return library.dlpi_tls_modid != 0 || mentions_symbol(library, "pthread_key_create") ||
         mentions_symbol(library, "tss_create");
}

void run(const WorkerJob& job, Subject& subject, Capabilities can, SharedRecord& shared,
         Platform& platform) {
  std::optional<ModelRunner> model;
  if (subject.object() != nullptr) model.emplace(subject, shared);
  shared.progress().phase.store(Phase::starting_process);
  platform.before_rounds([&] { subject.start_process(); });
  if (const auto* probe = std::get_if<ProbeJob>(&job.work)) {
    subject.start_thread(0);
    subject.create(probe->seed, 1);
    send({.settings_read = settings_read()});
    subject.destroy();
    subject.stop_thread(0);
  } else if (const auto* judge = std::get_if<JudgeJob>(&job.work)) {
    subject.configure(judge->instance_seed, judge->threads);
    shared.progress().phase.store(Phase::checking);
    as_harness([&] {
      TextSource source("the history", judge->history);
      send(model.value().confirm(read_history(source).history));
    });
  } else {
    const auto& rounds = std::get<RoundsJob>(job.work);
    // A call that waits is meant to be held up by a thread that is suspended.
    if (rounds.control.config.may_suspend) can = can.without_waits();
    can.pushes_fail = rounds.pushes_fail;
    const auto executor =
        as_harness([&] { return platform.make_executor(subject, can, shared, rounds); });
    shared.progress().phase.store(Phase::preparing);  // reading a long scenario is no hang
    run_rounds(rounds, can, shared, *executor, model ? &*model : nullptr);
    shared.progress().phase.store(Phase::stopping_process);
    executor->stop_threads();
  }
  platform.after_rounds([&] { subject.stop_process(); });
}

}  // namespace

std::unique_ptr<Executor> Platform::make_executor(Subject& subject, const Capabilities& can,
                                                  SharedRecord& shared, const RoundsJob& job) {
  return make_native_executor(subject, can, shared, job);
}

void serve(const WorkerJob& job, SharedRecord& shared, Platform& platform) {
  if (const RoundsJob* rounds = job.rounds()) {
    if (!rounds->scheduler->is_controlled()) confine_to_cores(rounds->cores);
    // NOLINTNEXTLINE(concurrency-mt-unsafe): there is one thread
    if (rounds->fills_heap) mallopt(M_PERTURB, static_cast<std::uint8_t>(~heap_junk));
  }
  LibraryWatch libraries;
  libraries.take_new();  // the worker's own
  void* library = nullptr;
  platform.before_rounds([&] { library = open_plugin(job.plugin); });
  const std::vector<LoadedStructure> structures = structures_of(library);
  if (std::holds_alternative<DescribeJob>(job.work)) {
    send_description(structures);
    end_worker(Ending::finished);
  }
  for (const LoadedStructure& structure : structures) {
    if (structure.info.name != job.structure) continue;
    Subject subject(structure.entry, std::ranges::any_of(libraries.take_new(), has_thread_state),
                    job.settings, shared);
    run(job, subject, structure.info.can, shared, platform);
    end_worker(Ending::finished);
  }
  end_worker(Ending::refused, "its plug-in changed, and no longer has it");
}

int run_worker(int argc, char** argv, void (*start)(const WorkerJob& job, SharedRecord& shared)) {
  if (argc != 2) {
    fmt::print(stderr, "This program is started by hindsight. Try 'hindsight --help'.\n");
    return 2;
  }
  settle_in();
  SharedRecord shared = SharedRecord::attach(Descriptor(worker_record));
  watch_for_endings(shared);
  const WorkerJob job = as_harness(receive_job);
  if (job.rounds() != nullptr && job.rounds()->foreground.is_on) {
    run_in_foreground(job, shared);
  } else {
    die_with(argv[1]);
  }
  start(job, shared);
  return EXIT_FAILURE;
}

}  // namespace hindsight
