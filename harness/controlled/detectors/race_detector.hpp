// Finds data races: two accesses to one byte, at least one a write and at least one not atomic,
// neither of which happens before the other.
#pragma once

#include <utility>
#include <vector>

#include "harness/controlled/detectors/access_log.hpp"
#include "harness/controlled/detectors/detector.hpp"
#include "harness/controlled/detectors/suppressions.hpp"

namespace hindsight {

class RaceDetector final : public Detector {
 public:
  explicit RaceDetector(const DetectorContext& context);

  void reset() override;
  void on_access(TaskId task, const MemoryAccess& access) override;
  void on_sync(TaskId task, const MemoryAccess& use) override;
  void on_allocation(TaskId task, const MemoryAccess& block) override;
  void forget(Range memory) override;
  std::uint64_t take_tested() override { return std::exchange(checked_, 0); }

 private:
  void report(const LoggedAccess& earlier, TaskId task, const MemoryAccess& later);

  const Reporter& reporter_;
  const ThreadOrder& order_;
  bool frees_are_writes_;
  Suppressions suppressions_;
  AccessLog log_{order_.relation()};
  std::vector<ReportedAccess> reported_;  // if the round is being explained
  std::uint64_t checked_ = 0;
};

}  // namespace hindsight
