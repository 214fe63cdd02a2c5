// A lock made of each way to wait. Were one not under control, its thread would block the rest.
#include <linux/futex.h>
#include <pthread.h>
#include <semaphore.h>
#include <sys/syscall.h>
#include <threads.h>
#include <unistd.h>

#include <atomic>
#include <barrier>
#include <condition_variable>
#include <future>
#include <latch>
#include <random>
#include <semaphore>
#include <shared_mutex>
#include <stdexcept>
#include <thread>

#include "guarded_set.hpp"

namespace {

using namespace std::chrono_literals;
using hindsight::testing::GuardedSet;

void require(bool holds, const char* promise) {
  if (!holds) throw std::logic_error(promise);
}

struct Recursive {
  std::recursive_mutex mutex;
  void lock() {
    mutex.lock();
    require(mutex.try_lock(), "its owner may take it again");
  }
  void unlock() {
    mutex.unlock();
    mutex.unlock();
  }
};

struct TryLock : std::mutex {
  void lock() {
    while (!try_lock()) {
    }
  }
};

struct ShortTimeout : std::timed_mutex {
  void lock() {
    while (!try_lock_for(1ms)) {
    }
  }
};

struct LongTimeout : std::shared_timed_mutex {
  void lock() {
    require(try_lock_for(60s), "a long timeout does not expire while its holder can run");
  }
};

struct Shared : std::shared_mutex {
  void lock() {
    lock_shared();
    unlock_shared();
    std::shared_mutex::lock();
  }
};

struct PthreadSpin {
  pthread_spinlock_t spin{};
  PthreadSpin() { pthread_spin_init(&spin, PTHREAD_PROCESS_PRIVATE); }
  void lock() { pthread_spin_lock(&spin); }
  void unlock() { pthread_spin_unlock(&spin); }
};

struct PosixSemaphore {
  sem_t semaphore{};
  PosixSemaphore() { sem_init(&semaphore, 0, 1); }
  void lock() { sem_wait(&semaphore); }
  void unlock() { sem_post(&semaphore); }
};

template <class Condition, bool Timed>
struct Monitor {
  std::mutex mutex;
  Condition freed;
  bool held = false;
  void lock() {
    std::unique_lock guard(mutex);
    while (held) Timed ? void(freed.wait_for(guard, 1h)) : freed.wait(guard);
    held = true;
  }
  void unlock() {
    const std::lock_guard guard(mutex);
    held = false;
    Timed ? freed.notify_all() : freed.notify_one();
  }
};

struct C11Monitor {
  mtx_t mutex{};
  cnd_t freed{};
  bool held = false;
  C11Monitor() {
    require(mtx_init(&mutex, mtx_plain) == thrd_success && cnd_init(&freed) == thrd_success,
            "init");
  }
  void lock() {
    mtx_lock(&mutex);
    while (held) cnd_wait(&freed, &mutex);
    held = true;
    mtx_unlock(&mutex);
  }
  void unlock() {
    mtx_lock(&mutex);
    held = false;
    cnd_signal(&freed);
    mtx_unlock(&mutex);
  }
};

struct AtomicWait {
  std::atomic<int> held{0};
  void lock() {
    while (held.exchange(1) == 1) held.wait(1);
  }
  void unlock() {
    held = 0;
    held.notify_all();
  }
};

struct Futex {
  int held = 0;
  void lock() {
    while (std::atomic_ref(held).exchange(1) == 1)
      syscall(SYS_futex, &held, FUTEX_WAIT_PRIVATE, 1, nullptr);
  }
  void unlock() {
    __atomic_store_n(&held, 0, __ATOMIC_SEQ_CST);
    syscall(SYS_futex, &held, FUTEX_WAKE_PRIVATE, 1);
  }
};

template <void (*Pause)()>
struct Spin {
  int held = 0;
  void lock() {
    while (__sync_lock_test_and_set(&held, 1) == 1) Pause();
  }
  void unlock() {
    std::atomic_thread_fence(std::memory_order_release);
    __sync_lock_release(&held);
  }
};
void no_pause() {}
void short_sleep() {
  usleep(10);
}
void long_sleep() {
  std::this_thread::sleep_for(1h);
}

struct VolatileTicket {
  std::atomic<int> next{0};
  volatile int serving = 0;
  void lock() {
    for (const int ticket = next++; serving != ticket;) {
    }
    std::atomic_thread_fence(std::memory_order_acquire);
  }
  void unlock() {
    std::atomic_thread_fence(std::memory_order_release);
    serving = serving + 1;
  }
};

struct LockAndRetry {
  std::mutex mutex;
  bool held = false;
  void lock() {
    for (;;) {
      const std::lock_guard guard(mutex);
      if (!std::exchange(held, true)) return;
    }
  }
  void unlock() {
    const std::lock_guard guard(mutex);
    held = false;
  }
};

template <std::size_t Words>
struct WideCas {
  using Wide = std::array<long, Words>;
  std::atomic<Wide> held{};
  void lock() {
    for (Wide free{}; !held.compare_exchange_weak(free, Wide{1, 1});) free = {};
  }
  void unlock() {
    require(held.exchange({}) == Wide{1, 1}, "a wide atomic keeps all of its value");
  }
};

/// A mutex, after something else that may wait.
template <void (*Prelude)()>
struct After : std::mutex {
  void lock() {
    Prelude();
    std::mutex::lock();
  }
};

// Statics start afresh in each round, so these race every time.
std::atomic<int> initialisations{0};
int initialise() {
  std::this_thread::yield();
  return ++initialisations;
}
void call_once() {
  static std::once_flag once;
  std::call_once(once, initialise);
  require(initialisations == 1, "once, and before anyone goes on");
}
void guarded_static() {
  static const int first = initialise();
  require(first == 1 && initialisations == 1, "once, and before anyone goes on");
}

std::atomic<int> living_locals{0};
struct Local {
  std::thread::id owner = std::this_thread::get_id();
  Local() { require(++living_locals <= 16, "thread-locals do not pile up over rounds"); }
  ~Local() { --living_locals; }
};
void thread_locals() {
  thread_local const Local local;
  require(local.owner == std::this_thread::get_id(), "each thread has its own");
  const int before = living_locals;
  static std::mutex alone;
  const std::lock_guard guard(alone);
  std::thread([] { thread_local const Local brief; }).join();
  require(before > 0 && living_locals <= 8, "a thread destroys its own as it ends");
}

void own_threads() {
  std::latch started(1);
  std::barrier meeting(2);
  std::binary_semaphore go(0);
  auto answer = std::async(std::launch::async, [&] {
    started.count_down();
    meeting.arrive_and_wait();
    go.acquire();
    return 42;
  });
  started.wait();
  meeting.arrive_and_wait();
  go.release();
  require(answer.get() == 42, "a future has its value");
}

void posix_threads() {
  pthread_barrier_t meeting;
  pthread_barrier_init(&meeting, nullptr, 2);
  pthread_t thread{};
  const auto body = [](void* barrier) -> void* {
    pthread_barrier_wait(static_cast<pthread_barrier_t*>(barrier));
    pthread_exit(barrier);
  };
  pthread_create(&thread, nullptr, body, &meeting);
  pthread_barrier_wait(&meeting);
  void* result = nullptr;
  pthread_join(thread, &result);
  require(result == &meeting, "join gives what pthread_exit was given");
}

/// Takes a number of steps that depends on every clock and source of entropy.
void chance() {
  static std::atomic<int> steps;
  static const auto on_the_heap = std::make_unique<int>();
  auto mixed =
      static_cast<std::size_t>(std::chrono::system_clock::now().time_since_epoch().count());
  mixed += static_cast<std::size_t>(std::rand()) + static_cast<std::size_t>(gettid());
  mixed += std::hash<std::thread::id>()(std::this_thread::get_id()) +
           reinterpret_cast<std::size_t>(&mixed) / 16 +
           reinterpret_cast<std::size_t>(on_the_heap.get()) / 16;
  static std::random_device device;
  for (mixed = (mixed + device()) % 5; mixed > 0; --mixed) ++steps;
}

/// Serves every round from a thread that was started while the plug-in loaded.
struct Server {
  std::atomic<int> asked{0};
  std::atomic<int> answered{0};
  static Server& the() {
    static Server server;
    return server;
  }
  static void ask() {
    const int ticket = ++the().asked;
    the().asked.notify_all();
    while (the().answered < ticket) std::this_thread::yield();
  }
};
struct Served : GuardedSet<After<Server::ask>> {
  using GuardedSet::GuardedSet;
  static void start_process() {
    std::thread([] {
      for (Server& server = Server::the();; server.answered = server.asked.load())
        server.asked.wait(server.answered);
    }).detach();
  }
};

}  // namespace

