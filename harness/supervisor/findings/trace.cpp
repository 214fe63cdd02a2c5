#include "harness/supervisor/findings/trace.hpp"

#include <fmt/format.h>

namespace hindsight {
namespace {

/// " at list.hpp:41" for the event at `index`, or " after ..." for the same thread's last before
/// it.
std::string place_near(const Trace& trace, std::size_t index, TaskId task) {
  for (std::size_t i = std::min(index + 1, trace.events.size()); i-- > 0;) {
    const std::string place = at_place(trace.stack_of(trace.events[i]));
    if (trace.events[i].task != task || place.empty()) continue;
    return i == index ? place : ", after its step" + place;
  }
  return "";
}

}  // namespace

Trace read_trace(const SharedRecord& shared) {
  Trace trace{
      .events = {shared.trace().events().begin(), shared.trace().events().end()},
      .allocations = {shared.trace().allocations().begin(), shared.trace().allocations().end()},
      .stacks = {{}}};
  std::map<std::uint32_t, std::uint32_t> indexes{{0, 0}};
  const auto index_of = [&](std::uint32_t position) {
    const auto [entry, is_new] = indexes.try_emplace(position, trace.stacks.size());
    if (is_new) trace.stacks.push_back(decode_stack(shared.trace().text_at(position)));
    return entry->second;
  };
  for (Event& event : trace.events) event.stack = index_of(event.stack);
  for (Allocation& block : trace.allocations) block.stack = index_of(block.stack);
  for (const ReportedAccess& original : shared.trace().reported()) {
    ReportedAccess& reported_access = trace.reported.emplace_back(original);
    reported_access.event.stack = index_of(reported_access.event.stack);
  }
  for (TaskId task = 0; task < task_limit; ++task) {
    if (shared.trace().stack_of(task) != 0)
      trace.last_stacks[task] = index_of(shared.trace().stack_of(task));
  }
  return trace;
}

std::set<std::size_t> insert_reported(Trace& trace) {
  std::set<std::size_t> indexes;
  std::uint32_t inserted = 0;
  for (const auto& [event, events_before] : trace.reported) {
    if (event.kind == EventKind::allocate) continue;
    const std::size_t index = std::min<std::size_t>(events_before + inserted, trace.events.size());
    const Event* last = index > 0 ? &trace.events[index - 1] : nullptr;
    if (last != nullptr && last->task == event.task && last->kind == event.kind &&
        last->pc == event.pc && last->address == event.address &&
        indexes.insert(index - 1).second) {
      continue;
    }
    trace.events.insert(trace.events.begin() + static_cast<std::ptrdiff_t>(index), event);
    for (Allocation& block : trace.allocations)
      block.events_before += block.events_before > index ? 1 : 0;
    indexes.insert(index);
    ++inserted;
  }
  return indexes;
}

std::optional<std::string> describe_divergence(const Schedule& schedule, const Trace& trace,
                                               std::size_t clients) {
  std::size_t index = 0;
  for (const Turn& turn : schedule.turns) {
    for (const char letter : turn.events) {
      const auto kind = static_cast<EventKind>(letter);
      const Event* event = index < trace.events.size() ? &trace.events[index] : nullptr;
      if (event != nullptr && event->task == turn.task && event->kind == kind) {
        ++index;
        continue;
      }
      const std::string instead = event == nullptr ? "the round ended"
                                  : event->task != turn.task
                                      ? "it could not go on"
                                      : "it did " + with_article(name_of(event->kind));
      return fmt::format("at step {}, {} was to do {}, but {}{}", index + 1,
                         task_name(turn.task, clients), with_article(name_of(kind)), instead,
                         place_near(trace, index, turn.task));
    }
  }
  return std::nullopt;
}

}  // namespace hindsight
