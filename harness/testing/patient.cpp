// Correct sets with guards against deadlock, whose lock is sometimes held for many steps but little
// time. With `--set stuck=1` the holder never lets go, and the guard must expire after all.
#include <array>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <hindsight/adapter.hpp>
#include <mutex>
#include <set>
#include <stdexcept>
#include <thread>

namespace patient {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

void give_up_if(bool expired) {
  if (expired) throw std::runtime_error("the guard expired");
}

struct TimedLock : std::timed_mutex {
  void lock() { give_up_if(!try_lock_for(60s)); }
};

struct RetriedLock : std::timed_mutex {
  void lock() {
    for (int tries = 0; !try_lock_for(10ms); ++tries) give_up_if(tries == 200);
  }
};

template <void (*Pause)()>
struct GuardedSpin {
  std::atomic<bool> held{false};
  void lock() {
    const auto end = Clock::now() + 1s;
    for (; held.exchange(true); Pause()) give_up_if(Clock::now() > end);
  }
  void unlock() { held = false; }
};
void no_pause() {}
void nap() {
  std::this_thread::sleep_for(1ms);
}

/// Its background thread's timeouts move the clock too.
struct BesideTicker : GuardedSpin<no_pause> {
  std::atomic<bool> stopping{false};
  std::thread ticker{[this] {
    while (!stopping) std::this_thread::sleep_for(15ms);
  }};
  ~BesideTicker() {
    stopping = true;
    ticker.join();
  }
};

template <class Lock>
class Set {
 public:
  explicit Set(const hindsight::Config& config) : stuck_(config.integer("stuck", 0) == 1) {}

  bool insert(hindsight::Key key) {
    lock_.lock();
    if (keys_.empty()) rebuild();
    const bool is_new = keys_.insert(key).second;
    if (!stuck_) lock_.unlock();
    return is_new;
  }

 private:
  void rebuild() {
    for (std::atomic<char>& byte : filter_) byte.store(0, std::memory_order_relaxed);
    for (int i = 0; i < 1000; ++i) std::this_thread::yield();
  }

  bool stuck_;
  Lock lock_;
  std::set<hindsight::Key> keys_;
  std::array<std::atomic<char>, 65536> filter_{};
};

}  // namespace patient

HINDSIGHT_SET(patient::Set<patient::TimedLock>, "timed-lock");
HINDSIGHT_SET(patient::Set<patient::RetriedLock>, "retried-lock");
HINDSIGHT_SET(patient::Set<patient::GuardedSpin<patient::no_pause>>, "spin");
HINDSIGHT_SET(patient::Set<patient::GuardedSpin<std::this_thread::yield>>, "yielding-spin");
HINDSIGHT_SET(patient::Set<patient::GuardedSpin<patient::nap>>, "sleeping-spin");
HINDSIGHT_SET(patient::Set<patient::BesideTicker>, "beside-ticker");
