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
    count_ = &trace.event_counter();
    events_ = trace.event_space();
  }

  /// A round that is not `recorded` leaves the last one's events in place, to be saved.
  void start_round(bool recorded, const RoundConfig& config) {
    size_ = 0;
    if (recorded) trace_->start_round(config);
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool is_full() const { return size_ == events_.size(); }

  /// There must be room. Its outcome is left for the caller to fill in.
  [[gnu::always_inline]] Event& append(TaskId task, const Event& asked) {
    const std::size_t index = size_++;
    Event& logged = events_[index] = {.pc = asked.pc,
                                      .address = asked.address,
                                      .size = asked.size,
                                      .task = task,
                                      .kind = asked.kind,
                                      .order = asked.order,
                                      .origin = asked.origin};
    count_->set(index + 1);
    return logged;
  }

  /// Of the event that was just appended. Any other gets `no_event`.
  [[nodiscard]] std::uint32_t index_of(const Event& event) const {
    return size_ > 0 && &event == &events_[size_ - 1] ? static_cast<std::uint32_t>(size_ - 1)
                                                      : no_event;
  }

  /// Gives the event of an ordinary or volatile access the value that its task is about to read or
  /// write. A write comes after its hook has returned, so its value is read at the next event or
  /// switch.
  void capture_value(Event& event);

  /// Call before the next event, before another task runs, and before memory may become unreadable.
  void finish_pending_write() {
    if (pending_write_ != nullptr) capture_written_value();
  }

 private:
  void capture_written_value();

  TraceRecord* trace_ = nullptr;
  SharedCount* count_ = nullptr;
  std::span<Event> events_;
  std::size_t size_ = 0;
  Event* pending_write_ = nullptr;
};

}  // namespace hindsight
