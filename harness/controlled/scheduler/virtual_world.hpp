// The time and the entropy that a structure sees. Both follow from the instance's seed.
#pragma once

#include <algorithm>
#include <ctime>

#include "harness/controlled/scheduler/task.hpp"
#include "workloads/random.hpp"

namespace hindsight {

class VirtualWorld {
 public:
  static constexpr Instant second = 1'000'000'000;

  static constexpr Instant microsecond = 1000;

  void start_round(std::uint64_t seed) {
    entropy_ = Random(seed, 1);
    // Later than all that was read while loading, and different enough to seed a generator with.
    now_ = start + 1000 * second + entropy_.below(1'000'000 * second);
    seeded_ = Random(seed, 3);
    uses_ = 0;
  }

  /// A reading takes time, so that a wait on the clock alone ends. While threads take fair turns,
  /// their work moves the clock, and one that only watches it must not outrun them.
  Instant read_clock(bool in_fair_turns = false) {
    ++uses_;
    return now_ += in_fair_turns ? 50 : microsecond;
  }
  [[nodiscard]] Instant now() const { return now_; }
  void advance_to(Instant time) { now_ = std::max(now_, time); }

  std::uint64_t draw() {
    ++uses_;
    return entropy_.next();
  }

  /// For rand() and its like, which repeat themselves after a given seed.
  std::uint64_t draw_seeded() {
    ++uses_;
    return seeded_.next();
  }
  void seed(std::uint64_t seed) { seeded_ = Random(seed); }

  /// Changes whenever the structure has looked.
  [[nodiscard]] std::uint64_t uses() const { return uses_; }

  /// What `clock` shows at that instant. Instants count from the start of the system.
  static timespec time_on(clockid_t clock, Instant instant) {
    return {instant / second + origin_of(clock), instant % second};
  }
  static Instant instant_on(clockid_t clock, const timespec& time) {
    constexpr std::time_t distant = 4'000'000'000;
    if (time.tv_sec >= distant) return never;
    return std::max<Instant>(std::max<Instant>(time.tv_sec, -1) - origin_of(clock), -1) * second +
           time.tv_nsec;
  }
  [[nodiscard]] Instant after(const timespec& delay) const {
    const Instant length = instant_on(CLOCK_MONOTONIC, delay);
    return length == never ? never : now_ + length;
  }

 private:
  static constexpr Instant start = 100 * second;

  /// In seconds.
  static std::time_t origin_of(clockid_t clock) {
    const bool shows_date = clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE ||
                            clock == CLOCK_REALTIME_ALARM || clock == CLOCK_TAI;
    return shows_date ? 1'700'000'000 : 0;
  }

  Instant now_ = start;
  Random entropy_{0};
  Random seeded_{0};
  std::uint64_t uses_ = 0;
};

}  // namespace hindsight
