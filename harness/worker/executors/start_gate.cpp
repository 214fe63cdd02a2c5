#include "harness/worker/executors/start_gate.hpp"

#include "harness/worker/base/waiting.hpp"

namespace hindsight {
namespace {

using namespace std::chrono_literals;

constexpr auto patience = 100us;             // enough to wake a thread on an idle core
constexpr Time nanoseconds_of_notice = 400;  // enough for the start time to reach another core
constexpr std::uint64_t most_stagger_spins = 256;

}  // namespace

void StartGate::reset(std::uint32_t threads, std::uint64_t seed) {
  threads_ = threads;
  seed_ = seed;
  const std::size_t groups = (threads + cores_ - 1) / cores_;
  if (groups_.size() < groups) groups_ = std::vector<Group>(groups);
  for (std::size_t i = 0; i < groups; ++i) groups_[i].start.store(0, std::memory_order_relaxed);
  arrivals_.store(0, std::memory_order_relaxed);
}

void StartGate::pass(std::uint32_t thread) {
  // A little stagger, different each round, sweeps one thread's operation across another's.
  std::uint64_t stagger = Random(seed_, thread).below(most_stagger_spins);
  const std::uint32_t ticket = arrivals_.fetch_add(1, std::memory_order_relaxed);
  const bool last = ticket + 1 == threads_ || (ticket + 1) % cores_ == 0;
  if (last && ticket % cores_ == 0) return;

  std::atomic<Time>& start = groups_[ticket / cores_].start;
  if (last) start.store(SteadyClock::now() + nanoseconds_of_notice, std::memory_order_relaxed);
  if (!spin_until(patience, [&] { return start.load(std::memory_order_relaxed) != 0; })) return;
  while (SteadyClock::now() < start.load(std::memory_order_relaxed)) {
  }
  while (stagger-- > 0) asm volatile("");
}

}  // namespace hindsight
