#include "harness/controlled/detectors/reporter.hpp"

#include <fmt/format.h>

#include "harness/worker/base/endings.hpp"

namespace hindsight {

ReportedAccess Reporter::capture(Event event) const {
  event.stack = explain_ ? stacks_.record_stack() : 0;
  return {event, static_cast<std::uint32_t>(shared_.trace().event_count())};
}

std::string Reporter::thread_of(const ReportedAccess& reported_access) const {
  return task_name(reported_access.event.task, shared_.calls().threads());
}

std::string Reporter::place_of(const ReportedAccess& reported_access) const {
  return at_place(decode_stack(shared_.trace().text_at(reported_access.event.stack)));
}

std::string Reporter::describe(const ReportedAccess& reported_access) const {
  return fmt::format("{} by {}{}", with_article(step_name(reported_access.event)),
                     thread_of(reported_access), place_of(reported_access));
}

void Reporter::report(FailureKind kind, std::string_view message,
                      std::initializer_list<ReportedAccess> reported) const {
  for (const ReportedAccess& reported_access : reported) {
    if (reported_access.event.stack != 0) shared_.trace().add_reported(reported_access);
  }
  shared_.ending().finding = kind;
  end_worker(Ending::detected, message);
}

}  // namespace hindsight
