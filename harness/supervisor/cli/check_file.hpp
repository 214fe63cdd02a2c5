// Reads a file, checks it, and finds the evidence: what `check` and `report` share.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "checkers/formats/reader.hpp"
#include "harness/supervisor/cli/arguments.hpp"
#include "harness/supervisor/findings/failure.hpp"
#include "harness/supervisor/reports/check_report.hpp"
#include "harness/supervisor/stages/options.hpp"

namespace hindsight {

struct CheckFileOptions {
  ReadOptions read;
  Duration timeout = std::chrono::seconds(60);
  std::size_t max_memory = std::size_t{2} << 30U;
  std::uint32_t cores = 1;
  std::optional<Algorithm> algorithm;
  bool shows_reading_warnings = true;
  bool wants_order = false;  ///< Of a linearizable history.
  bool strict = false;       ///< A pass that left something untested is `unknown`.
};

/// The reading options and --initial, followed by `own`.
std::vector<Option> with_checking_options(std::vector<Option> own);

/// Those, and --timeout, --max-memory, --jobs and --strict.
CheckFileOptions given_check_file_options(const Arguments& arguments);

/// Judges the history alone, whatever failure its header records. Throws InputError.
CheckedFile check_file(const std::string& path, const CheckFileOptions& options,
                       Terminal& terminal);

struct CheckedRound {
  CheckedFile file;
  SavedRound round;  ///< What the header records. Its history has been moved to `file`.
};

/// Also interprets the header. Throws InputError.
CheckedRound check_round_file(const std::string& path, const CheckFileOptions& options,
                              Terminal& terminal);

}  // namespace hindsight
