#include "harness/controlled/scheduler/hosts.hpp"

#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <memory>

#include "checkers/base/text.hpp"
#include "harness/worker/base/endings.hpp"

namespace hindsight {
namespace {

std::ptrdiff_t expected_threads = 0;

std::ptrdiff_t count_threads() {
  std::error_code ignored;
  return std::distance(std::filesystem::directory_iterator("/proc/self/task", ignored), {});
}

struct Hosting {
  Task& task;
  std::function<void()> body;
  Signal ready;
};

void* run_host(void* argument) {
  in_harness = true;
  auto& hosting = *static_cast<Hosting*>(argument);
  Task& task = hosting.task;
  const TaskSpace space(task.id);
  loader_zone = {space.loader_heap};
  const stack_t signal_stack{space.signal_stack.data(), 0, space.signal_stack.size};
  sigaltstack(&signal_stack, nullptr);
  task.host = pthread_self();
  task.host_id = gettid();
  task.thread_pointer = __builtin_thread_pointer();
  hosting.ready.add(1);
  hosting.body();
  return nullptr;
}

}  // namespace

void start_host(Task& task, std::function<void()> body) {
  if (expected_threads == 0) expected_threads = count_threads();
  ++expected_threads;
  const TaskSpace space(task.id);
  for (const Range& part : {space.stack, space.host_stack, space.signal_stack, space.loader_heap}) {
    claim(part);
  }
  const Range stack = task.id == 0 ? task.stack : space.host_stack;
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstack(&attributes, stack.data(), stack.size);
  auto* const hosting = new Hosting{task, std::move(body), {}};  // lives as long as the thread
  pthread_t thread{};
  const int error = pthread_create(&thread, &attributes, run_host, hosting);
  pthread_attr_destroy(&attributes);
  if (error != 0) end_worker(Ending::broken, "cannot start a thread: " + error_text(error));
  hosting->ready.wait_for(1, {});
}

bool has_foreign_threads() {
  return count_threads() > expected_threads;
}

}  // namespace hindsight
