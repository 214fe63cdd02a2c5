// The table of detectors: what controlled rounds look for besides wrong results. The options, the
// failure files and the summary all read it.
#pragma once

#include <algorithm>
#include <array>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "harness/common/protocol/schedule.hpp"

namespace hindsight {

struct DetectorOptions {
  bool use_after_free = true;
  bool races = false;
  bool lock_free = false;
  bool weak_memory = false;
  std::string machine;                    ///< The only one to simulate, or empty.
  std::vector<std::string> suppressions;  ///< Globs for the functions and files that may race.

  [[nodiscard]] MemoryModels memory_models() const {
    if (weak_memory) return memory_models::weak;
    return machine.empty() ? memory_models::machines : MemoryModels::of_machine(machine);
  }
  /// "--weak-memory" or "--machine armv8", if the user has asked for stale reads. Or empty.
  [[nodiscard]] std::string option_for_stale_reads() const {
    if (memory_models().has(MemoryModel::sequential)) return {};
    return weak_memory ? "--weak-memory" : "--machine " + machine;
  }

  /// `config` with these detectors in place of its own.
  [[nodiscard]] RoundConfig applied_to(RoundConfig config) const {
    config.checks_heap = use_after_free;
    config.checks_races = races;
    config.may_suspend = lock_free;
    return config;
  }

  /// The flag of a detector that the user turned on, and so relies on. Empty if there is none.
  [[nodiscard]] std::string option_that_needs_control() const;
};

struct DetectorKind {
  std::string_view name;  ///< As the summary labels its row.
  bool DetectorOptions::*option;
  /// The flag, and the field of a failure file's `run`. Each is there when `option` is not at its
  /// default.
  const char* flag;
  const char* field;
  const char* help;

  // For one that counts what it has tested.
  std::string_view summary;   ///< With {} for the count.
  std::string_view untested;  ///< Why a count of 0 is no pass, with {} for any known cause.

  [[nodiscard]] bool is_on(const DetectorOptions& options) const { return options.*option; }
  [[nodiscard]] bool is_flagged(const DetectorOptions& options) const {
    return is_on(options) != is_on({});
  }
  void set_flagged(DetectorOptions& options, bool flagged) const {
    options.*option = is_on({}) != flagged;
  }
};

inline constexpr std::array detector_kinds{
    DetectorKind{.name = "memory",
                 .option = &DetectorOptions::use_after_free,
                 .flag = "allow-use-after-free",
                 .field = "allow_use_after_free",
                 .help = "For a structure that reads freed memory by design."},
    DetectorKind{.name = "races",
                 .option = &DetectorOptions::races,
                 .flag = "races",
                 .field = "races",
                 .help = "Also report data races.",
                 .summary = "none among {} accesses",
                 .untested = "no access was checked for races{}"},
    DetectorKind{.name = "lock-free",
                 .option = &DetectorOptions::lock_free,
                 .flag = "lock-free",
                 .field = "lock_free",
                 .help = "Also require that no suspended thread blocks the others.",
                 .summary = "the other threads got past each suspension, {} in all",
                 .untested = "no thread was suspended inside an operation while another had work "
                             "left{}, so lock-freedom was not tested"},
    DetectorKind{.name = "weak memory",
                 .option = &DetectorOptions::weak_memory,
                 .flag = "weak-memory",
                 .field = "weak_memory",
                 .help = "Also simulate what C++20 allows and no machine does."},
};

/// A name that is not in the table does not compile.
consteval std::size_t detector_index(std::string_view name) {
  const auto* kind = std::ranges::find(detector_kinds, name, &DetectorKind::name);
  if (kind == detector_kinds.end()) throw std::invalid_argument("there is no such detector");
  return static_cast<std::size_t>(kind - detector_kinds.begin());
}

inline std::string DetectorOptions::option_that_needs_control() const {
  for (const DetectorKind& kind : detector_kinds) {
    if (kind.is_on(*this) && kind.is_flagged(*this)) return std::string("--") + kind.flag;
  }
  return option_for_stale_reads();
}

}  // namespace hindsight
