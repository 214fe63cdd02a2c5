// The loop that calls a structure and records what it did.
#pragma once

#include <hindsight/plugin.h>

#include <algorithm>
#include <utility>

#include "harness/common/protocol/shared_record.hpp"
#include "harness/worker/base/control.hpp"
#include "harness/worker/executors/stamps.hpp"

namespace hindsight {

inline constexpr std::size_t all_calls = ~std::size_t{0};

/// An instance, and the way into it.
struct Callee {
  decltype(hindsight_structure::apply) apply = nullptr;
  void* instance = nullptr;
  decltype(hindsight_structure::maintain) maintain = nullptr;  ///< Or null.

  void maintain_after(const Step& step) const {
    if (step.then_maintains && maintain != nullptr) maintain(instance);
  }
};

/// Where one scan's entries go.
struct Listing {
  std::span<ShownEntry> room;  ///< What is left of its lane's.
  std::size_t length = 0;
  const Signature* operation = nullptr;

  /// For hindsight_call. Past a limit it ends the worker, since a result is never cut.
  static void show(void* listing, std::int64_t key, std::int64_t value);
};

/// Runs a lane until it ends or the shared record's request reaches `stop_at`. Writes only to that
/// lane and its records, so it adds no ordering between threads. Whenever the process dies, the
/// lane's progress says which records can be believed.
///
/// It goes on from the lane's progress, and makes at most `most` calls.
template <class Stamps>
void record_lane(Callee callee, SharedRecord& shared, Lane& lane, Stop stop_at,
                 std::size_t most = all_calls) {
  const std::atomic<Stop>& stop = shared.stop();
  const StructureCode structure;
  std::uint32_t progress = lane.progress.load(std::memory_order_relaxed);
  const std::span<Record> all = shared.calls().records(lane);
  const std::span<Record> left = all.subspan(std::min<std::size_t>(progress / 2, all.size()));
  if (progress == 0) lane.listed = 0;
  Listing listing;
  for (Record& record : left.first(std::min(most, left.size()))) {
    if (stop.load(std::memory_order_relaxed) >= stop_at && !lane.must_finish) return;
    Step& step = record.step;
    // A structure that writes out of bounds may have changed the kind.
    const Signature& operation =
        structure_operation(std::min(step.kind, callable_operations.back().kind));
    const std::uint64_t code = operation.abi_code;
    hindsight_call call{step.key,    step.expect,   step.value, step.version,
                        step.expect, Listing::show, &listing};
    const bool finds = finds_number(operation);
    if (finds) {  // an earlier round's findings may be there
      (operation.takes_value() ? call.expect : call.value) = 0;
      if (!operation.takes_version) call.version = 0;
    }
    const bool lists = operation.result == ResultType::entries;
    if (lists) {
      const std::span<ShownEntry> room = shared.calls().listings(lane);
      listing = {room.subspan(std::min<std::size_t>(lane.listed, room.size())), 0, &operation};
    }

    record.call = Stamps::call();
    lane.progress.store(++progress, std::memory_order_release);
    const int answer = callee.apply(callee.instance, code, &call);
    record.ret = Stamps::ret();

    record.answer = answer != 0;
    if (lists) {
      call.value =
          std::exchange(lane.listed, lane.listed + static_cast<std::uint32_t>(listing.length));
      call.version = static_cast<std::int64_t>(std::exchange(listing, {}).length);
    }
    if (finds) {
      step.*found_field(operation) =
          operation.result == ResultType::least_key ? call.key : call.value;
      step.version = call.version;
    }
    lane.progress.store(++progress, std::memory_order_release);
    if (answer == 0 && lane.drains) return;
    callee.maintain_after(step);
  }
}

}  // namespace hindsight
