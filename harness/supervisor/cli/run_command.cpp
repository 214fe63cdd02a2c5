#include <fmt/format.h>

#include "harness/common/system/files.hpp"
#include "harness/supervisor/cli/command.hpp"
#include "harness/supervisor/cli/run_each.hpp"
#include "harness/supervisor/cli/run_options.hpp"
#include "harness/supervisor/cli/running.hpp"
#include "harness/supervisor/coverage/tracefile.hpp"
#include "harness/supervisor/runs/run.hpp"
#include "harness/supervisor/system/interrupts.hpp"

namespace hindsight {
namespace {

RunVerdict execute_run(const Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  if (arguments.operands().empty()) {
    throw InputError(
        "name a structure or a plug-in to run; 'hindsight list' shows the built-in ones");
  }
  const RunOptions options = given_run_options(arguments);
  require_compatible(arguments, options);
  require_writable_folder(options.out);
  if (!options.save_history.empty()) require_writable_file(options.save_history);
  std::filesystem::path tracefile;
  arguments.read("coverage", tracefile, [&](const std::string& file) {
    if (file.empty() || file == "-") throw InputError("must name a file");
    if (is_same_file(file, options.save_history))
      throw InputError("--save-history names the same file");
    require_writable_file(file);
    return file;
  });
  const InterruptScope interruptible;
  const Selection selection =
      select_structures(arguments.operands(), arguments.rest(), invocation.terminal);
  if (!options.save_history.empty() && selection.structures.size() > 1) {
    throw InputError(fmt::format("--save-history keeps one history, and {} are selected; name one",
                                 counted(selection.structures.size(), "structure")));
  }
  Coverage coverage;
  const RunVerdict verdict =
      run_each(selection, options, invocation, [&](const Structure& structure) {
        RunResult result = run_structure(structure, options, invocation.terminal);
        coverage.add(result.coverage);
        return result;
      });
  if (!tracefile.empty()) write_tracefile(tracefile, coverage, invocation.terminal);
  return verdict;
}

}  // namespace

Command run_command() {
  return {.name = "run",
          .operands = "TARGET... [options] [-- FLAGS]",
          .summary = "Drive structures from many threads and check what they did",
          .details =
              "A TARGET is a structure's name, a glob in quotes, or a plug-in: a .cpp, .cc or .c "
              "file, which is compiled with $CXX or $CC and the FLAGS, or a built .so. Given "
              "plug-ins, names select among their structures.",
          .examples =
              "  hindsight run 'baseline/*' --time 1s\n"
              "  hindsight run my_map.cpp --threads 8 --workload hot-key -- -ltbb",
          .options = options_of_run(),
          .execute = execute_run};
}

}  // namespace hindsight
