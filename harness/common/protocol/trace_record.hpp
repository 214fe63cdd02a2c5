// The steps of the current controlled round, and what explains them.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "harness/common/protocol/events.hpp"
#include "harness/common/protocol/shared_values.hpp"

namespace hindsight {

/// A view of shared memory. The running task of a controlled worker writes it. The supervisor may
/// read `event_count` at any time, and the rest once the worker has ended or waits for it.
///
/// A *stack* is a position for `text_at`, or 0. Only a round that is being explained has stacks and
/// allocations.
class TraceRecord {
 public:
  struct Header {
    RoundStyle style;
    SharedCount events;
    std::uint32_t text_used;
    std::uint32_t allocations;
    std::array<std::uint32_t, task_limit> task_stacks;
    bool has_suspended_task;
    TaskId suspended_task;
    std::uint32_t reported_count;
    std::array<ReportedAccess, 3> reported;
  };

  TraceRecord() = default;
  TraceRecord(Header& header, std::span<Event> events, std::span<Allocation> allocations,
              std::span<char> text)
      : header_(&header), events_(events), allocations_(allocations), text_(text) {}

  void start_round(RoundStyle style) {
    header_->style = style;
    header_->events.set(0);
  }

  /// Events are written here, and then counted.
  std::span<Event> event_space() { return events_; }
  void set_event_count(std::size_t count) { header_->events.set(count); }
  [[nodiscard]] std::uint64_t event_count() const { return header_->events.get(); }
  [[nodiscard]] std::span<const Event> events() const;
  [[nodiscard]] Schedule schedule() const;

  [[nodiscard]] bool has_room_for_allocation() const {
    return header_->allocations < allocations_.size();
  }
  /// There must be room.
  void add_allocation(const Allocation& block) { allocations_[header_->allocations++] = block; }
  [[nodiscard]] std::span<const Allocation> allocations() const;

  /// Returns where the text can be found again, or 0 if there is no room.
  std::uint32_t add_text(std::string_view text);
  [[nodiscard]] std::string_view text_at(std::uint32_t position) const;

  /// Where an unfinished task last stopped.
  void set_stack_of(TaskId task, std::uint32_t stack) { header_->task_stacks[task] = stack; }
  [[nodiscard]] std::uint32_t stack_of(TaskId task) const { return header_->task_stacks.at(task); }

  /// The task that a test for lock-freedom has suspended.
  void set_suspended(std::optional<TaskId> task);
  [[nodiscard]] std::optional<TaskId> suspended() const;

  /// What a detector points to, oldest first. There is room for three.
  void add_reported(const ReportedAccess& access) {
    header_->reported.at(header_->reported_count++) = access;
  }
  [[nodiscard]] std::span<const ReportedAccess> reported() const;

 private:
  Header* header_ = nullptr;
  std::span<Event> events_;
  std::span<Allocation> allocations_;
  std::span<char> text_;
};

}  // namespace hindsight
