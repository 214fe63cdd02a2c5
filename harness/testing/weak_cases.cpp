// Small programs for weak memory, on what litmus tests of atomics leave out. Each is in a correct
// form and, with `--set weak=1`, one that a stale read or the like breaks. `--set case=NAME` picks
// one. Inserts of keys 2 and 3 run its threads.
#include <linux/futex.h>
#include <linux/membarrier.h>
#include <semaphore.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cstdint>
#include <hindsight/adapter.hpp>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <thread>
#include <vector>

#include "case_table.hpp"

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" [[gnu::weak]] void __tsan_acquire(void* object);
extern "C" [[gnu::weak]] void __tsan_release(void* object);
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

// From unhooked.cpp, which is not instrumented.
void unhooked_store(std::atomic<int>& flag, int value);
int unhooked_load(const std::atomic<int>& flag);

namespace weak_cases {

using enum std::memory_order;

struct Pair {
  long first;
  long second;
};

union Halves {
  std::uint64_t whole;
  std::array<std::uint32_t, 2> half;
};

struct State {
  explicit State(bool is_weak) : weak(is_weak) { sem_init(&semaphore, 0, 0); }

  void write() { data.store(1, relaxed); }
  void expect(bool holds) {
    if (!holds) broken.store(true, relaxed);
  }
  /// The reading side of message passing.
  void read_if(bool seen) { expect(!seen || data.load(relaxed) == 1); }
  /// One side of store buffering. Both must not miss the other's store.
  template <class Barrier>
  void store_then_load(std::atomic<int>& own, std::atomic<int>& other, Barrier barrier) {
    own.store(1, relaxed);
    barrier();
    if (other.load(relaxed) == 0) expect(missed.fetch_add(1, relaxed) == 0);
  }
  [[nodiscard]] std::memory_order order(std::memory_order strong) const {
    return weak ? relaxed : strong;
  }

