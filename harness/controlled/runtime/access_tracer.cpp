#include "harness/controlled/runtime/access_tracer.hpp"

#include <algorithm>
#include <cstring>

#include "harness/controlled/process/unwinding.hpp"
#include "harness/worker/base/control.hpp"

namespace hindsight {
namespace {

constexpr std::size_t frames_in_a_sample = 3;
constexpr std::size_t most_samples_of_a_place = 48;
constexpr int samples_of_a_new_block = 6;
constexpr std::size_t most_new_blocks = 4;

}  // namespace

/// Once the clients' round is no longer directed, it has no events among which to place an access.
bool AccessTracer::is_recording() const {
  const Phase phase = shared_.progress().phase.load(std::memory_order_relaxed);
  return phase == Phase::closing || (phase == Phase::clients && dispatcher_.is_directed());
}

/// A fault must come from the structure's own instruction, as it does in other rounds.
bool AccessTracer::can_read(Range range) {
  const Protections& pages = memory_.protections();
  if (!pages.at(range.data()).is_readable() ||
      !pages.at(range.data() + range.size - 1).is_readable())
    return false;
  if (heaps.holds(range.data()) || mapped_pages.covers(range)) return true;
  if (variables_.empty()) variables_ = memory_.snapshot().ranges();
  return std::ranges::any_of(variables_, [&](const Range& some) { return some.covers(range); });
}

void AccessTracer::note_access(const Task& task, const MemoryAccess& access, const Event& event) {
  const Uncontrolled harness;
  const bool is_atomic = access.is_atomic();
  for (auto& [block, samples_left] : new_blocks_) {
    if (access.writes() && block.holds(access.range.data()) && samples_left-- > 0)
      capture(access.site(), false);
  }
  if (!is_recording() || task.stack.holds(access.range.data())) return;
  sample_frames(access.site(), is_atomic && access.range.size <= sizeof event.after);

  EventLog& log = dispatcher_.log();
  const bool is_event = &event != &log.scratch();
  if (is_event && access.range.size <= sizeof event.after) return;
  const bool is_closing = task.id == 0 && shared_.progress().phase.load() == Phase::closing;
  Event copy = is_atomic ? event : Event{};
  copy.pc = address_of(access.pc);
  copy.address = access.range.start;
  copy.task = task.id;
  copy.kind = access.kind;
  copy.failed = access.failed;
  Access* added = shared_.trace().add_access(
      {copy, access.range.size, shared_.trace().now(),
       is_closing ? shared_.calls().lanes()[closing_lane].progress.load() / 2 + 1 : 0, is_event});
  if (added == nullptr || is_event) return;
  added->event.stack = stacks_.record_stack();
  // The copy of a struct announces its write and its read before it does either. So a write is
  // known to be over only at the next write.
  if (access.writes()) log.finish_pending_write();
  if (!is_atomic && access.kind != EventKind::free && access.range.size <= sizeof event.after &&
      can_read(access.range)) {
    log.capture_value(added->event, access.range.size);
  }
}

void AccessTracer::note_sync(Site site) {
  const Uncontrolled harness;
  if (is_recording() && site.pc != nullptr) sample_frames(site, false);
}

void AccessTracer::note_allocation(Range block, std::uint32_t stack) {
  const Uncontrolled harness;
  std::erase_if(new_blocks_, [](const auto& entry) { return entry.second <= 0; });
  if (!kinds_of_block_.emplace(stack, block.size).second) return;
  if (new_blocks_.size() == most_new_blocks) new_blocks_.erase(new_blocks_.begin());
  new_blocks_.emplace_back(block, samples_of_a_new_block);
}

void AccessTracer::sample_frames(Site site, bool passed_address) {
  std::set<std::uintptr_t>& addresses = sampled_[site.pc];
  if (addresses.size() < most_samples_of_a_place &&
      addresses.insert(address_of(site.object)).second)
    capture(site, passed_address);
}

/// `passed_address` means that the object was the hook's first argument.
void AccessTracer::capture(Site site, bool passed_address) {
  TraceRecord& trace = shared_.trace();
  if (trace.room_for_frames().size() < frames_in_a_sample) return;
  const std::span states = capture_frames(trace.room_for_frames().first(frames_in_a_sample));
  for (FrameState& state : states) {
    state.accessed = address_of(site.object);
    state.moment = trace.now();
    if (!passed_address || state.return_address != address_of(site.pc)) continue;
    state.registers[first_argument_register] = state.accessed;
    state.known_registers |= 1U << first_argument_register;
  }
  trace.count_frames(states.size());
}

}  // namespace hindsight
