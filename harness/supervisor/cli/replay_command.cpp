#include <fmt/format.h>

#include <algorithm>

#include "checkers/formats/text_file.hpp"
#include "harness/supervisor/cli/command.hpp"
#include "harness/supervisor/cli/reading.hpp"
#include "harness/supervisor/cli/run_each.hpp"
#include "harness/supervisor/cli/run_options.hpp"
#include "harness/supervisor/cli/running.hpp"
#include "harness/supervisor/findings/missing_lines.hpp"
#include "harness/supervisor/findings/round_file.hpp"
#include "harness/supervisor/plugins/catalog.hpp"
#include "harness/supervisor/plugins/trust.hpp"
#include "harness/supervisor/runs/replay.hpp"
#include "harness/supervisor/system/interrupts.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

/// A failure file may come from anyone, and a tiny timeout in it would make a sound structure look
/// hung. One below this is ignored.
constexpr Duration shortest_stored_hang_timeout = std::chrono::milliseconds(100);

SavedRound read_round(const std::string& path, const Invocation& invocation) {
  TextFile source(path);
  HistoryFile file = read_history(source, given_read_options(invocation.arguments));
  const auto missing = describe_missing_lines(*file.header, file.history);
  SavedRound round = to_saved_round(std::move(file), path);
  if (missing && !round.scenario)
    throw InputError(fmt::format("{}: {}, so its scenario is not whole", path, *missing));
  if (missing)
    invocation.terminal.warn(
        fmt::format("{}: {}; replaying the scenario in its header", path, *missing));
  if (!round.origin && round.history.operations.empty()) {
    throw InputError(fmt::format("{}: the history is empty, so there is nothing to replay", path));
  }
  return round;
}

RunOptions options_for(const SavedRound& round, const Invocation& invocation) {
  RunOptions options;
  if (const auto& origin = round.origin) {
    options.workload = origin->workload;
    options.seed = origin->seed;
    options.settings = origin->settings;
    options.detectors = origin->detectors;
    if (origin->hang_timeout >= shortest_stored_hang_timeout)
      options.hang_timeout = origin->hang_timeout;
  }
  options.detectors = with_given_detectors(invocation.arguments, options.detectors);
  read_running_options(invocation.arguments, options);
  require_compatible_detectors(invocation.arguments, options);
  for (const auto& [name, value] : options.settings) {
    invocation.terminal.note(
        fmt::format("With --set {}", shell_word(fmt::format("{}={}", name, value))));
  }
  return options;
}

std::string why_untrusted(const std::string& path, const PluginSource& source,
                          const Invocation& invocation) {
  std::vector<std::string> words;
  words.reserve(source.flags.size());
  for (const std::string& flag : source.flags) words.push_back(shell_word(flag));
  const std::string flags = joined(words, " ");
  const std::string plugin = path_word(source.file);
  std::string text = fmt::format(
      "{} names a plug-in that you have not run here with these flags, so nothing was built or "
      "loaded.\n  plug-in:    {}\n  flags:      {}\n",
      printable(path), plugin, flags.empty() ? "(none)" : flags);
  if (!source.directory.empty())
    text += fmt::format("  directory:  {}\n", path_word(source.directory));
  return text + fmt::format(
                    "If you trust them, name them yourself, as in 'replay FILE TARGET -- FLAGS':\n"
                    "  {} replay {} {}{}",
                    shell_word(invocation.program), path_word(path), plugin,
                    flags.empty() ? "" : " -- " + flags);
}

/// The structure that the file names. Its plug-in is touched only if the user has run it before.
Selection select_named_structure(const std::string& path, const SavedRound& round,
                                 const Invocation& invocation) {
  if (!round.origin) {
    throw InputError(
        fmt::format("{} does not say which structure it came from; name one, as in "
                    "'replay FILE TARGET'",
                    path));
  }
  if (!invocation.arguments.rest().empty()) {
    throw InputError(
        "flags need the plug-in that they are for, as in 'replay FILE TARGET -- FLAGS'");
  }
  const RoundOrigin& origin = *round.origin;
  const auto bad = [&](const std::string& problem) {
    return Selection{.bad_targets = {{origin.structure, problem}}};
  };
  std::vector<Structure> offered;
  if (origin.plugin.built_in()) {
    offered = built_in_structures(invocation.terminal, {origin.structure});
  } else if (!is_trusted(origin.plugin)) {
    return bad(why_untrusted(path, origin.plugin, invocation));
  } else {
    try {
      offered = structures_in(origin.plugin, invocation.terminal);
    } catch (const InputError& error) {
      return bad(fmt::format("{}: {}", origin.plugin.file.string(), error.what()));
    }
  }
  std::vector<std::string> names;
  for (const Structure& structure : offered) {
    if (structure.name == origin.structure) return {.structures = {structure}};
    names.push_back(structure.name);
  }
  return bad(fmt::format("{}: {}", path, unknown_name("structure", origin.structure, names)));
}

Selection select_given_targets(const SavedRound& round, const Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  Selection selection =
      select_structures({arguments.operands().begin() + 1, arguments.operands().end()},
                        arguments.rest(), invocation.terminal);
  // If the user named only a plug-in, and it has the structure that failed, that one alone is
  // replayed.
  const auto failed = [&](const Structure& s) {
    return round.origin && s.name == round.origin->structure;
  };
  if (!selection.by_name &&
      std::any_of(selection.structures.begin(), selection.structures.end(), failed)) {
    std::erase_if(selection.structures, std::not_fn(failed));
  }
  return selection;
}

RunVerdict execute_replay(const Invocation& invocation) {
  const std::vector<std::string>& operands = invocation.arguments.operands();
  if (operands.empty()) throw InputError("name the failure file to replay");
  const std::string& path = operands.front();
  const SavedRound round = read_round(path, invocation);
  const RunOptions options = options_for(round, invocation);
  const InterruptScope interruptible;
  const Selection selection = operands.size() > 1 ? select_given_targets(round, invocation)
                                                  : select_named_structure(path, round, invocation);
  const bool debug = invocation.arguments.has("debug");
  if (debug && (selection.structures.size() > 1 || invocation.arguments.has("json") ||
                invocation.arguments.has("junit"))) {
    throw InputError("--debug takes one structure, and has no --json or --junit");
  }
  return run_each(selection, options, invocation, [&](const Structure& structure) {
    if (debug) replay_in_foreground(round, structure, options);
    return replay_round(round, structure, options, invocation.terminal);
  });
}

}  // namespace

Command replay_command() {
  return {.name = "replay",
          .operands = "FILE [TARGET...] [options] [-- FLAGS]",
          .summary = "Make a failure happen again",
          .details =
              "Repeats the file's schedule. If it has none, or that does not fail, it searches "
              "schedules of its scenario. Given a TARGET, it runs against that "
              "structure, and FILE may be any history. Otherwise it uses the plug-in that the "
              "file names, but only if you have run that plug-in with those flags here. It "
              "exits with 3 if the build is the one that failed and nothing recurred.",
          .examples =
              "  hindsight replay hindsight-out/my-map-3f2a91.jsonl\n"
              "  gdb --args hindsight replay hindsight-out/my-map-3f2a91.jsonl --debug\n"
              "  hindsight replay from-a-colleague.jsonl my_map.cpp -- -ltbb",
          .options = with_running_options(with_reading_options(with_detector_options(
              {{"debug", nullptr,
                "Run in the foreground on real threads, so that gdb stops at the failure."}}))),
          .execute = execute_replay};
}

}  // namespace hindsight
