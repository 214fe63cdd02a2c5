#include "harness/supervisor/workers/diagnosis.hpp"

#include <fmt/format.h>

#include <csignal>
#include <cstring>

#include "harness/common/protocol/stacks.hpp"
#include "harness/supervisor/workers/assertions.hpp"
#include "harness/supervisor/workers/sanitizers.hpp"

namespace hindsight {
namespace {

std::string_view occasion(Phase phase) {
  switch (phase) {
    case Phase::loading: return "While the plug-in was loading";
    case Phase::starting_process: return "During the set-up of the process";
    case Phase::creating: return "While the instance was being built";
    case Phase::setup: return "During the set-up";
    case Phase::clients: return "While the threads ran";
    case Phase::validating: return "During validate()";
    case Phase::closing: return "During the closing reads";
    case Phase::destroying: return "While the instance was being destroyed";
    case Phase::stopping_process: return "After the last round";
    default: return "Between rounds";
  }
}

/// "While the threads ran, thread 1 called exit(3)."
std::string sentence(const SharedRecord& shared, int thread, std::string_view deed) {
  const Phase phase = shared.progress().phase.load();
  std::string doer = "the structure";
  if (phase == Phase::clients && thread != no_thread) {
    const bool client = static_cast<std::uint32_t>(thread) < shared.calls().threads();
    doer = client ? fmt::format("thread {}", thread) : "maintain()";
  }
  return fmt::format("{}, {} {}", occasion(phase), doer, deed);
}

Diagnosis blocked(const SharedRecord& shared, std::string_view fate_of_others) {
  const TaskId task = shared.trace().suspended().value_or(0);
  return {Outcome::failed, FailureKind::blocked,
          fmt::format("While {} was suspended{}, the other threads {}",
                      task_name(task, shared.calls().threads()),
                      at_place(decode_stack(shared.trace().text_at(shared.trace().stack_of(task)))),
                      fate_of_others)};
}

bool comes_from_outside(int signal) {
  return signal == SIGKILL || signal == SIGTERM || signal == SIGINT || signal == SIGHUP ||
         signal == SIGXCPU || signal == SIGXFSZ;
}

Diagnosis diagnose_silent_end(const WorkerExit& exit, const SharedRecord& shared) {
  if (exit.slow_teardown) return {Outcome::slow_teardown};
  if (exit.dismissed) return {};
  if (exit.hung && is_harness_phase(shared.progress().phase.load())) {
    return {Outcome::lost, {}, "the worker stalled outside the structure's code"};
  }
  const auto failed = [&](FailureKind kind, const std::string& deed) {
    return Diagnosis{Outcome::failed, kind, sentence(shared, no_thread, deed)};
  };
  if (exit.hung) {
    const std::string stall = fmt::format("made no progress for {:g} s",
                                          std::chrono::duration<double>(exit.hang_timeout).count());
    if (shared.trace().suspended().has_value()) return blocked(shared, stall);
    return failed(FailureKind::hang, stall + (exit.hung_asleep ? ", with every thread asleep"
                                                               : ", though it kept running"));
  }
  const int signal = exit.status.signal;
  if (signal == 0) {
    return failed(FailureKind::crash,
                  fmt::format("ended the process with status {}", exit.status.code));
  }
  const char* abbreviation = sigabbrev_np(signal);
  const std::string name = abbreviation != nullptr ? fmt::format("SIG{}", abbreviation)
                                                   : fmt::format("signal {}", signal);
  if (comes_from_outside(signal)) {
    return {Outcome::lost, {}, fmt::format("the worker was ended from outside by {}", name)};
  }
  if (is_harness_phase(shared.progress().phase.load())) {
    return {Outcome::own_fault, {}, fmt::format("the worker crashed with {} between rounds", name)};
  }
  return failed(FailureKind::crash, "crashed with " + name);
}

Diagnosis diagnose_ending(const WorkerExit& exit, const SharedRecord& shared) {
  const std::string message(shared.ending().message.get());
  const auto failed = [&](FailureKind kind) {
    return Diagnosis{Outcome::failed, kind, sentence(shared, shared.ending().thread, message)};
  };
  const auto detected = [&](FailureKind kind) {
    const bool is_known = std::ranges::count(failure_kinds, kind, &FailureKindInfo::kind) > 0;
    return Diagnosis{is_known ? Outcome::failed : Outcome::own_fault, kind,
                     fmt::format("{}, {}", occasion(shared.progress().phase.load()), message)};
  };
  const Ending ending = shared.ending().reason.load();
  const bool stuck =
      ending == Ending::deadlock || ending == Ending::livelock || ending == Ending::endless_spin;
  if (stuck && shared.trace().suspended().has_value())
    return blocked(shared, "could not finish:\n" + message);
  switch (ending) {
    case Ending::finished: return {};
    case Ending::violation: return {Outcome::failed, FailureKind::violation, ""};
    case Ending::invariant: return {Outcome::failed, FailureKind::invariant, message};
    case Ending::exception: return failed(FailureKind::exception);
    case Ending::exited:
    case Ending::signalled: return failed(FailureKind::crash);
    case Ending::out_of_stack: {
      Diagnosis diagnosis = failed(FailureKind::crash);
      diagnosis.overflow_phase = shared.progress().phase.load();
      return diagnosis;
    }
    case Ending::deadlock:
      return {Outcome::failed, FailureKind::deadlock,
              fmt::format("{}, no thread could go on:\n{}",
                          occasion(shared.progress().phase.load()), message)};
    case Ending::livelock:
      return {Outcome::failed, FailureKind::hang,
              fmt::format("{}, the same states kept recurring under a fair schedule:\n{}",
                          occasion(shared.progress().phase.load()), message)};
    case Ending::endless_spin:
      return {
          Outcome::failed, FailureKind::hang,
          fmt::format(
              "{}, the same steps kept recurring under a fair schedule, and no call returned:\n{}",
              occasion(shared.progress().phase.load()), message)};
    case Ending::detected: return detected(shared.ending().finding);
    case Ending::uncontrollable: return {Outcome::uncontrollable, {}, message};
    case Ending::refused: return {Outcome::refused, {}, message};
    case Ending::own_fault: return {Outcome::own_fault, {}, message};
    case Ending::doubtful:
    case Ending::broken: return {Outcome::lost, {}, message};
    default: return diagnose_silent_end(exit, shared);
  }
}

}  // namespace

Diagnosis diagnose(const WorkerExit& exit, const SharedRecord& shared) {
  Diagnosis diagnosis = diagnose_ending(exit, shared);
  const bool is_by_others =
      exit.dismissed || (!exit.hung && comes_from_outside(exit.status.signal));
  if (shared.progress().is_in_model() && diagnosis.outcome != Outcome::refused && !is_by_others) {
    const auto assertion = failed_assertion_in(exit.output);
    return {Outcome::refused,
            {},
            exit.hung ? "its model did not return from a call"
                      : "its model crashed" + (assertion ? " after " + *assertion : "")};
  }
  if (diagnosis.outcome == Outcome::failed && diagnosis.kind == FailureKind::crash) {
    if (const auto assertion = failed_assertion_in(exit.output))
      diagnosis.message += " after " + *assertion;
  }
  // The plain build has loaded already, and its own rounds will find any fault in its start or
  // stop.
  const Phase phase = shared.progress().phase.load();
  const bool outside_rounds = phase <= Phase::starting_process || phase == Phase::stopping_process;
  if (exit.hooked && outside_rounds && diagnosis.outcome > Outcome::uncontrollable) {
    return {Outcome::uncontrollable,
            {},
            "its instrumented build did not start or stop: " + diagnosis.message};
  }
  diagnosis.by_sanitizer = has_sanitizer_report(exit.output);
  return diagnosis;
}

}  // namespace hindsight
