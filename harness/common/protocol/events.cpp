#include "harness/common/protocol/events.hpp"

#include "harness/common/protocol/memory_orders.hpp"

namespace hindsight {

std::string task_name(TaskId task, std::size_t clients) {
  if (task >= first_own_task) return "its thread " + std::to_string(task - first_own_task + 1);
  return task < clients || task == 0 ? "thread " + std::to_string(task) : "maintain()";
}

std::string_view name_of(EventKind kind) {
  switch (kind) {
    case EventKind::begin: return "start";
    case EventKind::call: return "call";
    case EventKind::ret: return "return";
    case EventKind::maintain: return "maintain";
    case EventKind::load: return "load";
    case EventKind::store: return "store";
    case EventKind::update: return "update";
    case EventKind::cas: return "cas";
    case EventKind::fence: return "fence";
    case EventKind::read: return "read";
    case EventKind::write: return "write";
    case EventKind::lock: return "lock";
    case EventKind::try_lock: return "try-lock";
    case EventKind::unlock: return "unlock";
    case EventKind::wait: return "wait";
    case EventKind::wake: return "wake";
    case EventKind::notify: return "notify";
    case EventKind::once: return "once";
    case EventKind::yield: return "yield";
    case EventKind::sleep: return "sleep";
    case EventKind::spawn: return "spawn";
    case EventKind::join: return "join";
    case EventKind::suspend: return "suspension";
    case EventKind::resume: return "resumption";
    case EventKind::allocate: return "allocation";
    case EventKind::free: return "free";
  }
  return {};
}

bool has_order(EventKind kind) {
  return kind == EventKind::load || kind == EventKind::store || kind == EventKind::update ||
         kind == EventKind::cas || kind == EventKind::fence;
}

std::string_view order_name(const Event& event) {
  if (event.origin == Origin::volatile_access) return "volatile";
  return event.origin == Origin::assembly ? "assembly" : name_of_order(event.order);
}

std::string step_name(const Event& event) {
  const std::string kind(name_of(event.kind));
  return has_order(event.kind) ? std::string(order_name(event)) + " " + kind : kind;
}

std::string with_article(std::string_view step) {
  return (step.starts_with('a') || step.starts_with('u') ? "an " : "a ") + std::string(step);
}

}  // namespace hindsight
