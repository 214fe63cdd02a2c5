// Reads a file, checks it, and finds the evidence: what `check` and `report` share.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "checkers/formats/reader.hpp"
#include "harness/cli/arguments.hpp"
#include "harness/failures/failure.hpp"
#include "harness/reports/check_report.hpp"
#include "harness/runs/options.hpp"

namespace hindsight {

struct StudyOptions {
  ReadOptions read;
  Duration timeout = std::chrono::seconds(60);
  std::size_t max_memory = std::size_t{2} << 30U;
  std::uint32_t cores = 1;
  std::optional<Algorithm> algorithm;
  bool shows_reading_warnings = true;
  bool wants_order = false;  ///< Of a linearizable history.
};

/// The reading options, --timeout, --max-memory and --jobs.
StudyOptions given_study_options(const Arguments& arguments);

/// `take_history` is given what was read, so that it can look at the header, and returns the
/// history. Throws InputError.
CheckedFile study(const std::string& path, StudyOptions options, Terminal& terminal,
                  const std::function<History(HistoryFile)>& take_history);

struct StudiedRound {
  CheckedFile file;
  SavedRound round;  ///< What the header records. Its history has been moved to `file`.
};

StudiedRound study_round(const std::string& path, const StudyOptions& options, Terminal& terminal);

}  // namespace hindsight
