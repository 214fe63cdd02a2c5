#include "harness/controlled/hooks/jitter.hpp"

#include <sched.h>

#include <cerrno>
#include <ctime>

#include "harness/worker/base/endings.hpp"
#include "harness/worker/base/waiting.hpp"
#include "workloads/random.hpp"

namespace hindsight {
namespace {

/// So that pauses cannot make long work look like a hang.
constexpr std::uint32_t most_pauses_per_round = 512;

std::uint64_t jitter_seed = 0;

struct Jitterer {
  std::uint64_t round = 0;
  std::uint64_t state = 0;
  std::uint32_t odds = 0;
  std::uint32_t pauses_left = 0;
  bool pausing = false;
};
constinit thread_local Jitterer pauser;

/// Mostly about as long as another thread's operation, and now and then long enough to let a thread
/// that has no core take this one.
void pause_briefly(Random& random) {
  const std::uint32_t kind = random.below(64U);
  if (kind == 0) {
    const timespec moment{0, 1000};
    nanosleep(&moment, nullptr);
  } else if (kind < 16) {
    sched_yield();
  } else {
    for (auto spins = random.below(4U << random.below(7U)); spins > 0; --spins) relax();
  }
}

}  // namespace

void start_jitter(const SharedRecord& shared, std::uint64_t seed) {
  jitter_seed = seed;
  jitter_record = &shared;
}

void pause_at_random(std::uint32_t rarity) {
  const SharedRecord& shared = *jitter_record;
  if (pauser.pausing || shared.progress().phase.load(std::memory_order_relaxed) != Phase::clients)
    return;
  if (const std::uint64_t round = shared.progress().executions.get(); round != pauser.round) {
    Random random(jitter_seed + static_cast<std::uint64_t>(current_thread() + 1), round);
    pauser = {round, random.next(), 2U << random.below(5U), most_pauses_per_round};
  }
  Random random(pauser.state);
  pauser.state = random.next();
  if (pauser.pauses_left == 0 || !random.one_in(pauser.odds * rarity)) return;
  --pauser.pauses_left;
  const int error = errno;
  pauser.pausing = true;
  pause_briefly(random);
  pauser.pausing = false;
  errno = error;
}

}  // namespace hindsight
