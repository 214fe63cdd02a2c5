#include "harness/controlled/memory_model/happens_before.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "harness/common/protocol/memory_orders.hpp"

namespace hindsight {
namespace {

void join(std::vector<std::uint32_t>& clock, const std::vector<std::uint32_t>& other) {
  if (clock.size() < other.size()) clock.resize(other.size());
  for (std::size_t i = 0; i < other.size(); ++i) clock[i] = std::max(clock[i], other[i]);
}

}  // namespace

void HappensBefore::start_round() {
  words_.clear();
  published_count_ = 1;
  unused_ = 0;
  thread_count_ = 0;
  add_thread(0);
}

HappensBefore::Thread& HappensBefore::add_thread(TaskId task) {
  if (thread_count_ == threads_.size()) threads_.emplace_back();
  numbers_[task] = static_cast<std::uint16_t>(thread_count_);
  Thread& thread = threads_[thread_count_++];
  thread.task = task;
  thread.known.assign(thread_count_, 0);
  thread.at_release_fence.clear();
  thread.for_acquire_fence.clear();
  tick(thread);
  return thread;
}

void HappensBefore::tick(Thread& thread) {
  ++thread.known[numbers_[thread.task]];
}

void HappensBefore::start_thread(TaskId parent, TaskId child) {
  const std::uint16_t number = numbers_[child];
  const bool has_lived = number < thread_count_ && threads_[number].task == child;
  Thread& started = has_lived ? threads_[number] : add_thread(child);
  join(started.known, threads_[numbers_[parent]].known);
  tick(started);
  tick(threads_[numbers_[parent]]);
}

void HappensBefore::join_thread(TaskId task, TaskId ended) {
  join(threads_[numbers_[task]].known, threads_[numbers_[ended]].known);
}

// Operations of different sizes on one word are outside the standard, yet std::shared_ptr has them.
// A read learns from every object that it overlaps.
void HappensBefore::join_published(Clock& reader, Range object) {
  for_each_word(object, [&](std::uintptr_t word, std::uint8_t bytes) {
    for (std::uint32_t i = words_[word]; i != 0; i = published_[i].next) {
      if ((published_[i].bytes & bytes) != 0) join(reader, published_[i].clock);
    }
  });
}

void HappensBefore::load(TaskId task, Range object, unsigned order) {
  Thread& thread = threads_[numbers_[task]];
  join_published(acquires(order) ? thread.known : thread.for_acquire_fence, object);
}

void HappensBefore::copy_published(Range object, Clock& clock) {
  clock.clear();
  join_published(clock, object);
}

void HappensBefore::load_older(TaskId task, const Clock& clock, unsigned order) {
  Thread& thread = threads_[numbers_[task]];
  join(acquires(order) ? thread.known : thread.for_acquire_fence, clock);
}

void HappensBefore::store_older(TaskId task, Clock& clock, unsigned order) {
  Thread& thread = threads_[numbers_[task]];
  clock = releases(order) ? thread.known : thread.at_release_fence;
  if (releases(order)) tick(thread);
}

HappensBefore::Clock& HappensBefore::published(std::uintptr_t word, std::uint8_t bytes) {
  std::uint32_t& first = words_[word];
  for (std::uint32_t i = first; i != 0; i = published_[i].next) {
    if (published_[i].bytes == bytes) return published_[i].clock;
  }
  const std::uint32_t index =
      unused_ != 0 ? std::exchange(unused_, published_[unused_].next) : published_count_++;
  if (index == published_.size()) published_.emplace_back();
  Published& entry = published_[index];
  entry.next = std::exchange(first, index);
  entry.bytes = bytes;
  entry.clock.clear();
  return entry.clock;
}

void HappensBefore::write(TaskId task, Range object, unsigned order, bool continues_sequences) {
  Thread& thread = threads_[numbers_[task]];
  const Clock& news = releases(order) ? thread.known : thread.at_release_fence;
  for_each_word(object, [&](std::uintptr_t word, std::uint8_t bytes) {
    if (news.empty() && (continues_sequences || words_[word] == 0)) return;
    Clock& clock = published(word, bytes);
    if (!continues_sequences) clock.clear();
    join(clock, news);
  });
  if (releases(order)) tick(thread);
}

void HappensBefore::store(TaskId task, Range object, unsigned order) {
  write(task, object, order, false);
}

void HappensBefore::update(TaskId task, Range object, unsigned order) {
  write(task, object, order, true);
}

void HappensBefore::fence(Thread& thread, unsigned order) {
  if (acquires(order)) join(thread.known, thread.for_acquire_fence);
  if (!releases(order)) return;
  thread.at_release_fence = thread.known;
  tick(thread);
}

void HappensBefore::fence(TaskId task, unsigned order) {
  fence(threads_[numbers_[task]], order);
}

void HappensBefore::fence_everywhere(TaskId task) {
  Thread& caller = threads_[numbers_[task]];
  const auto all = std::span(threads_).first(thread_count_);
  for (Thread& thread : all) {
    join(caller.known, thread.known);
    join(caller.known, thread.for_acquire_fence);
  }
  const Clock before = caller.known;
  for (Thread& thread : all) {
    join(thread.known, before);
    fence(thread, __ATOMIC_SEQ_CST);
  }
}

void HappensBefore::acquire_from_all(TaskId task) {
  for (Thread& thread : std::span(threads_).first(thread_count_)) {
    join(threads_[numbers_[task]].known, thread.known);
    tick(thread);
  }
}

void HappensBefore::forget(Range memory) {
  words_.drain(memory, [this](std::uint32_t i) {
    while (i != 0) i = std::exchange(published_[i].next, std::exchange(unused_, i));
  });
}

}  // namespace hindsight
