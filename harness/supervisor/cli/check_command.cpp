#include <filesystem>

#include "checkers/formats/writer.hpp"
#include "harness/common/system/files.hpp"
#include "harness/supervisor/cli/check_file.hpp"
#include "harness/supervisor/cli/command.hpp"
#include "harness/supervisor/cli/running.hpp"
#include "harness/supervisor/reports/check_report.hpp"
#include "harness/supervisor/reports/junit.hpp"
#include "harness/supervisor/system/interrupts.hpp"

namespace hindsight {
namespace {

struct CheckOptions {
  CheckFileOptions checking;
  std::string witness_file;
};

std::optional<Algorithm> parse_algorithm(std::string_view name) {
  std::vector<std::string> names(algorithm_names.begin(), algorithm_names.end());
  const auto found = std::find(names.begin(), names.end(), name);
  if (found != names.end()) return static_cast<Algorithm>(found - names.begin());
  if (name == "auto") return std::nullopt;
  names.emplace_back("auto");
  throw InputError(unknown_name("checker", name, names));
}

CheckedFile check_and_save_witness(const std::string& path, const CheckOptions& options,
                                   Terminal& terminal) {
  CheckedFile file = check_file(path, options.checking, terminal);
  if (file.witness && !options.witness_file.empty()) {
    replace_file(options.witness_file, history_text(file.witness->history));
    file.witness_file = options.witness_file;
  }
  return file;
}

JunitCase check_and_report(const std::string& path, const CheckOptions& options,
                           const Invocation& invocation) {
  Terminal& terminal = invocation.terminal;
  const bool json = invocation.arguments.has("json");
  try {
    const CheckedFile file = check_and_save_witness(path, options, terminal);
    terminal.finding(json ? check_json(file) : check_text(file, terminal.palette()));
    JunitCase test{.subject = path,
                   .name = path,
                   .seconds = file.read_seconds + file.check_seconds,
                   .output = file.notes};
    if (file.result.verdict == Verdict::linearizable) return test;
    test.verdict = file.witness ? RunVerdict::fail : RunVerdict::unknown;
    test.kind = file.witness ? "violation" : "";
    test.message = check_message(file);
    return test;
  } catch (const InputError& error) {
    terminal.error(error.what());
    if (json) terminal.finding(check_error_json(path, error.what()));
    return {.subject = path, .name = path, .verdict = RunVerdict::error, .message = error.what()};
  }
}

std::string witness_path(const std::string& file, const std::vector<std::string>& histories) {
  if (histories.size() > 1) throw InputError("it saves one witness, so name one history");
  std::error_code ignored;
  if (std::filesystem::equivalent(file, histories.front(), ignored))
    throw InputError("it would overwrite the history itself");
  if (file.empty() || file == "-") throw InputError("must name a file");
  require_writable_file(file);
  return file;
}

RunVerdict execute_check(const Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  CheckOptions options{given_check_file_options(arguments)};
  arguments.read("checker", options.checking.algorithm, parse_algorithm);
  options.checking.wants_order = arguments.has("explain");
  std::vector<std::string> paths = arguments.operands();
  paths.insert(paths.end(), arguments.rest().begin(), arguments.rest().end());
  if (paths.empty()) throw InputError("name a history to check, or - for standard input");
  arguments.read("witness", options.witness_file,
                 [&](const std::string& file) { return witness_path(file, paths); });

  const std::filesystem::path junit_file = given_junit_file(arguments);

  RunVerdict worst = RunVerdict::pass;
  JunitSuite suite{"hindsight check"};
  for (const std::string& path : paths) {
    suite.cases.push_back(interrupted() ? JunitCase{path, path, 0, RunVerdict::unknown, "missing",
                                                    "interrupted before it was read"}
                                        : check_and_report(path, options, invocation));
    worst = std::max(worst, suite.cases.back().verdict);
  }
  if (!junit_file.empty()) replace_file(junit_file, junit_xml(suite));
  return worst;
}

}  // namespace

Command check_command() {
  return {.name = "check",
          .operands = "FILE... [options]",
          .summary = "Check recorded histories for linearizability",
          .details =
              "A history is JSON Lines, one operation a line, and - is standard input:\n"
              R"(  {"thread":0,"op":"insert","key":3,"result":true,"call":10,"return":25})"
              "\nJepsen's histories, as EDN, JSON or a log, are recognised too, and so are LiMo's "
              "and fastlin's.",
          .examples =
              "  hindsight check history.jsonl\n"
              "  ./my_test | hindsight check - --model map --json",
          .options = with_checking_options({
              {"checker", "NAME",
               "auto, the default, set-sweep, search-recency, collection-sweep or wing-gong."},
              {"witness", "FILE", "Save the counterexample of a violation, as a history."},
              {"explain", nullptr, "On a pass, print one legal order."},
              {"strict", nullptr,
               "A pass that left something untested, such as a recorded crash, is unknown."},
              {"timeout", "60s", "For each file. Past it, the verdict is unknown."},
              {"max-memory", "2G", "Likewise."},
              {"jobs", "N", "Cores to use. The default is all."},
              junit_option(),
              {"json", nullptr, "Print one JSON object for each file, and nothing else."},
          }),
          .execute = execute_check};
}

}  // namespace hindsight
