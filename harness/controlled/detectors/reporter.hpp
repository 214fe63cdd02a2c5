// How a detector says what it found.
#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

#include "harness/common/protocol/shared_record.hpp"
#include "harness/controlled/process/sites.hpp"
#include "harness/controlled/process/stack_reader.hpp"

namespace hindsight {

/// Call it uncontrolled. A round is first run without stacks, and again with them if it fails.
class Reporter {
 public:
  Reporter(SharedRecord& shared, StackReader& stacks, bool explain)
      : shared_(shared), stacks_(stacks), explain_(explain) {}

  [[nodiscard]] bool explains() const { return explain_; }
  [[nodiscard]] SharedRecord& shared() const { return shared_; }
  [[nodiscard]] StackReader& stacks() const { return stacks_; }

  /// What the calling task is doing.
  [[nodiscard]] ReportedAccess capture(Event event) const;

  [[nodiscard]] std::string thread_of(const ReportedAccess& reported_access) const;
  /// " at list.hpp:41", or nothing.
  [[nodiscard]] std::string place_of(const ReportedAccess& reported_access) const;
  /// "a relaxed load by thread 1 at list.hpp:41"
  [[nodiscard]] std::string describe(const ReportedAccess& reported_access) const;

  /// The reported accesses come in the order in which they happened. Those without a stack are left
  /// out.
  [[noreturn]] void report(FailureKind kind, std::string_view message,
                           std::initializer_list<ReportedAccess> reported = {}) const;

 private:
  SharedRecord& shared_;
  StackReader& stacks_;
  bool explain_;
};

}  // namespace hindsight
