#include "harness/supervisor/cli/report_campaign.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "harness/common/system/files.hpp"
#include "harness/supervisor/campaigns/campaign_junit.hpp"
#include "harness/supervisor/campaigns/campaign_page.hpp"
#include "harness/supervisor/campaigns/campaign_report.hpp"
#include "harness/supervisor/campaigns/merging.hpp"
#include "harness/supervisor/cli/check_file.hpp"
#include "harness/supervisor/coverage/tracefile.hpp"
#include "harness/supervisor/reports/page/page.hpp"
#include "harness/supervisor/system/interrupts.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

namespace fs = std::filesystem;

/// A shard that never started has no folder, or an empty one. Its jobs are then missing, like any
/// others. At least one of `paths` must be a folder.
std::vector<ResultsFolder> started_folders(const std::vector<std::string>& paths,
                                           Terminal& terminal) {
  std::vector<ResultsFolder> folders;
  for (const std::string& path : paths) {
    std::error_code ignored;
    if (fs::is_directory(path, ignored)) {
      folders.emplace_back(path);
    } else {
      terminal.warn(path + ": there is no such folder");
    }
  }
  if (std::ranges::all_of(folders, &ResultsFolder::lacks_plan)) return folders;
  std::erase_if(folders, [&](const ResultsFolder& folder) {
    std::error_code ignored;
    const bool is_unused = folder.lacks_plan() && fs::is_empty(folder.path(), ignored);
    if (is_unused) terminal.warn(folder.path().string() + ": it is empty");
    return is_unused;
  });
  return folders;
}

std::string report_path(const std::string& file, const std::vector<ResultsFolder>& folders) {
  if (file == "-") throw InputError("must name a file");
  for (const ResultsFolder& folder : folders) {
    std::error_code ignored;
    if (fs::equivalent(file, folder.plan_file(), ignored))
      throw InputError("it would overwrite the campaign's plan");
  }
  require_writable_file(file);
  return file;
}

/// For report.html, they go in report-failures/.
FailurePages write_failure_pages(const CampaignSummary& summary, const fs::path& html,
                                 const CheckFileOptions& options, const Invocation& invocation) {
  Terminal& terminal = invocation.terminal;
  const PageOptions page_options{
      .program = invocation.program,
      .campaign = CampaignLink{summary.plan().name, "../" + html.filename().string()}};
  FailurePages pages;
  std::error_code ignored;
  if (fs::is_other(html, ignored)) return pages;  // a pipe has no folder to put them in
  for (const auto& [job, result] : summary.problems()) {
    if (result.failure_file.empty() || interrupted()) continue;
    std::string page;
    try {
      if (fs::is_other(result.failure_file, ignored))
        throw InputError(result.failure_file.string() + ": it is not a regular file");
      const CheckedRound checked = check_round_file(result.failure_file, options, terminal);
      if (!checked.file.read_whole) throw InputError("its file was not read to its end");
      page = page_html({checked.file, checked.round}, page_options);
    } catch (const InputError& error) {
      terminal.warn(fmt::format("no page for {}: {}", summary.plan().job_name(job), error.what()));
      continue;
    }
    pages[job] = fmt::format("{}-failures/{}.html", html.stem().string(),
                             job_file_stem(summary.plan(), job));
    replace_file(html.parent_path() / pages[job], page);
  }
  return pages;
}

}  // namespace

RunVerdict report_campaign(const std::vector<std::string>& paths, const Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  Terminal& terminal = invocation.terminal;
  const std::vector<ResultsFolder> folders = started_folders(paths, terminal);
  CheckFileOptions options = given_check_file_options(arguments);
  options.shows_reading_warnings = false;  // a crash often has an empty history
  std::string html;
  std::string junit;
  std::string tracefile;
  const auto checked = [&](const std::string& file) { return report_path(file, folders); };
  arguments.read("html", html, checked);
  arguments.read("junit", junit, checked);
  arguments.read("coverage", tracefile, checked);
  if (is_same_file(html, junit)) throw InputError("--html and --junit name the same file");
  if (is_same_file(tracefile, html) || is_same_file(tracefile, junit))
    throw InputError("--coverage names the same file as another report");

  const CampaignPlan plan = latest_plan(folders);
  const CampaignSummary summary = merge_results(plan, folders, terminal);
  terminal.finding(fmt::format("{}, started {} UTC\n", plan.name, start_text(plan, ' ')));
  terminal.finding(summary_text(summary, invocation.program, Missing::named, terminal.palette()));
  if (!junit.empty()) {
    replace_file(junit, junit_xml(summary, invocation.program));
    terminal.note("Wrote " + path_word(junit));
  }
  if (!tracefile.empty()) write_tracefile(tracefile, summary.total_coverage(), terminal);
  if (!html.empty()) {
    const FailurePages pages = write_failure_pages(summary, html, options, invocation);
    replace_file(html, campaign_html(summary, pages, invocation.program));
    terminal.note("Wrote " + path_word(html));
  }
  return summary.total().verdict();
}

}  // namespace hindsight