#define PRIMITIVE(name, ...)                  \
  using Set_##name = GuardedSet<__VA_ARGS__>; \
  HINDSIGHT_SET(Set_##name, #name)
PRIMITIVE(mutex, std::mutex);
PRIMITIVE(recursive_mutex, Recursive);
PRIMITIVE(try_lock, TryLock);
PRIMITIVE(short_timeout, ShortTimeout);
PRIMITIVE(long_timeout, LongTimeout);
PRIMITIVE(shared_mutex, Shared);
PRIMITIVE(pthread_spin_lock, PthreadSpin);
PRIMITIVE(posix_semaphore, PosixSemaphore);
PRIMITIVE(condition_variable, Monitor<std::condition_variable, false>);
PRIMITIVE(timed_condition_variable, Monitor<std::condition_variable_any, true>);
PRIMITIVE(c11_monitor, C11Monitor);
PRIMITIVE(atomic_wait, AtomicWait);
PRIMITIVE(futex, Futex);
PRIMITIVE(bare_spin, Spin<no_pause>);
PRIMITIVE(yielding_spin, Spin<std::this_thread::yield>);
PRIMITIVE(short_sleep, Spin<short_sleep>);
PRIMITIVE(long_sleep, Spin<long_sleep>);
PRIMITIVE(volatile_spin, VolatileTicket);
PRIMITIVE(lock_and_retry, LockAndRetry);
PRIMITIVE(two_word_cas, WideCas<2>);
PRIMITIVE(three_word_cas, WideCas<3>);
PRIMITIVE(call_once, After<call_once>);
PRIMITIVE(static_guard, After<guarded_static>);
PRIMITIVE(thread_locals, After<thread_locals>);
PRIMITIVE(own_threads, After<own_threads>);
PRIMITIVE(posix_threads, After<posix_threads>);
PRIMITIVE(clocks_and_entropy, After<chance>);
HINDSIGHT_SET(Served, "thread_from_loading");
