#include <fmt/format.h>

#include "harness/common/system/files.hpp"
#include "harness/supervisor/campaigns/planner.hpp"
#include "harness/supervisor/cli/campaign_file.hpp"
#include "harness/supervisor/cli/campaign_run.hpp"
#include "harness/supervisor/cli/command.hpp"
#include "harness/supervisor/cli/quantities.hpp"
#include "harness/supervisor/cli/running.hpp"
#include "harness/supervisor/system/interrupts.hpp"

namespace hindsight {
namespace {

Shard parse_shard(const std::string& text) {
  const std::size_t slash = text.find('/');
  Shard shard;
  try {
    shard.count = parse_count(slash == std::string::npos ? "" : text.substr(slash + 1), 1,
                              campaign_job_limit);
    shard.index = parse_count(text.substr(0, slash), 0, shard.count - 1);
  } catch (const InputError&) {
    throw InputError("must be I/N with I from 0 to N-1, such as 0/4, not " + in_quotes(text));
  }
  return shard;
}

void require_one_history(const Campaign& campaign) {
  const std::filesystem::path& file = campaign.matrix.variants.front().options.save_history;
  if (file.empty()) return;
  if (campaign.plan.jobs() > 1) {
    throw InputError(fmt::format("{}: 'save-history' keeps one history, and there are {}",
                                 campaign.matrix.file, counted(campaign.plan.jobs(), "job")));
  }
  require_writable_file(file);
}

RunVerdict execute_campaign(const Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  if (!arguments.rest().empty())
    throw InputError("flags for the compiler go in the campaign file, as a plug-in's 'flags'");
  if (arguments.operands().size() != 1)
    throw InputError("name one campaign file, or a ready campaign: smoke, nightly or mutants");
  CampaignRunOptions options{.cores = given_cores(arguments)};
  arguments.read("shard", options.shard, parse_shard);
  CampaignFile file = read_campaign_file(arguments.operands().front());
  options.json = file.json || arguments.has("json");
  options.out = file.out;
  options.tracefile = file.tracefile;
  if (!options.tracefile.empty()) require_writable_file(options.tracefile);
  options.junit_file = file.junit_file;
  if (!options.junit_file.empty()) require_writable_file(options.junit_file);
  arguments.read("out", options.out, [](const std::string& text) { return text; });

  const InterruptScope interruptible;
  Campaign campaign;
  try {
    campaign = plan_campaign(std::move(file.matrix), invocation.terminal);
  } catch (const InputError&) {
    if (!interrupted()) throw;
  }
  if (interrupted()) {  // the plan may lack what was being loaded
    invocation.terminal.warn("interrupted before any job ran");
    return RunVerdict::unknown;
  }
  require_one_history(campaign);
  for (const std::string& remark : campaign.plan.remarks) invocation.terminal.warn(remark);
  return arguments.has("dry-run") ? list_campaign(campaign, options, invocation)
                                  : run_campaign(campaign, options, invocation);
}

}  // namespace

Command campaign_command() {
  return {
      .name = "campaign",
      .operands = "FILE [options]",
      .summary = "Run a matrix of runs, and resume it after any interruption",
      .details =
          "FILE is JSON, comments allowed, or a ready campaign: smoke, nightly or mutants. "
          "Only \"structures\" is required, and any option of 'run' may be given by its name:\n"
          R"(  {"structures": ["link/*"], "plugins": [{"file": "my.cpp", "flags": ["-ltbb"]}],)"
          "\n"
          R"(   "workloads": ["swarm", "hot-key"], "schedulers": ["auto"], "threads": [2, 8],)"
          "\n"
          R"(   "settings": [{"capacity": 2}], "seeds": 3, "time": "10s"})"
          "\nLike a Makefile, the file is trusted: it names code to build and run.",
      .examples =
          "  hindsight campaign smoke\n"
          "  hindsight campaign tonight.json --shard 0/4 --out tonight",
      .options = {{"dry-run", nullptr, "Only list the jobs and the total time."},
                  {"shard", "I/N", "Run share I of N, counted from 0."},
                  {"jobs", "N", "Cores to use. The default is all."},
                  {"out", "DIR", "Where results and failures go. The default is hindsight-out."},
                  {"json", nullptr, "Print one JSON object for each job, and nothing else."}},
      .execute = execute_campaign};
}

}  // namespace hindsight
