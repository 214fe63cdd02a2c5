// Finds data races: two events that conflict, that are not both atomic, and neither of which
// happens before the other.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "harness/controlled/detectors/access_log.hpp"
#include "harness/controlled/detectors/reporter.hpp"
#include "harness/controlled/detectors/suppressions.hpp"

namespace hindsight {

/// Call it uncontrolled, from the running task. It may end the worker.
class RaceDetector {
 public:
  /// For `hidden_instruction`, see Control.
  RaceDetector(const Reporter& reporter, const Engine& engine,
               std::vector<std::string> suppressions, std::string hidden_instruction)
      : reporter_(reporter),
        hidden_instruction_(std::move(hidden_instruction)),
        suppressions_(std::move(suppressions), reporter.stacks()),
        log_(engine) {}

  /// At the start of a round, and whenever all threads but one have been joined.
  void reset(bool frees_are_writes);

  /// While there are several threads. The engine has done what the event acquires, but not what it
  /// releases.
  void observe(const Event& event);
  /// The memory has gone back to the system, which may give it to any thread unseen.
  void forget(Range memory) {
    log_.retire(memory, 0, [](const LoggedAccess& /*earlier*/) {});
  }

  /// How many accesses it has checked since the last call.
  std::uint64_t take_checked() { return std::exchange(checked_, 0); }

 private:
  void check(const Event& access);
  void check_free(const Event& block);
  void report(const LoggedAccess& earlier, const Event& later);

  const Reporter& reporter_;
  std::string hidden_instruction_;
  bool frees_are_writes_ = true;
  Suppressions suppressions_;
  AccessLog log_;
  std::vector<ReportedAccess> reported_;  // if the round is being explained
  std::uint64_t checked_ = 0;
};

}  // namespace hindsight
