#include "harness/supervisor/cli/running.hpp"

#include <fmt/format.h>

#include "harness/common/system/cores.hpp"
#include "harness/common/system/files.hpp"
#include "harness/supervisor/cli/quantities.hpp"
#include "harness/supervisor/stages/stage.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

const SchedulerKind* parse_scheduler(const std::string& name) {
  if (name == "auto") return nullptr;
  std::vector<std::string> names{"auto"};
  for (const SchedulerKind& kind : scheduler_kinds) {
    if (kind.is_offered() && names.emplace_back(kind.name) == name) return &kind;
  }
  throw InputError(unknown_name("scheduler", name, names));
}

std::string describe_schedulers() {
  std::vector<std::string> controlled;
  std::vector<std::string> real;
  for (const SchedulerKind& kind : scheduler_kinds) {
    if (kind.is_offered())
      (kind.is_controlled() ? controlled : real)
          .push_back(fmt::format("{} {}", kind.name, kind.help));
  }
  return fmt::format(
      "auto, the default, shares the budget among several. These control the schedule, and replay "
      "exactly: {}. These do not: {}.",
      joined(controlled, "; "), joined(real, "; "));
}

}  // namespace

std::vector<Option> with_running_options(std::vector<Option> own) {
  static const std::string scheduler_help = describe_schedulers();
  own.insert(own.begin(),
             {{"time", "5s", "The budget for each structure, not counting compilation."},
              {"rounds", "N", "Stop after this many rounds. Alone, it lifts the time limit."}});
  own.insert(
      own.end(),
      {{"scheduler", "NAME", scheduler_help.c_str()},
       {"preemptions", "N", "The bound for exhaustive. The default is 2."},
       {"allow-unhooked", nullptr,
        "Accept a pass although the structure's own work is done by code without hooks."},
       {"jobs", "N", "Cores to use. The default is all."},
       {"shrink-time", "10s", "The most to spend on making a failure smaller. 0 turns that off."},
       trace_option(),
       {"set", "NAME=VALUE", "A setting for the structure. May be repeated.", true},
       {"hang-timeout", "5s",
        "How long an operation may make no progress. Time spent waiting for a core does "
        "not count."},
       {"out", "DIR", "Where failure files go. The default is hindsight-out."},
       junit_option(),
       {"json", nullptr, "Print one JSON object for each structure, and nothing else."}});
  return own;
}

Option trace_option() {
  return {"trace", "short|full",
          "short, the default, shows the steps that bear on a failure. full shows every step."};
}

TraceDetail given_trace_detail(const Arguments& arguments) {
  TraceDetail detail = TraceDetail::brief;
  arguments.read("trace", detail, [](const std::string& text) {
    if (text != "short" && text != "full")
      throw InputError("must be short or full, not " + in_quotes(text));
    return text == "full" ? TraceDetail::full : TraceDetail::brief;
  });
  return detail;
}

Option junit_option() {
  return {"junit", "FILE", "Also write the results there as JUnit XML, for a CI server."};
}

std::filesystem::path given_junit_file(const Arguments& arguments) {
  std::vector<std::string> others = arguments.operands();
  for (const char* option : {"coverage", "save-history", "scenario", "witness"}) {
    for (const std::string& other : arguments.values(option)) others.push_back(other);
  }
  std::filesystem::path path;
  arguments.read("junit", path, [&](const std::string& file) {
    if (file.empty() || file == "-") throw InputError("must name a file");
    for (const std::string& other : others) {
      if (is_same_file(file, other)) throw InputError("it would overwrite " + path_word(other));
    }
    require_writable_file(file);
    return file;
  });
  return path;
}

Duration parse_positive_duration(std::string_view text) {
  const Duration duration = parse_duration(text);
  if (duration <= Duration{}) throw InputError("must be more than 0");
  return duration;
}

Settings given_settings(const Arguments& arguments) {
  Settings settings;
  for (const std::string& text : arguments.values("set")) {
    const std::size_t equals = text.find('=');
    if (equals == 0 || equals == std::string::npos) {
      throw InputError("--set must be NAME=VALUE, not " + in_quotes(text));
    }
    settings[text.substr(0, equals)] = text.substr(equals + 1);
  }
  return settings;
}

std::uint32_t given_cores(const Arguments& arguments) {
  std::uint32_t cores = available_cores();
  arguments.read("jobs", cores,
                 [](const std::string& text) { return parse_count(text, 1, 65536); });
  return std::min(cores, available_cores());
}

void read_running_values(const Arguments& arguments, RunOptions& options) {
  if (arguments.has("rounds")) options.budget.time = Budget::endless;
  arguments.read("time", options.budget.time, parse_positive_duration);
  arguments.read("rounds", options.budget.rounds, [](const std::string& text) {
    return parse_count(text, 1, 1'000'000'000'000'000);
  });
  arguments.read("hang-timeout", options.hang_timeout, parse_positive_duration);
  arguments.read("out", options.out, [](const std::string& text) { return text; });
  for (const auto& [name, value] : given_settings(arguments)) options.settings[name] = value;
  arguments.read("shrink-time", options.shrink_time, parse_duration);
  arguments.read("scheduler", options.scheduler, parse_scheduler);
  arguments.read("preemptions", options.preemptions,
                 [](const std::string& text) { return parse_count(text, 0, 1'000'000); });
  options.allow_unhooked = arguments.has("allow-unhooked");
  options.trace = given_trace_detail(arguments);
  options.cores = given_cores(arguments);
}

void require_bound_is_used(const Arguments& arguments, const RunOptions& options) {
  if (arguments.has("preemptions") && options.scheduler != schedulers::exhaustive) {
    throw InputError("--preemptions is the bound for '--scheduler exhaustive', so it needs that");
  }
}

void read_running_options(const Arguments& arguments, RunOptions& options) {
  read_running_values(arguments, options);
  require_bound_is_used(arguments, options);
  require_writable_folder(options.out);
}

}  // namespace hindsight
