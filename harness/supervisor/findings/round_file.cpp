#include "harness/supervisor/findings/round_file.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "checkers/formats/diagnostics.hpp"
#include "checkers/formats/writer.hpp"
#include "harness/common/system/files.hpp"
#include "harness/supervisor/findings/json_fields.hpp"
#include "harness/supervisor/findings/missing_lines.hpp"
#include "harness/supervisor/findings/scenario_json.hpp"
#include "harness/supervisor/findings/schedule_json.hpp"
#include "harness/supervisor/system/digest.hpp"
#include "workloads/script.hpp"

namespace hindsight {
namespace {

using Seconds = std::chrono::duration<double>;

/// A longer scenario might not fit in a header. The history then stands for it.
constexpr std::size_t longest_listed_scenario = 500'000;
static_assert(longest_maintained_script < longest_listed_scenario,
              "a history cannot say where maintain() ran");

constexpr std::array witness_fields{std::pair("operations", &WitnessOutline::operations),
                                    std::pair("unfinished", &WitnessOutline::unfinished),
                                    std::pair("impossible", &WitnessOutline::impossible)};

Json plugin_json(const RoundOrigin& origin) {
  Json plugin = Json::object();
  if (!origin.plugin.built_in()) plugin["file"] = origin.plugin.file.string();
  if (!origin.plugin.flags.empty()) {
    plugin["flags"] = origin.plugin.flags;
    plugin["directory"] = origin.plugin.directory.string();
  }
  plugin["build"] = origin.build;
  return plugin;
}

Json run_json(const RoundOrigin& origin) {
  Json run{{"scheduler", origin.scheduler}, {"workload", name_of(origin.workload.kind)}};
  if (origin.workload.threads != 0) run["threads"] = origin.workload.threads;
  if (origin.workload.operations != 0) run["ops"] = origin.workload.operations;
  if (origin.workload.keys != 0) run["keys"] = origin.workload.keys;
  run["seed"] = origin.seed;
  run["round"] = origin.round;
  // As text, since many JSON tools round large numbers.
  run["instance_seed"] = std::to_string(origin.instance_seed);
  if (origin.shrunk_from != 0) run["shrunk_from"] = origin.shrunk_from;
  run["settings"] = origin.settings;
  for (const DetectorKind& kind : detector_kinds) {
    if (kind.is_flagged(origin.detectors)) run[kind.field] = true;
    if (kind.option == &DetectorOptions::races && !origin.detectors.suppressions.empty())
      run["suppress"] = origin.detectors.suppressions;
  }
  if (!origin.detectors.machine.empty()) run["machine"] = origin.detectors.machine;
  run["hang_timeout"] = Seconds(origin.hang_timeout).count();
  return run;
}

Json header_of(const SavedRound& round) {
  Json header = Json::object();
  if (round.failure) {
    header["failure"] = {{"kind", name_of(round.failure->kind)},
                         {"message", round.failure->message}};
    if (!round.failure->output.empty()) header["failure"]["output"] = round.failure->output;
    write_machines(round.schedule ? &*round.schedule : nullptr, round.other_machines,
                   header["failure"]);
    write_advice(round.advice, header["failure"]);
    if (!round.witness.operations.empty()) {
      for (const auto& [name, list] : witness_fields)
        header["failure"]["witness"][name] = round.witness.*list;
    }
  }
  if (round.origin) {
    header["structure"] = round.origin->structure;
    header["plugin"] = plugin_json(*round.origin);
    header["run"] = run_json(*round.origin);
  }
  const auto& scenario = round.scenario;
  if (scenario && scenario->size() + scenario->closing.size() <= longest_listed_scenario) {
    header["scenario"] = scenario_json(*scenario, *round.history.model);
  }
  if (round.schedule) header["schedule"] = schedule_json(*round.schedule);
  if (round.failure) write_explanation(round.explanation, header);
  record_length(round.history, header);
  return header;
}

Workload read_workload(const JsonFields& run) {
  const auto size = [&](const char* name, std::uint32_t most) {
    return static_cast<std::uint32_t>(run.whole(name, most));
  };
  const Workload workload{parse_workload(run.text("workload", "swarm")),
                          size("threads", thread_limit), size("ops", round_operation_limit),
                          size("keys", key_limit)};
  if (std::uint64_t{workload.threads} * workload.operations > round_operation_limit) {
    throw InputError("'threads' times 'ops' is past the limit for one round");
  }
  return workload;
}

DetectorOptions read_detectors(const JsonFields& run) {
  DetectorOptions options{.suppressions = run.texts("suppress")};
  for (const DetectorKind& kind : detector_kinds) kind.set_flagged(options, run.flag(kind.field));
  if (run.has("machine")) options.machine = parse_machine(run.text("machine"));
  return options;
}

RoundOrigin read_origin(const JsonFields& header) {
  const JsonFields plugin = header.object("plugin");
  const JsonFields run = header.object("run");
  return {.structure = header.text("structure"),
          .plugin = {plugin.text("file"), plugin.texts("flags"), plugin.text("directory")},
          .build = plugin.text("build"),
          .settings = run.object("settings").all_texts(),
          .detectors = read_detectors(run),
          .hang_timeout = std::chrono::duration_cast<std::chrono::nanoseconds>(
              Seconds(run.number("hang_timeout", 0, 1e9))),
          .scheduler = run.text("scheduler"),
          .workload = read_workload(run),
          .seed = run.whole("seed"),
          .round = run.whole("round"),
          .instance_seed = run.whole("instance_seed"),
          .shrunk_from = run.whole("shrunk_from")};
}

WitnessOutline read_witness(const JsonFields& fields) {
  WitnessOutline outline;
  for (const auto& [name, list] : witness_fields) {
    for (const Json& index : fields.list(name)) {
      if (!index.is_number_unsigned()) throw InputError("a witness must list whole numbers");
      (outline.*list).push_back(index.get<std::size_t>());
    }
  }
  return outline;
}

Failure read_failure(const JsonFields& failure) {
  const auto kind = parse_failure_kind(failure.text("kind"));
  if (!kind) throw InputError("unknown kind of failure " + in_quotes(failure.text("kind")));
  return {*kind, failure.text("message"), failure.text("output")};
}

}  // namespace

std::string round_text(const SavedRound& round) {
  return history_text(round.history, header_of(round));
}

std::filesystem::path save_round(const SavedRound& round, const std::filesystem::path& folder,
                                 std::string_view tag) {
  const std::string text = round_text(round);
  const std::string stem = fmt::format("{}-{}{}", safe_file_name(round.origin.value().structure),
                                       tag, digest(text).substr(0, 6));
  return create_new_file(folder, stem, ".jsonl", text);
}

SavedRound to_saved_round(HistoryFile file, const std::string& name) {
  SavedRound round{.history = std::move(file.history)};
  const JsonFields header(*file.header);
  try {
    if (header.has("structure")) round.origin = read_origin(header);
    if (header.has("failure")) round.failure = read_failure(header.object("failure"));
    round.witness = read_witness(header.object("failure").object("witness"));
    round.other_machines = read_machines(header.object("failure"));
    round.advice = read_advice(header.object("failure"));
    round.explanation = read_explanation(header);
    if (header.has("schedule")) round.schedule = read_schedule(header.object("schedule"));
    if (header.has("scenario")) {
      round.scenario = read_scenario(header.object("scenario"), *round.history.model);
    }
  } catch (const InputError& error) {
    Diagnostics(name).fail(file.header_line, error.what());
  }
  return round;
}

}  // namespace hindsight
