// What came of one job, and the line of JSON that keeps it. docs/campaigns.md describes the fields.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "harness/supervisor/stages/result.hpp"

namespace hindsight {

/// None of its text is printable yet, and all of it may come from a stranger's file.
struct JobResult {
  RunVerdict verdict = RunVerdict::unknown;
  /// False if it was cut short or could not run, so that resuming tries it again.
  bool finished = false;
  std::uint64_t cores = 0;  ///< That it had, or 0 if that is not known.
  double seconds = 0;
  RunTotals totals;  ///< Only its rounds, operations, overlaps and counters.
  std::string message;
  std::vector<std::string> notes;
  Coverage coverage;

  // Of a failure.
  std::string kind;
  std::string cause;                   ///< The same for failures that look like one fault.
  std::filesystem::path failure_file;  ///< Empty if it could not be saved.

  std::string stored;  ///< The line that it was read from.
};

/// The line that keeps a result. It names the failure's file by its last part alone, so that a
/// folder of results can be moved.
std::string stored_result(const std::string& job, const RunResult& result, bool finished,
                          std::uint32_t cores = 0);

/// `failures` is the folder of the failure files. Throws InputError if `stored` is damaged.
JobResult read_job_result(std::string stored, const std::filesystem::path& failures);

/// The line that --json prints.
std::string job_json(const JobResult& result);

}  // namespace hindsight
