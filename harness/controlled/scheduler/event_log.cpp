#include "harness/controlled/scheduler/event_log.hpp"

#include <cstring>
#include <utility>

namespace hindsight {

void EventLog::capture_value(Event& event, std::size_t size) {
  if (&event == &scratch_) return;
  std::memcpy(&event.before, Range{event.address}.data(), size);
  event.after = event.before;
  if (event.kind == EventKind::write) {
    pending_write_ = &event;
    pending_size_ = size;
  } else {
    event.size = size & 0xFU;
  }
}

[[gnu::noinline]] void EventLog::capture_written_value() {
  Event& event = *std::exchange(pending_write_, nullptr);
  std::memcpy(&event.after, Range{event.address}.data(), pending_size_);
  event.size = pending_size_ & 0xFU;
}

}  // namespace hindsight
