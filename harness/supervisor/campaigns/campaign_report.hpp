// A campaign's results on a terminal, and the wording that its other reports share. All of it is
// printable.
#pragma once

#include <string>
#include <string_view>

#include "harness/supervisor/campaigns/summary.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {

/// "PASS", "UNKNOWN", "FAIL" or "ERROR"
std::string_view verdict_word(RunVerdict verdict);

/// "37%", of the operations that ran beside another thread's.
std::string overlap_text(const RunTotals& totals);

/// When the campaign was last started, in UTC: "2026-03-01 22:00:00"
std::string start_text(const CampaignPlan& plan, char before_time = ' ');

/// Empty if the job has no failure file. `program` is how the user starts hindsight.
std::string replay_line(const JobResult& result, std::string_view program);

/// One line, for a job that has just ended.
std::string job_text(const std::string& name, const JobResult& result, Palette palette);

enum class Missing : std::uint8_t { counted, named };

/// A row for each structure, what did not pass by cause, and the sum.
std::string summary_text(const CampaignSummary& summary, std::string_view program, Missing missing,
                         Palette palette);

}  // namespace hindsight
