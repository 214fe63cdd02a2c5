#include <fmt/core.h>

#include <random>

#include "harness/cli/command.hpp"
#include "harness/cli/quantities.hpp"
#include "harness/cli/running.hpp"
#include "harness/runs/run.hpp"
#include "harness/system/files.hpp"
#include "harness/system/interrupts.hpp"

namespace hindsight {
namespace {

Workload read_workload(const Arguments& arguments) {
  Workload workload;
  const auto up_to = [](std::uint32_t most) {
    return [most](const std::string& text) { return parse_count(text, 1, most); };
  };
  arguments.read("workload", workload.kind, parse_workload);
  arguments.read("threads", workload.threads, up_to(thread_limit));
  arguments.read("ops", workload.operations, up_to(round_operation_limit));
  arguments.read("keys", workload.keys, up_to(key_limit));
  if (std::uint64_t{workload.threads} * workload.operations > round_operation_limit) {
    throw InputError(
        fmt::format("--threads times --ops is past the limit of {} operations in a "
                    "round; '--workload soak' goes on for as long as you like",
                    with_commas(round_operation_limit)));
  }
  return workload;
}

Detectors read_detectors(const Arguments& arguments) {
  if (arguments.has("suppress") && !arguments.has("races")) {
    throw InputError("--suppress names races that are deliberate, so it needs --races");
  }
  return {.use_after_free = !arguments.has("allow-use-after-free"),
          .races = arguments.has("races"),
          .lock_free = arguments.has("lock-free"),
          .suppressions = arguments.values("suppress")};
}

RunOptions read_options(const Arguments& arguments) {
  RunOptions options{.workload = read_workload(arguments), .seed = std::random_device()()};
  arguments.read("seed", options.seed,
                 [](const std::string& text) { return parse_count(text, 0, ~std::uint64_t{0}); });
  arguments.read("save-history", options.save_history,
                 [](const std::string& text) { return text; });
  read_running_options(arguments, options);
  options.detectors = read_detectors(arguments);
  for (const char* name : {"races", "lock-free"}) {
    if (arguments.has(name) && options.scheduler && !is_controlled(*options.scheduler)) {
      throw InputError(fmt::format(
          "--{} needs a scheduler that controls the threads: auto, random, pct or exhaustive",
          name));
    }
    if (arguments.has(name) && options.workload.kind == WorkloadKind::soak) {
      throw InputError(
          fmt::format("--{} needs controlled threads, and soak runs on real ones", name));
    }
  }
  if (!options.save_history.empty()) require_writable_file(options.save_history);
  return options;
}

RunVerdict execute_run(const Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  if (arguments.operands().empty()) {
    throw InputError(
        "name a structure or a plug-in to run; 'hindsight list' shows the built-in ones");
  }
  const RunOptions options = read_options(arguments);
  const InterruptScope interruptible;
  const Selection selection =
      select_structures(arguments.operands(), arguments.rest(), invocation.terminal);
  if (!options.save_history.empty() && selection.structures.size() > 1) {
    throw InputError(fmt::format("--save-history keeps one history, and {} are selected; name one",
                                 counted(selection.structures.size(), "structure")));
  }
  return run_each(selection, options, invocation, [&](const Structure& structure) {
    return run_structure(structure, options, invocation.terminal);
  });
}

}  // namespace

Command run_command() {
  return {
      .name = "run",
      .operands = "TARGET... [options] [-- FLAGS]",
      .summary = "Drive structures from many threads and check what they did",
      .details =
          "A TARGET is a structure's name, a glob in quotes, or a plug-in: a .cpp, .cc or .c "
          "file, which is compiled with $CXX or $CC and the FLAGS, or a built .so. Given "
          "plug-ins, names select among their structures.",
      .examples =
          "  hindsight run 'baseline/*' --time 1s\n"
          "  hindsight run my_map.cpp --threads 8 --workload hot-key -- -ltbb",
      .options = with_running_options({
          {"threads", "N", "Threads in each round. Unless given, the workload varies it."},
          {"ops", "N", "Operations for each thread in a round. Likewise."},
          {"keys", "N", "Distinct keys in a round. Likewise."},
          {"workload", "NAME", "The default is swarm. 'hindsight list' shows them all."},
          {"seed", "N", "Decides the scenarios. The default is a fresh one, which is printed."},
          {"save-history", "FILE", "Keep the last round's history, even if it passes."},
          {"races", nullptr, "Also report data races."},
          {"suppress", "GLOB", "Allow races in matching functions or files. May be repeated.",
           true},
          {"lock-free", nullptr, "Also require that no suspended thread blocks the others."},
          {"allow-use-after-free", nullptr, "For a structure that reads freed memory by design."},
      }),
      .execute = execute_run};
}

}  // namespace hindsight
