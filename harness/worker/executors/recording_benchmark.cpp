// The cost of recording one operation, beside the least that sound timestamps can cost.
#include <benchmark/benchmark.h>

#include "harness/worker/executors/recording.hpp"

namespace hindsight {
namespace {

constexpr std::size_t operations = 4096;

template <class Clock>
void two_fenced_stamps(benchmark::State& state) {
  while (state.KeepRunningBatch(operations)) {
    for (std::size_t i = 0; i < operations; ++i) {
      benchmark::DoNotOptimize(call_stamp<Clock>());
      benchmark::DoNotOptimize(return_stamp<Clock>());
    }
  }
}

/// The worker's own loop, around an operation that does nothing.
template <class Clock>
void record_one_operation(benchmark::State& state) {
  Steps steps;
  for (std::size_t i = 0; i < operations; ++i)
    steps.push_back({structure_operations.at(i % 6).kind, 2});
  SharedRecord shared = SharedRecord::create({.records = operations});
  shared.calls().post({.threads = {steps}});
  Callee callee{[](void*, std::uint64_t, hindsight_call*) { return 1; }, nullptr};
  while (state.KeepRunningBatch(operations)) {
    benchmark::DoNotOptimize(callee);
    shared.calls().rewind();
    record_lane<FencedStamps<Clock>>(callee, shared, shared.calls().lanes()[first_client_lane],
                                     Stop::now);
  }
}

BENCHMARK_TEMPLATE(two_fenced_stamps, CycleCounter);
BENCHMARK_TEMPLATE(record_one_operation, CycleCounter);
BENCHMARK_TEMPLATE(two_fenced_stamps, SteadyClock);
BENCHMARK_TEMPLATE(record_one_operation, SteadyClock);

}  // namespace
}  // namespace hindsight
