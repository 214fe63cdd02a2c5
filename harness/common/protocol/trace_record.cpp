#include "harness/common/protocol/trace_record.hpp"

#include <algorithm>

namespace hindsight {

std::span<const Event> TraceRecord::events() const {
  return events_.first(std::min<std::size_t>(header_->events.get(), events_.size()));
}

Schedule TraceRecord::schedule() const {
  Schedule schedule{header_->config};
  for (const Event& event : events())
    schedule.path.push_back({event.task, event.kind, event.weakness, event.option});
  return schedule;
}

std::span<const Allocation> TraceRecord::allocations() const {
  return allocations_.first(std::min<std::size_t>(header_->allocations, allocations_.size()));
}

Access* TraceRecord::add_access(const Access& access) {
  if (header_->accesses < accesses_.size()) return &(accesses_[header_->accesses++] = access);
  ++header_->accesses_lost;
  return nullptr;
}

std::span<const Access> TraceRecord::accesses() const {
  return accesses_.first(std::min<std::size_t>(header_->accesses, accesses_.size()));
}

std::span<const FrameState> TraceRecord::frames() const {
  return frames_.first(std::min<std::size_t>(header_->frames, frames_.size()));
}

// Each text has a zero byte before and after it, so position 0 is the empty one.
std::uint32_t TraceRecord::add_text(std::string_view text) {
  const std::uint32_t position = header_->text_used + 1;
  if (text.empty() || position + text.size() >= text_.size()) return 0;
  text.copy(&text_[position], text.size());
  header_->text_used = position + static_cast<std::uint32_t>(text.size());
  return position;
}

std::string_view TraceRecord::text_at(std::uint32_t position) const {
  const std::string_view all(text_.data(), text_.size());
  const std::string_view rest = all.substr(std::min<std::size_t>(position, all.size()));
  return rest.substr(0, rest.find('\0'));
}

void TraceRecord::set_suspended(std::optional<TaskId> task) {
  header_->suspended_task = task.value_or(0);
  header_->has_suspended_task = task.has_value();
}

std::optional<TaskId> TraceRecord::suspended() const {
  if (!header_->has_suspended_task) return std::nullopt;
  return std::min<TaskId>(header_->suspended_task, task_limit - 1);
}

std::span<const ReportedAccess> TraceRecord::reported() const {
  return {header_->reported.data(),
          std::min<std::size_t>(header_->reported_count, header_->reported.size())};
}

}  // namespace hindsight
