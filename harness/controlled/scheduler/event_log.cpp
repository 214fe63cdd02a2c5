#include "harness/controlled/scheduler/event_log.hpp"

#include <cstring>
#include <utility>

namespace hindsight {

void EventLog::capture_value(Event& event) {
  std::memcpy(&event.before, range_of(event).data(), event.size);
  event.after = event.before;
  event.has_values = !event.writes();
  if (event.writes()) pending_write_ = &event;
}

[[gnu::noinline]] void EventLog::capture_written_value() {
  Event& event = *std::exchange(pending_write_, nullptr);
  std::memcpy(&event.after, range_of(event).data(), event.size);
  event.has_values = true;
}

}  // namespace hindsight
