#include "harness/controlled/detectors/race_detector.hpp"

#include <fmt/format.h>

#include "harness/worker/base/endings.hpp"

namespace hindsight {

void RaceDetector::reset(bool frees_are_writes) {
  frees_are_writes_ = frees_are_writes;
  log_.clear();
  reported_.clear();
}

/// Of all that threads wait on, only locks are logged. A thread that is woken may rightly free the
/// condition variable or the semaphore that woke it, with nothing to order that after the waker's
/// use.
void RaceDetector::observe(const Event& event) {
  if (event.kind == EventKind::free) return check_free(event);
  if (event.is_ordinary() || event.is_atomic() || event.kind == EventKind::lock ||
      event.kind == EventKind::try_lock || event.kind == EventKind::unlock)
    check(event);
}

void RaceDetector::check(const Event& access) {
  const Suppressions::Cover cover = suppressions_.judge(Range{access.pc}.data());
  if (cover == Suppressions::Cover::suppressed) return;
  checked_ += cover == Suppressions::Cover::checked ? 1 : 0;
  const auto number = static_cast<std::uint32_t>(reported_.size());
  if (reporter_.explains()) reported_.push_back(reporter_.capture(access));
  log_.add(access, number, [&](const LoggedAccess& earlier) { report(earlier, access); });
}

void RaceDetector::check_free(const Event& block) {
  log_.retire(range_of(block), block.task, [&](const LoggedAccess& earlier) {
    if (frees_are_writes_ &&
        suppressions_.judge(Range{block.pc}.data()) != Suppressions::Cover::suppressed &&
        !suppressions_.is_free_of_shared_library_object()) {
      report(earlier, block);
    }
  });
}

void RaceDetector::report(const LoggedAccess& earlier, const Event& later) {
  if (!earlier.footprint.writes && later.kind == EventKind::write &&
      suppressions_.is_library_fault(Range{earlier.pc}.data()))
    return;
  if (!hidden_instruction_.empty()) {
    end_worker(Ending::doubtful,
               fmt::format("an access{} and one{} seem to race, but the plug-in has {}, which may "
                           "order them. If it does, say so with __tsan_acquire and __tsan_release",
                           at_place(reporter_.stacks().frames_at(earlier.pc)),
                           at_place(reporter_.stacks().read_stack()), hidden_instruction_));
  }
  if (!reporter_.explains()) reporter_.report(FailureKind::data_race, "two accesses raced");
  const ReportedAccess before = reported_.at(earlier.reported_access);
  const ReportedAccess after = reporter_.capture(later);
  reporter_.report(FailureKind::data_race,
                   fmt::format("nothing ordered {} before {}", reporter_.describe(before),
                               reporter_.describe(after)),
                   {before, after});
}

}  // namespace hindsight
