// The "happens before" relation of C++20 ([intro.races], [atomics.order], [atomics.fences]) for one
// execution. It keeps what each object's newest store publishes, and leaves older ones to a caller
// that lets them be read.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "harness/controlled/memory_model/word_map.hpp"

namespace hindsight {

/// A point in one thread's life. Its time rises with each release.
struct Epoch {
  std::uint32_t time;
  std::uint16_t thread;  ///< Numbered as they start.
};

class HappensBefore {
 public:
  using Clock = std::vector<std::uint32_t>;  ///< By thread. Those past its end are at 0.

  /// Leaves only task 0.
  void start_round();

  /// A task that starts again in one round, on the same stack, goes on from its earlier life.
  void start_thread(TaskId parent, TaskId child);
  void join_thread(TaskId task, TaskId ended);

  // Each `order` is a std::memory_order.
  void load(TaskId task, Range object, unsigned order);
  /// Ends the release sequences of the object, even the task's own.
  void store(TaskId task, Range object, unsigned order);
  /// The writing half of a read-modify-write, which carries the release sequences on.
  void update(TaskId task, Range object, unsigned order);
  void fence(TaskId task, unsigned order);
  /// A full fence in every thread, each where it stands, between two in `task`.
  void fence_everywhere(TaskId task);
  /// As if every thread made a release where it stands, which `task` then acquired.
  void acquire_from_all(TaskId task);

  /// Sets `clock` to what the object's newest store publishes.
  void copy_published(Range object, Clock& clock);
  /// A load of an older store, which published `clock`.
  void load_older(TaskId task, const Clock& clock, unsigned order);
  /// A store that does not become its object's newest. Sets `clock` to what it publishes.
  void store_older(TaskId task, Clock& clock, unsigned order);

  /// The memory no longer holds the objects that were there.
  void forget(Range memory);

  [[nodiscard]] Epoch now(TaskId task) const {
    const std::uint16_t thread = numbers_[task];
    return {threads_[thread].known[thread], thread};
  }
  [[nodiscard]] bool has_seen(Epoch observer, Epoch past) const {
    const Clock& known = threads_[observer.thread].known;
    return past.thread < known.size() && past.time <= known[past.thread];
  }

 private:
  struct Thread {
    TaskId task = 0;
    Clock known;
    Clock at_release_fence;   // what its relaxed writes publish
    Clock for_acquire_fence;  // what its relaxed reads have found
  };
  /// What an acquiring read of some bytes of a word learns.
  struct Published {
    Clock clock;
    std::uint32_t next = 0;  // in its word
    std::uint8_t bytes = 0;
  };

  Thread& add_thread(TaskId task);
  void tick(Thread& thread);
  void fence(Thread& thread, unsigned order);
  void write(TaskId task, Range object, unsigned order, bool continues_sequences);
  void join_published(Clock& reader, Range object);
  Clock& published(std::uintptr_t word, std::uint8_t bytes);

  // Entries past the counts are kept for their clocks' memory.
  std::vector<Thread> threads_;
  std::size_t thread_count_ = 0;
  std::vector<Published> published_{1};  // the first is never used
  std::uint32_t published_count_ = 1;
  std::uint32_t unused_ = 0;  // a list of those that were forgotten
  std::array<std::uint16_t, task_limit> numbers_{};
  WordMap words_;
};

}  // namespace hindsight
