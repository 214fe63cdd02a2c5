// The steps of the current controlled round, and what explains them.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "harness/common/protocol/observations.hpp"
#include "harness/common/protocol/schedule.hpp"
#include "harness/common/protocol/shared_values.hpp"

namespace hindsight {

/// A view of shared memory. The running task of a controlled worker writes it. The supervisor may
/// read `event_count` at any time, and the rest once the worker has ended or waits for it.
///
/// A *stack* is a position for `text_at`, or 0. Only a round that is being explained has stacks,
/// allocations, accesses and frames.
class TraceRecord {
 public:
  struct Header {
    RoundConfig config;
    SharedCount events;
    std::uint32_t text_used;
    std::uint32_t allocations;
    std::uint32_t accesses;
    std::uint64_t accesses_lost;
    std::uint32_t frames;
    std::uint64_t instance;
    std::array<std::uint64_t, 64> named_locks;
    std::array<std::uint64_t, task_limit> awaited_locks;
    std::array<std::uint32_t, task_limit> task_stacks;
    bool has_suspended_task;
    TaskId suspended_task;
    std::uint32_t reported_count;
    std::array<ReportedAccess, 3> reported;
  };

  struct Arrays {
    std::span<Event> events;
    std::span<Allocation> allocations;
    std::span<Access> accesses;
    std::span<FrameState> frames;
    std::span<char> text;
  };

  TraceRecord() = default;
  TraceRecord(Header& header, const Arrays& arrays)
      : header_(&header),
        events_(arrays.events),
        allocations_(arrays.allocations),
        accesses_(arrays.accesses),
        frames_(arrays.frames),
        text_(arrays.text) {}

  void start_round(RoundConfig config) {
    header_->config = config;
    header_->events.set(0);
  }

  /// Events are written here, and then counted.
  std::span<Event> event_space() { return events_; }
  SharedCount& event_counter() { return header_->events; }
  [[nodiscard]] std::uint64_t event_count() const { return header_->events.get(); }
  [[nodiscard]] std::span<const Event> events() const;
  [[nodiscard]] Schedule schedule() const;

  [[nodiscard]] bool has_room_for_allocation() const {
    return header_->allocations < allocations_.size();
  }
  /// There must be room.
  void add_allocation(const Allocation& block) { allocations_[header_->allocations++] = block; }
  [[nodiscard]] std::span<const Allocation> allocations() const;

  [[nodiscard]] Moment now() const {
    return {static_cast<std::uint32_t>(event_count()), header_->accesses, header_->allocations};
  }

  /// Returns the record's copy. If there is no room, it counts the access as lost, and returns
  /// null.
  Access* add_access(const Access& access);
  [[nodiscard]] std::span<const Access> accesses() const;
  [[nodiscard]] std::uint64_t accesses_lost() const { return header_->accesses_lost; }

  /// Frames are written here, and then counted.
  std::span<FrameState> room_for_frames() { return frames_.subspan(frames().size()); }
  void count_frames(std::size_t added) { header_->frames += static_cast<std::uint32_t>(added); }
  [[nodiscard]] std::span<const FrameState> frames() const;

  void set_instance(std::uint64_t address) { header_->instance = address; }
  [[nodiscard]] std::uint64_t instance() const { return header_->instance; }

  /// The locks that the ending's message calls lock#1, lock#2 and so on. The others are 0.
  std::span<std::uint64_t> named_locks() { return header_->named_locks; }
  [[nodiscard]] std::span<const std::uint64_t> named_locks() const { return header_->named_locks; }

  /// The lock that a task was waiting for when the round came to a standstill, or 0.
  void set_awaited_lock(TaskId task, std::uint64_t lock) { header_->awaited_locks[task] = lock; }
  [[nodiscard]] std::uint64_t awaited_lock(TaskId task) const {
    return header_->awaited_locks.at(task);
  }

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
  std::span<Access> accesses_;
  std::span<FrameState> frames_;
  std::span<char> text_;
};

}  // namespace hindsight
