#include "harness/controlled/detectors/reporter.hpp"

#include <fmt/format.h>

#include "harness/worker/base/endings.hpp"

namespace hindsight {

Sighting Reporter::sight(TaskId task, const MemoryAccess& access) const {
  return {.event = {.pc = reinterpret_cast<std::uintptr_t>(access.pc),
                    .address = access.range.start,
                    .stack = explain_ ? stacks_.record_stack() : 0,
                    .task = task,
                    .kind = access.kind,
                    .order = static_cast<std::uint8_t>(access.order & 0x7U),
                    .failed = access.failed},
          .events_before = static_cast<std::uint32_t>(board_->events.get())};
}

std::string Reporter::thread_of(const Sighting& sighting) const {
  return task_name(sighting.event.task, board_->threads);
}

std::string Reporter::place_of(const Sighting& sighting) const {
  return at_place(decode_stack(board_.text_at(sighting.event.stack)));
}

std::string Reporter::describe(const Sighting& sighting) const {
  return fmt::format("{} by {}{}", with_article(step_name(sighting.event)), thread_of(sighting),
                     place_of(sighting));
}

void Reporter::report(Ending ending, std::string_view message,
                      std::initializer_list<Sighting> sightings) const {
  for (const Sighting& sighting : sightings) {
    if (sighting.event.stack != 0) board_->sightings.at(board_->sighting_count++) = sighting;
  }
  end_worker(ending, message);
}

}  // namespace hindsight
