// Writes a round's events where the supervisor can read them.
#pragma once

#include <cstddef>
#include <span>

#include "harness/common/protocol/trace_record.hpp"
#include "harness/controlled/scheduler/task.hpp"

namespace hindsight {

class EventLog {
 public:
  void attach(TraceRecord& trace) {
    trace_ = &trace;
    events_ = trace.event_space();
  }

  /// A round that is not `recorded` leaves the last one's events in place, to be saved.
  void start_round(bool recorded, RoundStyle style) {
    size_ = 0;
    if (recorded) trace_->start_round(style);
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool is_full() const { return size_ == events_.size(); }

  /// There must be room.
  Event& append(TaskId task, EventKind kind, Site site, std::uint32_t stack) {
    finish_pending_write();
    Event& event = events_[size_];
    event = {address_of(site.pc), address_of(site.object), 0, 0, stack, task, kind, 0, 0, false};
    trace_->set_event_count(++size_);
    return event;
  }

  /// For a hook to fill in when its step is not recorded.
  Event& scratch() { return scratch_; }

  /// Gives the event of an ordinary access the value that its task is about to read or write. A
  /// write comes after its hook has returned, so its value is read at the next event or switch.
  void capture_value(Event& event, std::size_t size);

  /// Call before another task runs, or the structure's memory may become unreadable.
  void finish_pending_write() {
    if (pending_write_ != nullptr) capture_written_value();
  }

 private:
  void capture_written_value();

  TraceRecord* trace_ = nullptr;
  std::span<Event> events_;
  std::size_t size_ = 0;
  Event* pending_write_ = nullptr;
  std::size_t pending_size_ = 0;
  Event scratch_{};
};

}  // namespace hindsight
