#include "harness/controlled/memory_model/happens_before.hpp"

#include <algorithm>
#include <span>
#include <utility>

namespace hindsight {
namespace {

void learn(std::vector<std::uint32_t>& clock, const std::vector<std::uint32_t>& other) {
  if (clock.size() < other.size()) clock.resize(other.size());
  for (std::size_t i = 0; i < other.size(); ++i) clock[i] = std::max(clock[i], other[i]);
}

/// Compilers take consume for acquire, and so do we.
bool acquires(unsigned order) {
  return order != __ATOMIC_RELAXED && order != __ATOMIC_RELEASE;
}

bool releases(unsigned order) {
  return order >= __ATOMIC_RELEASE;
}

}  // namespace

void Ordering::start_round() {
  words_.clear();
  published_count_ = 1;
  unused_ = 0;
  thread_count_ = 0;
  add_thread(0);
}

Ordering::Thread& Ordering::add_thread(TaskId task) {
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

void Ordering::tick(Thread& thread) {
  ++thread.known[numbers_[thread.task]];
}

void Ordering::start(TaskId parent, TaskId child) {
  const std::uint16_t number = numbers_[child];
  const bool has_lived = number < thread_count_ && threads_[number].task == child;
  Thread& started = has_lived ? threads_[number] : add_thread(child);
  learn(started.known, threads_[numbers_[parent]].known);
  tick(started);
  tick(threads_[numbers_[parent]]);
}

void Ordering::join(TaskId task, TaskId ended) {
  learn(threads_[numbers_[task]].known, threads_[numbers_[ended]].known);
}

// Operations of different sizes on one word are outside the standard, yet std::shared_ptr has them.
// A read learns from every object that it overlaps.
void Ordering::load(TaskId task, Range object, unsigned order) {
  Thread& thread = threads_[numbers_[task]];
  Clock& learner = acquires(order) ? thread.known : thread.for_acquire_fence;
  for_each_word(object, [&](std::uintptr_t word, std::uint8_t bytes) {
    for (std::uint32_t i = words_[word]; i != 0; i = published_[i].next) {
      if ((published_[i].bytes & bytes) != 0) learn(learner, published_[i].clock);
    }
  });
}

Ordering::Clock& Ordering::published(std::uintptr_t word, std::uint8_t bytes) {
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

void Ordering::write(TaskId task, Range object, unsigned order, bool continues_sequences) {
  Thread& thread = threads_[numbers_[task]];
  const Clock& news = releases(order) ? thread.known : thread.at_release_fence;
  for_each_word(object, [&](std::uintptr_t word, std::uint8_t bytes) {
    if (news.empty() && (continues_sequences || words_[word] == 0)) return;
    Clock& clock = published(word, bytes);
    if (!continues_sequences) clock.clear();
    learn(clock, news);
  });
  if (releases(order)) tick(thread);
}

void Ordering::store(TaskId task, Range object, unsigned order) {
  write(task, object, order, false);
}

void Ordering::update(TaskId task, Range object, unsigned order) {
  write(task, object, order, true);
}

void Ordering::fence(Thread& thread, unsigned order) {
  if (acquires(order)) learn(thread.known, thread.for_acquire_fence);
  if (!releases(order)) return;
  thread.at_release_fence = thread.known;
  tick(thread);
}

void Ordering::fence(TaskId task, unsigned order) {
  fence(threads_[numbers_[task]], order);
}

void Ordering::fence_everywhere(TaskId task) {
  Thread& caller = threads_[numbers_[task]];
  const auto all = std::span(threads_).first(thread_count_);
  for (Thread& thread : all) {
    learn(caller.known, thread.known);
    learn(caller.known, thread.for_acquire_fence);
  }
  const Clock before = caller.known;
  for (Thread& thread : all) {
    learn(thread.known, before);
    fence(thread, __ATOMIC_SEQ_CST);
  }
}

void Ordering::forget(Range memory) {
  words_.drain(memory, [this](std::uint32_t i) {
    while (i != 0) i = std::exchange(published_[i].next, std::exchange(unused_, i));
  });
}

}  // namespace hindsight
