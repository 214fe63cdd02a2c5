// The loop that calls a structure and records what it did.
#pragma once

#include <hindsight/plugin.h>

#include "harness/board/board.hpp"
#include "harness/executors/control.hpp"
#include "harness/executors/stamps.hpp"

namespace hindsight {

constexpr std::uint64_t operation_code(OpKind kind) {
  return std::uint64_t{1} << static_cast<unsigned>(kind);
}
static_assert(operation_code(OpKind::insert) == HINDSIGHT_INSERT &&
              operation_code(OpKind::erase) == HINDSIGHT_ERASE &&
              operation_code(OpKind::contains) == HINDSIGHT_CONTAINS &&
              operation_code(OpKind::put) == HINDSIGHT_PUT &&
              operation_code(OpKind::get) == HINDSIGHT_GET &&
              operation_code(OpKind::cas) == HINDSIGHT_CAS);

/// An instance, and the way into it.
struct Callee {
  decltype(hindsight_structure::apply) apply = nullptr;
  void* instance = nullptr;
};

/// Runs a lane until it ends or the board's request reaches `stop_at`. Writes only to that lane and
/// its records, so it adds no ordering between threads. Whenever the process dies, the lane's
/// progress says which records can be believed.
template <class Stamps>
void record_lane(Callee callee, const Board& board, Lane& lane, Stop stop_at) {
  const std::atomic<Stop>& stop = board->stop;
  const StructureCode structure;
  std::uint32_t progress = 0;
  for (Record& record : board.records(lane)) {
    if (stop.load(std::memory_order_relaxed) >= stop_at) return;
    Step& step = record.step;
    const bool is_get = step.kind == OpKind::get;  // whose record may hold an earlier answer
    hindsight_call call{step.key, step.expect, is_get ? 0 : step.value, is_get ? 0 : step.version};

    record.call = Stamps::call();
    lane.progress.store(++progress, std::memory_order_release);
    const int answer = callee.apply(callee.instance, operation_code(step.kind), &call);
    record.ret = Stamps::ret();

    record.answer = answer != 0;
    if (is_get) {
      step.value = call.value;
      step.version = call.version;
    }
    lane.progress.store(++progress, std::memory_order_release);
  }
}

}  // namespace hindsight
