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

/// Its hook comes before it, and so cannot say what it reads or writes.
bool lacks_value(const Event& event) {
  const bool is_hooked_before = event.kind == EventKind::read || event.kind == EventKind::write ||
                                event.origin == Origin::volatile_access;
  return is_hooked_before && event.size <= sizeof event.after;
}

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

void AccessTracer::note_access(const Task& task, const Event& event) {
  const Uncontrolled harness;
  const Range range = range_of(event);
  last_access_ = no_event;
  if (event.kind == EventKind::fence) return;
  for (auto& [block, samples_left] : new_blocks_) {
    if (event.writes() && block.holds(range.data()) && samples_left-- > 0) capture(event);
  }
  if (!is_recording() || task.stack.holds(range.data())) return;
  sample_frames(event);

  EventLog& log = dispatcher_.log();
  if (log.index_of(event) != no_event) return;
  const bool is_closing = task.id == 0 && shared_.progress().phase.load() == Phase::closing;
  Access* added = shared_.trace().add_access(
      {event, shared_.trace().now(),
       is_closing ? shared_.calls().lanes()[closing_lane].progress.load() / 2 + 1 : 0});
  if (added == nullptr) return;
  last_access_ = of_accesses + shared_.trace().now().accesses - 1;
  added->event.stack = stacks_.record_stack();
  // The copy of a struct announces its write and its read before it does either. So a write is
  // known to be over only at the next write.
  if (event.writes()) log.finish_pending_write();
  if (lacks_value(event) && can_read(range)) log.capture_value(added->event);
}

void AccessTracer::note_value(Event& event) {
  EventLog& log = dispatcher_.log();
  if (lacks_value(event) && log.index_of(event) != no_event) log.capture_value(event);
}

void AccessTracer::note_sync(const Event& use) {
  const Uncontrolled harness;
  if (is_recording() && use.pc != 0) sample_frames(use);
}

void AccessTracer::note_allocation(Range block, std::uint32_t stack) {
  const Uncontrolled harness;
  std::erase_if(new_blocks_, [](const auto& entry) { return entry.second <= 0; });
  if (!kinds_of_block_.emplace(stack, block.size).second) return;
  if (new_blocks_.size() == most_new_blocks) new_blocks_.erase(new_blocks_.begin());
  new_blocks_.emplace_back(block, samples_of_a_new_block);
}

void AccessTracer::sample_frames(const Event& event) {
  std::set<std::uintptr_t>& addresses = sampled_[event.pc];
  if (addresses.size() < most_samples_of_a_place && addresses.insert(event.address).second)
    capture(event);
}

void AccessTracer::capture(const Event& event) {
  const bool was_first_argument =
      event.is_atomic() && event.has_values && event.origin != Origin::assembly;
  TraceRecord& trace = shared_.trace();
  if (trace.room_for_frames().size() < frames_in_a_sample) return;
  const std::span states = capture_frames(trace.room_for_frames().first(frames_in_a_sample));
  for (FrameState& state : states) {
    state.accessed = event.address;
    state.moment = trace.now();
    if (!was_first_argument || state.return_address != event.pc) continue;
    state.registers[first_argument_register] = state.accessed;
    state.known_registers |= 1U << first_argument_register;
  }
  trace.count_frames(states.size());
}

}  // namespace hindsight
