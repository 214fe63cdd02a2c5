#include "harness/controlled/detectors/race_detector.hpp"

#include <fmt/format.h>

#include "harness/worker/base/control.hpp"

namespace hindsight {
namespace {

Range first_byte(const volatile void* object) {
  return {reinterpret_cast<std::uintptr_t>(object), 1};
}

}  // namespace

RaceDetector::RaceDetector(const Reporter& reporter, const Job& job)
    : reporter_(reporter),
      frees_are_writes_(job.detectors.use_after_free),
      guards_libraries_(!job.foreground),  // a debugger would stop at each fault
      suppressions_(job.detectors.suppressions, reporter.stacks()) {}

void RaceDetector::note_library(const dl_phdr_info& library) {
  unseen_.survey(library, guards_libraries_);
}

void RaceDetector::start_round() {
  ordering_.start_round();
  log_.clear();
  sightings_.clear();
  unjoined_ = 0;
  checked_ = 0;
}

/// The library may have done anything, so its callers are ordered as if it had one lock. Once is
/// enough: nothing that we can see has happened since it began to run.
void RaceDetector::synchronise_with_libraries(TaskId task) {
  const Uncontrolled harness;
  reporter_.board()->unseen_library.set(unseen_.close());
  ordering_.load(task, first_byte(&unseen_), __ATOMIC_ACQUIRE);
  ordering_.update(task, first_byte(&unseen_), __ATOMIC_RELEASE);
}

void RaceDetector::start_thread(TaskId parent, TaskId child) {
  const Uncontrolled harness;
  if (is_watching()) {
    catch_up(parent);
  } else {
    unseen_.close();
  }
  ordering_.start(parent, child);
  ++unjoined_;
}

void RaceDetector::join_thread(TaskId task, TaskId ended) {
  const Uncontrolled harness;
  catch_up(task);
  ordering_.join(task, ended);
  if (--unjoined_ > 0) return;
  // Memory that is freed from here on goes unnoticed, so nothing about it may be left.
  ordering_.start_round();
  log_.clear();
}

void RaceDetector::check(TaskId task, const MemoryAccess& access) {
  const Uncontrolled harness;
  catch_up(task);
  const bool updates = access.kind == EventKind::update || access.kind == EventKind::cas;
  if (updates || access.kind == EventKind::load) ordering_.load(task, access.range, access.order);
  log(task, access);
  if (updates && !access.failed) ordering_.update(task, access.range, access.order);
  if (access.kind == EventKind::store) ordering_.store(task, access.range, access.order);
}

void RaceDetector::check_library_access(TaskId task, const MemoryAccess& access) {
  if (unseen_.is_instrumented(access.pc)) check(task, access);
}

void RaceDetector::log(TaskId task, const MemoryAccess& access) {
  const Suppressions::Cover cover = suppressions_.judge(access.pc);
  if (cover == Suppressions::Cover::suppressed) return;
  checked_ += cover == Suppressions::Cover::checked ? 1 : 0;
  const LoggedAccess entry{access.pc, static_cast<std::uint32_t>(sightings_.size()),
                           ordering_.now(task), access.writes(), access.is_atomic()};
  if (reporter_.explains()) sightings_.push_back(reporter_.sight(task, access));
  log_.add(access.range, entry,
           [&](const LoggedAccess& earlier) { report(earlier, task, access); });
}

void RaceDetector::note_free(TaskId task, const MemoryAccess& block) {
  const Uncontrolled harness;
  catch_up(task);
  log_.retire(block.range, ordering_.now(task), [&](const LoggedAccess& earlier) {
    if (frees_are_writes_ && suppressions_.judge(block.pc) != Suppressions::Cover::suppressed &&
        !suppressions_.is_free_of_shared_library_object()) {
      report(earlier, task, block);
    }
  });
  ordering_.forget(block.range);
}

void RaceDetector::forget(Range memory) {
  log_.retire(memory, ordering_.now(0), [](const LoggedAccess& /*earlier*/) {});
  ordering_.forget(memory);
}

void RaceDetector::acquire(TaskId task, const volatile void* object) {
  const Uncontrolled harness;
  catch_up(task);
  ordering_.load(task, first_byte(object), __ATOMIC_ACQUIRE);
}

void RaceDetector::release(TaskId task, const volatile void* object) {
  const Uncontrolled harness;
  catch_up(task);
  ordering_.update(task, first_byte(object), __ATOMIC_RELEASE);
}

void RaceDetector::fence(TaskId task, unsigned order) {
  const Uncontrolled harness;
  catch_up(task);
  ordering_.fence(task, order);
}

void RaceDetector::fence_everywhere(TaskId task) {
  const Uncontrolled harness;
  catch_up(task);
  ordering_.fence_everywhere(task);
}

void RaceDetector::report(const LoggedAccess& earlier, TaskId task, const MemoryAccess& later) {
  if (suppressions_.is_library_fault(earlier.pc) || suppressions_.is_library_fault(later.pc))
    return;
  if (const auto atomic = unseen_.find_unhooked_atomic()) {
    const auto place = [this](std::uintptr_t pc) {
      return at_place(reporter_.stacks().frames_at(pc));
    };
    reporter_.report(
        Ending::doubtful,
        fmt::format(
            "an access{} and one{} seem to race, but a fence or an atomic instruction{} is hidden "
            "from the detector, in assembly or in code that is not instrumented, and may "
            "order them. If it does, say so with __tsan_acquire and __tsan_release",
            place(reinterpret_cast<std::uintptr_t>(earlier.pc)),
            at_place(reporter_.stacks().read_stack()), place(*atomic + 1)));
  }
  if (!reporter_.explains()) reporter_.report(Ending::data_race, "two accesses raced");
  const Sighting first = sightings_.at(earlier.sighting);
  const Sighting second = reporter_.sight(task, later);
  reporter_.report(Ending::data_race,
                   fmt::format("nothing ordered {} before {}", reporter_.describe(first),
                               reporter_.describe(second)),
                   {first, second});
}

}  // namespace hindsight
