#include "harness/controlled/detectors/race_detector.hpp"

#include <fmt/format.h>

#include "harness/worker/base/endings.hpp"

namespace hindsight {

RaceDetector::RaceDetector(const DetectorContext& context)
    : reporter_(context.reporter),
      order_(context.order),
      frees_are_writes_(context.options.use_after_free),
      suppressions_(context.options.suppressions, context.reporter.stacks()) {}

void RaceDetector::reset() {
  log_.clear();
  reported_.clear();
}

void RaceDetector::on_access(TaskId task, const MemoryAccess& access) {
  if (!order_.is_concurrent()) return;
  const Suppressions::Cover cover = suppressions_.judge(access.pc);
  if (cover == Suppressions::Cover::suppressed) return;
  checked_ += cover == Suppressions::Cover::checked ? 1 : 0;
  const LoggedAccess entry{access.pc, static_cast<std::uint32_t>(reported_.size()),
                           order_.relation().now(task), access.writes(), access.is_atomic()};
  if (reporter_.explains()) reported_.push_back(reporter_.capture(task, access));
  log_.add(access.range, entry,
           [&](const LoggedAccess& earlier) { report(earlier, task, access); });
}

/// Only locks are logged. A thread that is woken may rightly free the condition variable or the
/// semaphore that woke it, with nothing to order that after the waker's use.
void RaceDetector::on_sync(TaskId task, const MemoryAccess& use) {
  if (use.kind == EventKind::lock || use.kind == EventKind::try_lock ||
      use.kind == EventKind::unlock) {
    on_access(task, use);
  }
}

void RaceDetector::on_allocation(TaskId task, const MemoryAccess& block) {
  if (block.kind != EventKind::free || !order_.is_concurrent()) return;
  log_.retire(block.range, order_.relation().now(task), [&](const LoggedAccess& earlier) {
    if (frees_are_writes_ && suppressions_.judge(block.pc) != Suppressions::Cover::suppressed &&
        !suppressions_.is_free_of_shared_library_object()) {
      report(earlier, task, block);
    }
  });
}

void RaceDetector::forget(Range memory) {
  log_.retire(memory, order_.relation().now(0), [](const LoggedAccess& /*earlier*/) {});
}

void RaceDetector::report(const LoggedAccess& earlier, TaskId task, const MemoryAccess& later) {
  if (!earlier.writes && later.kind == EventKind::write &&
      suppressions_.is_library_fault(earlier.pc))
    return;
  if (const auto atomic = order_.unseen_code().find_unhooked_atomic()) {
    const auto place = [this](std::uintptr_t pc) {
      return at_place(reporter_.stacks().frames_at(pc));
    };
    end_worker(
        Ending::doubtful,
        fmt::format(
            "an access{} and one{} seem to race, but a fence or an atomic instruction{} is hidden "
            "from the detector, in assembly or in code that is not instrumented, and may "
            "order them. If it does, say so with __tsan_acquire and __tsan_release",
            place(reinterpret_cast<std::uintptr_t>(earlier.pc)),
            at_place(reporter_.stacks().read_stack()), place(*atomic + 1)));
  }
  if (!reporter_.explains()) reporter_.report(FailureKind::data_race, "two accesses raced");
  const ReportedAccess before = reported_.at(earlier.reported_access);
  const ReportedAccess after = reporter_.capture(task, later);
  reporter_.report(FailureKind::data_race,
                   fmt::format("nothing ordered {} before {}", reporter_.describe(before),
                               reporter_.describe(after)),
                   {before, after});
}

}  // namespace hindsight
