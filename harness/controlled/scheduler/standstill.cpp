#include "harness/controlled/scheduler/standstill.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "checkers/base/text.hpp"
#include "harness/common/protocol/stacks.hpp"

namespace hindsight {
namespace {

const HeldLock* find_held(const Task& task, const volatile void* lock) {
  const auto found = std::find_if(task.held.begin(), task.held.end(),
                                  [&](const HeldLock& held) { return held.lock == lock; });
  return found != task.held.end() ? &*found : nullptr;
}

bool is_stuck_on_lock(const Task* task) {
  return task->live && !task->runnable && task->wait.what == Awaited::lock &&
         task->wait.deadline == never;
}

class Narrator {
 public:
  Narrator(std::span<Task* const> tasks, SharedRecord& shared) : tasks_(tasks), shared_(shared) {}

  std::string line_for(const Task& task) {
    std::string line = name(task);
    std::vector<std::string> locks;
    for (const HeldLock& held : task.held) {
      locks.push_back(fmt::format("{} (taken{})", label(held.lock), place(held.stack)));
      if (held.stack == 0) locks.back() = label(held.lock);
    }
    if (!locks.empty()) line += " holds " + joined(locks, ", ") + " and";
    if (task.runnable) return line + " keeps running" + place(task.last_stack);
    line += " awaits " + awaited(task) + place(task.last_stack);
    if (task.wait.what == Awaited::lock) {
      shared_.trace().set_awaited_lock(task.id, address_of(task.wait.object));
      line += holders(task.wait.object);
    }
    return task.wait.remark != nullptr ? line + task.wait.remark(task) : line;
  }

 private:
  std::string name(const Task& task) const { return task_name(task.id, shared_.calls().threads()); }
  std::string place(std::uint32_t stack) const {
    return at_place(decode_stack(shared_.trace().text_at(stack)));
  }

  std::string label(const volatile void* lock) {
    auto found = std::find(locks_.begin(), locks_.end(), lock);
    if (found == locks_.end()) found = locks_.insert(found, lock);
    const auto index = static_cast<std::size_t>(found - locks_.begin());
    const std::span named = shared_.trace().named_locks();
    if (index < named.size()) named[index] = address_of(lock);
    return fmt::format("lock#{}", index + 1);
  }

  std::string awaited(const Task& task) {
    switch (task.wait.what) {
      case Awaited::lock: return label(task.wait.object);
      case Awaited::condition: return "a condition variable";
      case Awaited::futex: return "a notification on an atomic";
      case Awaited::semaphore: return "a semaphore";
      case Awaited::barrier: return "a barrier";
      case Awaited::initialiser: return "a one-time initialisation";
      case Awaited::thread:
        return "the end of " +
               name(*static_cast<const Task*>(const_cast<const void*>(task.wait.object)));
      case Awaited::work: return "work";
      default: return "the time";
    }
  }

  std::string holders(const volatile void* lock) const {
    std::vector<std::string> names;
    for (const Task* task : tasks_) {
      if (find_held(*task, lock) == nullptr) continue;
      const bool finished = !task->live || (task->waiting && task->wait.what == Awaited::clients);
      names.push_back(name(*task) + (finished ? ", which finished without releasing it" : ""));
    }
    return names.empty() ? ", which no thread took" : ", held by " + joined(names, " and ");
  }

  std::span<Task* const> tasks_;
  SharedRecord& shared_;
  std::vector<const volatile void*> locks_;
};

}  // namespace

bool has_lock_cycle(std::span<Task* const> tasks) {
  // Strike out whoever waits only for tasks that might still move. Those left wait for each other.
  std::vector<const Task*> stuck;
  std::copy_if(tasks.begin(), tasks.end(), std::back_inserter(stuck), is_stuck_on_lock);
  // A reader may be kept out only for the sake of a writer, and that writer may give up.
  std::erase_if(stuck, [&](const Task* waiter) {
    return std::ranges::any_of(tasks, [&](const Task* other) {
      return other->live && other->waiting && other->wait.object == waiter->wait.object &&
             other->wait.deadline != never;
    });
  });
  for (std::size_t before = 0; before != stuck.size();) {
    before = stuck.size();
    const std::vector<const Task*> holders = stuck;
    std::erase_if(stuck, [&](const Task* waiter) {
      return std::none_of(holders.begin(), holders.end(), [&](const Task* holder) {
        return find_held(*holder, waiter->wait.object) != nullptr;
      });
    });
  }
  return !stuck.empty();
}

std::string describe_standstill(std::span<Task* const> tasks, SharedRecord& shared) {
  constexpr std::size_t most_lines = 16;
  Narrator narrator(tasks, shared);
  std::vector<std::string> lines;
  for (const Task* task : tasks) {
    const bool waits_for_harness =
        task->waiting &&
        (task->wait.what == Awaited::clients || task->wait.what == Awaited::resumption ||
         (task->wait.what == Awaited::work && shared.trace().suspended().has_value()));
    if (task->live && !waits_for_harness && lines.size() < most_lines)
      lines.push_back(narrator.line_for(*task));
  }
  return joined(lines, ".\n");
}

}  // namespace hindsight
