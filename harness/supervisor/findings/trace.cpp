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

std::vector<TracedLibrary> traced_libraries(const CoverageRecord& record) {
  std::vector<TracedLibrary> libraries;
  const auto count = std::min<std::size_t>(record.code_count.get(), record.code.size());
  for (const CoverageRecord::Code& code : std::span(record.code).first(count))
    libraries.push_back({std::string(code.file.get()), code.load_bias, code.start, code.size});
  return libraries;
}

}  // namespace

Trace read_trace(const SharedRecord& shared) {
  Trace trace{
      .events = {shared.trace().events().begin(), shared.trace().events().end()},
      .allocations = {shared.trace().allocations().begin(), shared.trace().allocations().end()},
      .stacks = {{}},
      .accesses = {shared.trace().accesses().begin(), shared.trace().accesses().end()},
      .accesses_lost = shared.trace().accesses_lost(),
      .frames = {shared.trace().frames().begin(), shared.trace().frames().end()},
      .libraries = traced_libraries(shared.coverage()),
      .instance = shared.trace().instance(),
      .named_locks = {shared.trace().named_locks().begin(), shared.trace().named_locks().end()}};
  std::map<std::uint32_t, std::uint32_t> indexes{{0, 0}};
  const auto index_of = [&](std::uint32_t position) {
    const auto [entry, is_new] = indexes.try_emplace(position, trace.stacks.size());
    if (is_new) trace.stacks.push_back(decode_stack(shared.trace().text_at(position)));
    return entry->second;
  };
  for (Event& event : trace.events) event.stack = index_of(event.stack);
  for (Access& access : trace.accesses) access.event.stack = index_of(access.event.stack);
  for (Allocation& block : trace.allocations) block.stack = index_of(block.stack);
  for (const ReportedAccess& original : shared.trace().reported()) {
    ReportedAccess& reported_access = trace.reported.emplace_back(original);
    reported_access.event.stack = index_of(reported_access.event.stack);
  }
  for (TaskId task = 0; task < task_limit; ++task) {
    if (shared.trace().stack_of(task) != 0)
      trace.last_stacks[task] = index_of(shared.trace().stack_of(task));
    if (const std::uint64_t lock = shared.trace().awaited_lock(task))
      trace.awaited_locks[task] = lock;
  }
  return trace;
}

std::optional<std::string> describe_divergence(const Schedule& schedule, const Trace& trace,
                                               std::size_t clients) {
  for (std::size_t index = 0; index < schedule.path.size(); ++index) {
    const PathStep& step = schedule.path[index];
    const Event* event = index < trace.events.size() ? &trace.events[index] : nullptr;
    if (event != nullptr && event->task == step.task && event->kind == step.kind) continue;
    const std::string instead = event == nullptr ? "the round ended"
                                : event->task != step.task
                                    ? "it could not go on"
                                    : "it did " + with_article(name_of(event->kind));
    return fmt::format("at step {}, {} was to do {}, but {}{}", index + 1,
                       task_name(step.task, clients), with_article(name_of(step.kind)), instead,
                       place_near(trace, index, step.task));
  }
  return std::nullopt;
}

}  // namespace hindsight
