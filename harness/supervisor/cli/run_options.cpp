#include "harness/supervisor/cli/run_options.hpp"

#include <fmt/format.h>

#include <random>

#include "harness/supervisor/cli/quantities.hpp"
#include "harness/supervisor/cli/running.hpp"
#include "harness/supervisor/findings/machines.hpp"
#include "harness/supervisor/runs/pinned_scenarios.hpp"

namespace hindsight {
namespace {

Workload given_workload(const Arguments& arguments) {
  Workload workload;
  const auto up_to = [](std::uint32_t most) {
    return [most](const std::string& text) { return parse_count(text, 1, most); };
  };
  arguments.read("workload", workload.kind, parse_workload);
  arguments.read("threads", workload.threads, up_to(thread_limit));
  arguments.read("ops", workload.operations, up_to(round_operation_limit));
  arguments.read("keys", workload.keys, up_to(key_limit));
  return workload;
}

}  // namespace

std::vector<Option> with_detector_options(std::vector<Option> options) {
  for (const DetectorKind& kind : detector_kinds)
    options.push_back({kind.flag, nullptr, kind.help});
  options.push_back({"machine", "NAME",
                     "Simulate only this memory order: sequential, x86-64 or armv8. By default the "
                     "rounds mix all three."});
  options.push_back(
      {"suppress", "GLOB", "Allow races in matching functions or files. May be repeated.", true});
  return options;
}

DetectorOptions with_given_detectors(const Arguments& arguments, DetectorOptions options) {
  for (const DetectorKind& kind : detector_kinds) {
    if (arguments.has(kind.flag)) kind.set_flagged(options, true);
  }
  if (arguments.has("weak-memory")) options.machine.clear();
  if (arguments.has("machine")) options.weak_memory = arguments.has("weak-memory");
  arguments.read("machine", options.machine, parse_machine);
  for (const std::string& glob : arguments.values("suppress")) options.suppressions.push_back(glob);
  return options;
}

std::vector<Option> options_of_run() {
  std::vector<Option> options{
      {"threads", "N", "Threads in each round. Unless given, the workload varies it."},
      {"ops", "N", "Operations for each thread in a round. Likewise."},
      {"keys", "N", "Distinct keys in a round. Likewise."},
      {"workload", "NAME", "The default is swarm. 'hindsight list' shows them all."},
      {"scenario", "FILE",
       "Run only this scenario: a failure file, a history, or its calls as JSON. May be repeated.",
       true},
      {"keep-going", nullptr, "Use the whole budget, and report each distinct failure once."},
      {"seed", "N", "Decides the scenarios. The default is a fresh one, which is printed."},
      {"save-history", "FILE", "Keep the last round's history, even if it passes."},
      {"coverage", "FILE",
       "Write there, as an LCOV tracefile, which lines ran beside another thread."},
      {"strict", nullptr,
       "A pass is unknown if a counter stayed at 0, or a synchronising line never raced."},
  };
  return with_running_options(with_detector_options(std::move(options)));
}

std::uint64_t parse_seed(const std::string& text) {
  return parse_count(text, 0, ~std::uint64_t{0});
}

RunOptions given_run_options(const Arguments& arguments) {
  RunOptions options{.workload = given_workload(arguments),
                     .seed = std::random_device()(),
                     .detectors = with_given_detectors(arguments, {}),
                     .strict = arguments.has("strict")};
  arguments.read("seed", options.seed, parse_seed);
  arguments.read("save-history", options.save_history,
                 [](const std::string& text) { return text; });
  options.keep_going = arguments.has("keep-going");
  for (const std::string& path : arguments.values("scenario")) {
    try {
      options.scenarios.push_back(read_scenario_file(path));
    } catch (const InputError& error) {
      throw BadValue("scenario", error.what());
    }
  }
  read_running_values(arguments, options);
  return options;
}

void require_compatible(const Arguments& arguments, const RunOptions& options) {
  const Workload& workload = options.workload;
  if (std::uint64_t{workload.threads} * workload.operations > round_operation_limit) {
    throw InputError(
        fmt::format("--threads times --ops is past the limit of {} operations in a "
                    "round; '--workload soak' goes on for as long as you like",
                    with_commas(round_operation_limit)));
  }
  for (const char* option : {"workload", "threads", "ops", "keys"}) {
    if (arguments.has(option) && !options.scenarios.empty())
      throw InputError(
          fmt::format("--scenario fixes every call, so it does not go with --{}", option));
  }
  require_bound_is_used(arguments, options);
  require_compatible_detectors(arguments, options);
}

void require_compatible_detectors(const Arguments& arguments, const RunOptions& options) {
  if (arguments.has("suppress") && !options.detectors.races) {
    throw InputError("--suppress names races that are deliberate, so it needs --races");
  }
  if (arguments.has("machine") && arguments.has("weak-memory")) {
    throw InputError(
        "--weak-memory simulates every machine and more, so it does not go with --machine");
  }
  const std::string detector = with_given_detectors(arguments, {}).option_that_needs_control();
  if (detector.empty()) return;
  if (options.scheduler != nullptr && !options.scheduler->is_controlled()) {
    std::vector<std::string> names{"auto"};
    for (const SchedulerKind& kind : scheduler_kinds) {
      if (kind.is_offered() && kind.is_controlled()) names.emplace_back(kind.name);
    }
    throw InputError(fmt::format("{} needs a scheduler that controls the threads: {}", detector,
                                 joined(names, ", ")));
  }
}

}  // namespace hindsight