  const bool weak;
  // Words of their own, since what a word's ordinary writes publish is not told apart by byte.
  alignas(8) std::atomic<int> data{0};
  alignas(8) std::atomic<int> flag{0};
  alignas(8) volatile int volatile_flag = 0;
  alignas(8) int plain = 0;
  alignas(8) std::atomic<int> missed{0};
  std::atomic<bool> broken{false};
  std::atomic<Pair> pair{};
  Halves halves{};
  std::unique_ptr<std::array<char, 777>> block = std::make_unique<std::array<char, 777>>();
  const void* const block_address = block.get();
  std::mutex mutex;
  std::shared_mutex shared_mutex;
  sem_t semaphore{};
  std::once_flag once;
};

using Cases = case_table::Table<State>;

void publish_relaxed(State& s) {
  s.write();
  s.flag.store(1, relaxed);
}

void add_accesses(Cases& cases) {
  cases["volatile"] = {[](State& s) {
                         s.write();
                         std::atomic_thread_fence(s.order(release));
                         s.volatile_flag = 1;
                       },
                       [](State& s) {
                         const bool seen = s.volatile_flag == 1;
                         std::atomic_thread_fence(acquire);
                         s.read_if(seen);
                       }};
  // As in a seqlock whose data is ordinary.
  cases["fences-around-plain"] = {[](State& s) {
                                    s.write();
                                    std::atomic_thread_fence(release);
                                    s.plain = 1;
                                  },
                                  [](State& s) {
                                    const bool seen = s.plain == 1;
                                    std::atomic_thread_fence(s.order(acquire));
                                    s.read_if(seen);
                                  }};
  cases["two-words"] = {[](State& s) {
                          s.pair.store({1, 2}, relaxed);
                          s.flag.store(1, s.order(release));
                        },
                        [](State& s) {
                          const bool seen = s.flag.load(acquire) == 1;
                          const Pair pair = s.pair.load(relaxed);
                          s.expect(pair.second == 2 * pair.first && (!seen || pair.first == 1));
                        }};
  cases["mixed-sizes"] = {
      [](State& s) {
        s.write();
        std::atomic_ref(s.halves.half[1]).store(1, s.order(release));
      },
      [](State& s) { s.read_if(std::atomic_ref(s.halves.whole).load(acquire) != 0); }};
  cases["mixed-sizes-written"] = {
      [](State& s) {
        std::atomic_ref(s.halves.half[0]).store(1, relaxed);
        s.write();
        std::atomic_ref(s.halves.whole).store(0x2'0000'0002, s.order(release));
      },
      [](State& s) { s.read_if(std::atomic_ref(s.halves.half[0]).load(acquire) == 2); }};
  cases["reused-block"] = {[](State& s) {
                             if (!s.weak) s.write();
                             s.block = nullptr;
                             if (s.weak) s.write();
                             s.flag.store(1, relaxed);
                           },
                           [](State& s) {
                             const bool seen = s.flag.load(relaxed) == 1;
                             const auto fresh = std::make_unique<std::array<char, 777>>();
                             s.read_if(seen && fresh.get() == s.block_address);
                           }};
  cases["weak-cas"] = {[](State& s) {
                         int zero = 0;
                         while (!s.flag.compare_exchange_weak(zero, 1) && !s.weak) {
                         }
                         s.expect(zero == 0 && s.flag.load() == 1);
                       },
                       [](State& s) { s.write(); }};
  cases["spin"] = {[](State& s) {
                     s.write();
                     s.flag.store(1, s.order(release));
                   },
                   [](State& s) {
                     while (s.flag.load(acquire) == 0) {
                     }
                     s.read_if(true);
                   }};
  // An acquire of an older store must still order the ordinary write, for the race detector.
  cases["stale-acquire"] = {[](State& s) {
                              s.plain = 1;
                              s.write();
                              s.flag.store(1, s.order(release));
                              s.flag.store(2, relaxed);
                            },
                            [](State& s) {
                              if (s.flag.load(acquire) == 1) s.read_if(s.plain == 1);
                            }};
}

void add_locks(Cases& cases) {
  cases["mutex"] = {[](State& s) {
                      const std::lock_guard lock(s.mutex);
                      publish_relaxed(s);
                    },
                    [](State& s) {
                      const bool seen = s.flag.load(relaxed) == 1;
                      std::unique_lock lock(s.mutex, std::defer_lock);
                      if (!s.weak) lock.lock();
                      s.read_if(seen);
                    }};
  cases["reader-and-writer"] = {[](State& s) {
                                  const std::shared_lock lock(s.shared_mutex);
                                  publish_relaxed(s);
                                },
                                [](State& s) {
                                  const bool seen = s.flag.load(relaxed) == 1;
                                  std::unique_lock lock(s.shared_mutex, std::defer_lock);
                                  if (!s.weak) lock.lock();
                                  s.read_if(seen);
                                }};
  cases["semaphore"] = {
      [](State& s) {
        publish_relaxed(s);
        sem_post(&s.semaphore);
      },
      [](State& s) {
        s.read_if(s.weak ? s.flag.load(relaxed) == 1 : sem_wait(&s.semaphore) == 0);
      }};
  constexpr auto once = [](State& s) {
    if (!s.weak) std::call_once(s.once, [&] { s.write(); });
    if (s.weak && s.flag.load(relaxed) == 0) publish_relaxed(s);
    s.read_if(true);
  };
  cases["call-once"] = {once, once};
  constexpr auto guarded = [](State& s) {
    if (!s.weak) [[maybe_unused]]
      static const bool done = (s.write(), true);
    if (s.weak && s.flag.load(relaxed) == 0) publish_relaxed(s);
    s.read_if(true);
  };
  cases["static"] = {guarded, guarded};
  cases["annotation"] = {[](State& s) {
                           s.write();
                           if (!s.weak && __tsan_release != nullptr) __tsan_release(&s.flag);
                           s.flag.store(1, relaxed);
                         },
                         [](State& s) {
                           const bool seen = s.flag.load(relaxed) == 1;
                           if (__tsan_acquire != nullptr) __tsan_acquire(&s.flag);
                           s.read_if(seen);
                         }};
}

void add_threads(Cases& cases) {
  cases["thread-start-and-join"] = {[](State& s) {
                                      s.missed.store(1, relaxed);
                                      std::jthread child([&] {
                                        s.expect(s.missed.load(relaxed) == 1);
                                        publish_relaxed(s);
                                      });
                                      if (!s.weak) child.join();
                                      s.read_if(!s.weak || s.flag.load(relaxed) == 1);
                                    },
                                    nullptr};
  // More than a view has lanes.
  cases["many-threads"] = {[](State& s) {
                             for (int i = 0; i < 20; ++i) {
                               std::thread([&] {
                                 s.expect(s.missed.load(relaxed) == i);
                                 s.missed.store(i + 1, relaxed);
                               }).join();
                             }
                             s.write();
                             s.flag.store(1, s.order(release));
                           },
                           [](State& s) {
                             while (s.missed.load(relaxed) < 20) std::this_thread::yield();
                             s.read_if(s.flag.load(acquire) == 1);
                           }};
  // More releases than a view can count. Fences are no steps, so the round stays directed.
  cases["long-life"] = {[](State& s) {
                          s.write();
                          for (int i = 0; i < 40'000; ++i) std::atomic_thread_fence(release);
                          if (s.weak) s.data.store(2, relaxed);
                          s.flag.store(1, relaxed);
                        },
                        [](State& s) {
                          if (s.flag.load(acquire) == 1)
                            s.expect(s.data.load(relaxed) == (s.weak ? 2 : 1));
                        }};
}

void add_system(Cases& cases) {
  constexpr auto light_side = [](State& s) {
    s.store_then_load(s.data, s.flag, [] { std::atomic_signal_fence(seq_cst); });
  };
  cases["membarrier"] = {light_side, [](State& s) {
                           s.store_then_load(s.flag, s.data, [&] {
                             std::atomic_thread_fence(seq_cst);
                             if (!s.weak)
                               syscall(SYS_membarrier, MEMBARRIER_CMD_PRIVATE_EXPEDITED, 0, 0);
                           });
                         }};
  cases["mprotect"] = {light_side, [](State& s) {
                         void* page = mmap(nullptr, 1, PROT_READ | PROT_WRITE,
                                           MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
                         s.store_then_load(s.flag, s.data, [&] {
                           if (!s.weak) mprotect(page, 1, PROT_READ);
                         });
                       }};
  // The kernel's look at the word is ordered after the announcement that the thread will sleep.
  // It has no weak form.
  cases["futex"] = {[](State& s) {
                      s.write();
                      syscall(SYS_futex, &s.flag, FUTEX_WAIT_PRIVATE, 0, nullptr, nullptr, 0);
                    },
                    [](State& s) {
                      s.flag.store(1, relaxed);
                      std::atomic_thread_fence(seq_cst);
                      if (s.data.load(relaxed) == 1)
                        syscall(SYS_futex, &s.flag, FUTEX_WAKE_PRIVATE, 1, nullptr, nullptr, 0);
                    }};
  cases["library-without-hooks"] = {
      [](State& s) {
        s.write();
        s.weak ? s.flag.store(1, relaxed) : unhooked_store(s.flag, 1);
      },
      [](State& s) { s.read_if((s.weak ? s.flag.load(acquire) : unhooked_load(s.flag)) == 1); }};
}

// NOLINTNEXTLINE(cert-err58-cpp)
const Cases all_cases{add_accesses, add_locks, add_threads, add_system};

struct WeakCase : case_table::Case<State> {
  explicit WeakCase(const hindsight::Config& config) : Case(all_cases, config, "weak") {}
  std::string validate() const { return state().broken.load() ? "a thread saw too little" : ""; }
};

}  // namespace weak_cases

HINDSIGHT_SET(weak_cases::WeakCase, "weak-cases");
