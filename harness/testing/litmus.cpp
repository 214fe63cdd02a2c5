// Small programs for the race detector, each in a correct form and, with `--set racy=1`, one that
// breaks a single rule. `--set case=NAME` picks one. Inserts of keys 2 to 4 run its threads.
#include <linux/membarrier.h>
#include <pthread.h>
#include <semaphore.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <condition_variable>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <future>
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

namespace litmus {

using enum std::memory_order;

struct Pair {
  long first;
  long second;
};

struct Thrown : std::runtime_error {
  using std::runtime_error::runtime_error;
  std::shared_ptr<int> number = std::make_shared<int>();
};

struct State {
  explicit State(bool is_racy) : racy(is_racy) {
    sem_init(&semaphore, 0, 0);
    pthread_barrier_init(&barrier, nullptr, 2);
    pthread_spin_init(&spin_lock, 0);
  }

  [[gnu::noinline]] void write() { data = 1; }
  [[gnu::noinline]] int read() const { return data; }
  void read_if(bool seen) {
    if (seen) sink.store(read(), relaxed);
  }
  /// `weak` in the racy form.
  [[nodiscard]] std::memory_order order(std::memory_order strong,
                                        std::memory_order weak = relaxed) const {
    return racy ? weak : strong;
  }
  void publish() {
    write();
    flag.store(1, release);
  }
  void receive(int value = 1) { read_if(flag.load(acquire) == value); }
  void advance(std::memory_order how) {
    int one = 1;
    flag.compare_exchange_strong(one, 2, how);
  }

  const bool racy;
  int data = 0;
  volatile int volatile_flag = 0;
  std::atomic<int> flag{0};
  std::atomic<int> other_flag{0};
  std::atomic<int> sink{0};
  std::atomic<int*> pointer{nullptr};
  std::atomic<Pair> pair{};
  std::atomic<std::shared_ptr<int>> atomic_owner{std::make_shared<int>()};
  std::array<std::shared_ptr<int>, 2> owners{std::make_shared<int>(), owners[0]};
  std::unique_ptr<int> block = std::make_unique<int>();
  std::vector<char> bytes = std::vector<char>(100);
  std::promise<void> promise;
  std::future<void> future = promise.get_future();
  std::array<std::optional<std::runtime_error>, 2> errors{std::runtime_error("shared"), errors[0]};
  std::mutex mutex;
  std::mutex other_mutex;
  std::shared_mutex shared_mutex;
  std::condition_variable condition;
  std::once_flag once;
  sem_t semaphore{};
  pthread_barrier_t barrier{};
  pthread_spinlock_t spin_lock{};
};

using Cases = case_table::Table<State>;

void add_orders(Cases& cases) {
  cases["release"] = {[](State& s) {
                        s.write();
                        s.flag.store(1, s.order(release));
                      },
                      [](State& s) { s.receive(); }};
  cases["acquire"] = {[](State& s) { s.publish(); },
                      [](State& s) { s.read_if(s.flag.load(s.order(acquire)) == 1); }};
  cases["consume"] = {[](State& s) { s.publish(); },
                      [](State& s) { s.read_if(s.flag.load(s.order(consume)) == 1); }};
  cases["seq-cst"] = {[](State& s) {
                        s.write();
                        s.flag.store(1, s.order(seq_cst));
                      },
                      [](State& s) { s.read_if(s.flag.load() == 1); }};
  cases["releasing-update"] = {[](State& s) {
                                 s.write();
                                 s.flag.fetch_add(1, s.order(acq_rel, acquire));
                               },
                               [](State& s) { s.receive(); }};
  cases["acquiring-update"] = {
      [](State& s) { s.publish(); },
      [](State& s) { s.read_if(s.flag.exchange(2, s.order(acq_rel, release)) == 1); }};
  cases["failed-cas"] = {
      [](State& s) { s.publish(); },
      [](State& s) {
        int zero = 0;
        s.read_if(!s.flag.compare_exchange_strong(zero, 2, acq_rel, s.order(acquire)));
      }};
  cases["failed-cas-releases-nothing"] = {
      [](State& s) {
        int expected = s.racy ? 7 : 0;
        s.write();
        s.flag.compare_exchange_strong(expected, 1);
        s.other_flag.store(1, relaxed);
      },
      [](State& s) { s.read_if(s.other_flag.load(relaxed) == 1 && s.flag.load() >= 0); }};
  cases["another-object"] = {
      [](State& s) {
        s.publish();
        s.other_flag.store(1, relaxed);
      },
      [](State& s) { s.read_if((s.racy ? s.other_flag : s.flag).load() == 1); }};
  cases["write-after-release"] = {[](State& s) {
                                    s.publish();
                                    if (s.racy) s.write();
                                  },
                                  [](State& s) { s.receive(); }};
  cases["transitivity"] = {
      [](State& s) { s.publish(); },
      [](State& s) { s.other_flag.store(s.flag.load(s.order(acquire)), release); },
      [](State& s) { s.read_if(s.other_flag.load(acquire) == 1); }};
  cases["sequence-through-update"] = {[](State& s) { s.publish(); },
                                      [](State& s) {
                                        if (!s.racy) return s.advance(relaxed);
                                        if (s.flag.load(relaxed) == 1) s.flag.store(2, relaxed);
                                      },
                                      [](State& s) { s.receive(2); }};
  cases["sequence-ended-by-own-store"] = {[](State& s) {
                                            s.publish();
                                            s.racy ? s.flag.store(2, relaxed) : s.advance(relaxed);
                                          },
                                          [](State& s) { s.receive(2); }};
  cases["two-words"] = {[](State& s) {
                          s.write();
                          s.pair.store({1, 1}, s.order(release));
                        },
                        [](State& s) { s.read_if(s.pair.load(acquire).second == 1); }};
}

void fence_unless(bool skip, std::memory_order order) {
  if (!skip) std::atomic_thread_fence(order);
}

void add_fences(Cases& cases) {
  cases["release-fence"] = {[](State& s) {
                              s.write();
                              std::atomic_thread_fence(s.order(release, acquire));
                              s.flag.store(1, relaxed);
                            },
                            [](State& s) { s.receive(); }};
  cases["acquire-fence"] = {[](State& s) { s.publish(); },
                            [](State& s) {
                              const bool seen = s.flag.load(relaxed) == 1;
                              std::atomic_thread_fence(s.order(acquire, release));
                              s.read_if(seen);
                            }};
  cases["fence-before-write"] = {[](State& s) {
                                   fence_unless(!s.racy, seq_cst);
                                   s.write();
                                   fence_unless(s.racy, seq_cst);
                                   s.flag.store(1, relaxed);
                                 },
                                 [](State& s) { s.receive(); }};
  cases["fence-before-load"] = {[](State& s) {
                                  s.write();
                                  std::atomic_thread_fence(release);
                                  s.flag.store(1, relaxed);
                                },
                                [](State& s) {
                                  fence_unless(!s.racy, seq_cst);
                                  const bool seen = s.flag.load(relaxed) == 1;
                                  fence_unless(s.racy, seq_cst);
                                  s.read_if(seen);
                                }};
  cases["signal-fence"] = {[](State& s) {
                             s.write();
                             std::atomic_signal_fence(seq_cst);
                             fence_unless(s.racy, release);
                             s.flag.store(1, relaxed);
                           },
                           [](State& s) { s.receive(); }};
  cases["membarrier"] = {[](State& s) {
                           s.write();
                           std::atomic_signal_fence(seq_cst);
                           s.flag.store(1, relaxed);
                         },
                         [](State& s) {
                           const bool seen = s.flag.load(relaxed) == 1;
                           syscall(SYS_membarrier,
                                   s.racy ? MEMBARRIER_CMD_QUERY : MEMBARRIER_CMD_PRIVATE_EXPEDITED,
                                   0, 0);
                           s.read_if(seen);
                         }};
}

template <class Lock, class Mutex>
void write_under(State& s, Mutex& mutex) {
  const Lock lock(mutex);
  s.write();
}

void write_under_spin_lock(State& s) {
  pthread_spin_lock(&s.spin_lock);
  s.write();
  pthread_spin_unlock(&s.spin_lock);
}

void read_shared(State& s) {
  const std::shared_lock lock(s.shared_mutex);
  s.read_if(true);
}

void read_after_once(State& s) {
  std::call_once(s.once, [&] { s.write(); });
  s.read_if(true);
}

void read_after_static(State& s) {
  [[maybe_unused]] static const bool written = (s.write(), true);
  s.read_if(true);
}

void add_locks(Cases& cases) {
  using Guard = std::lock_guard<std::mutex>;
  using Shared = std::shared_lock<std::shared_mutex>;
  using Sole = std::unique_lock<std::shared_mutex>;
  cases["mutex"] = {[](State& s) { write_under<Guard>(s, s.mutex); },
                    [](State& s) { write_under<Guard>(s, s.racy ? s.other_mutex : s.mutex); }};
  cases["failed-try-lock"] = {[](State& s) {
                                write_under<Guard>(s, s.mutex);
                                s.mutex.lock();
                                s.flag.store(1, relaxed);
                                s.mutex.unlock();
                              },
                              [](State& s) {
                                const bool seen = s.flag.load(relaxed) == 1;
                                const std::unique_lock lock(s.mutex, std::try_to_lock);
                                s.read_if(seen && (lock.owns_lock() || s.racy));
                              }};
  cases["reader-and-writer"] = {[](State& s) {
                                  s.racy ? write_under<Shared>(s, s.shared_mutex)
                                         : write_under<Sole>(s, s.shared_mutex);
                                },
                                read_shared, read_shared};
  cases["spin-lock"] = {write_under_spin_lock,
                        [](State& s) { s.racy ? s.write() : write_under_spin_lock(s); }};
  cases["condition"] = {[](State& s) {
                          if (!s.racy) s.write();
                          s.mutex.lock();
                          s.flag.store(1, relaxed);
                          s.mutex.unlock();
                          if (s.racy) s.write();
                          s.condition.notify_one();
                        },
                        [](State& s) {
                          std::unique_lock lock(s.mutex);
                          s.condition.wait(lock, [&] { return s.flag.load(relaxed) == 1; });
                          s.read_if(true);
                        }};
  cases["semaphore"] = {[](State& s) {
                          s.write();
                          sem_post(&s.semaphore);
                        },
                        [](State& s) {
                          s.read_if(s.racy);
                          sem_wait(&s.semaphore);
                          s.read_if(true);
                        }};
  cases["barrier"] = {[](State& s) {
                        s.write();
                        pthread_barrier_wait(&s.barrier);
                      },
                      [](State& s) {
                        s.read_if(s.racy);
                        pthread_barrier_wait(&s.barrier);
                        s.read_if(true);
                      }};
  cases["atomic-wait"] = {[](State& s) {
                            s.publish();
                            s.flag.notify_one();
                          },
                          [](State& s) {
                            s.flag.wait(0, s.order(acquire));
                            s.read_if(true);
                          }};
  cases["call-once"] = {read_after_once,
                        [](State& s) { s.racy ? s.read_if(true) : read_after_once(s); }};
  cases["static"] = {read_after_static,
                     [](State& s) { s.racy ? s.read_if(true) : read_after_static(s); }};
}

void add_threads(Cases& cases) {
  cases["thread-start"] = {[](State& s) {
    s.write();
    std::thread reader([&] { s.read_if(true); });
    if (s.racy) s.write();
    reader.join();
  }};
  cases["thread-join"] = {[](State& s) {
    std::thread writer([&] { s.write(); });
    s.read_if(s.racy);
    writer.join();
    s.read_if(true);
  }};
  cases["whole-operations"] = {[](State& s) { s.racy ? s.write() : s.read_if(true); },
                               [](State& s) { s.read_if(true); }};
}

static int global_count = 0;

[[gnu::noinline]] int sum_where(const std::vector<char>& wanted) {
  int sum = 0;
  for (const char is_wanted : wanted) {
    if (is_wanted != 0) sum += global_count;
  }
  return sum;
}

void add_memory(Cases& cases) {
  cases["read-that-is-never-made"] = {[](State& /*s*/) { global_count = 1; },
                                      [](State& s) {
                                        s.bytes[7] = s.racy ? 1 : 0;
                                        s.sink.store(sum_where(s.bytes), relaxed);
                                      }};
  cases["neighbouring-bytes"] = {[](State& s) { s.bytes[0] = 1; },
                                 [](State& s) { s.bytes[s.racy ? 0 : 1] = 2; }};
  cases["plain-and-atomic"] = {
      [](State& s) { std::atomic_ref(s.data).store(1, relaxed); },
      [](State& s) {
        s.sink.store(s.racy ? s.read() : std::atomic_ref(s.data).load(relaxed), relaxed);
      }};
  cases["volatile"] = {[](State& s) {
                         if (!s.racy) s.write();
                         s.volatile_flag = 1;
                         if (s.racy) s.write();
                       },
                       [](State& s) { s.read_if(s.volatile_flag == 1); }};
  cases["volatile-beside-atomics"] = {[](State& s) { s.sink.store(s.volatile_flag, relaxed); },
                                      [](State& s) {
                                        if (s.racy)
                                          __atomic_store_n(&s.volatile_flag, 1, __ATOMIC_RELAXED);
                                        __sync_lock_test_and_set(&s.volatile_flag, 1);
                                        __sync_lock_release(&s.volatile_flag);
                                      }};
  cases["memset"] = {
      [](State& s) { std::memset(s.bytes.data(), 1, s.bytes.size() - (s.racy ? 0 : 1)); },
      [](State& s) { s.bytes.back() = 2; }};
  cases["free"] = {[](State& s) {
                     s.sink.store(*s.block, relaxed);
                     s.flag.store(1, s.order(release));
                   },
                   [](State& s) {
                     if (s.flag.load(acquire) == 1) s.block = nullptr;
                   }};
  cases["reused-block"] = {
      [](State& s) {
        s.racy ? s.write() : void(s.sink.store(*std::make_unique<volatile int>(1), relaxed));
      },
      [](State& s) { s.read_if(*std::make_unique<volatile int>(1) == 1); }};
  cases["stack-variable"] = {[](State& s) {
                               int local = 1;
                               s.pointer.store(&local, s.order(release));
                               sem_wait(&s.semaphore);
                             },
                             [](State& s) {
                               if (const int* local = s.pointer.load(acquire))
                                 s.sink.store(*local, relaxed);
                               sem_post(&s.semaphore);
                             }};
}

/// From the C library's own heap, to which it returns whichever thread frees it.
int* block_from_c_library() {
  char* text = nullptr;
  if (asprintf(&text, "%5000d", 1) < 0) std::abort();
  return reinterpret_cast<int*>(text);
}

void write_and_free(int* block) {
  *static_cast<volatile int*>(block) = 1;
  std::free(block);
}

void add_libraries(Cases& cases) {
  cases["c-library-heap"] = {[](State& s) {
                               s.pointer.store(block_from_c_library(), release);
                               while (s.flag.load(relaxed) == 0) std::this_thread::yield();
                               s.read_if(s.racy);
                               write_and_free(block_from_c_library());
                             },
                             [](State& s) {
                               while (s.pointer.load(acquire) == nullptr) std::this_thread::yield();
                               s.write();
                               write_and_free(s.pointer.load(acquire));
                               s.flag.store(1, relaxed);
                             }};
  cases["exception"] = {[](State& s) {
                          s.promise.set_exception(std::make_exception_ptr(Thrown("message")));
                          s.promise = {};
                          s.write();
                        },
                        [](State& s) {
                          try {
                            s.future.get();
                          } catch (const Thrown& thrown) {
                            s.sink.store(thrown.what()[0] + *thrown.number, relaxed);
                          }
                          s.read_if(s.racy);
                        }};
  cases["exception-message"] = {[](State& s) {
                                  s.sink.store(s.errors[0]->what()[0], relaxed);
                                  s.errors[0].reset();
                                  s.write();
                                },
                                [](State& s) {
                                  s.errors[1].reset();
                                  s.read_if(s.racy);
                                }};
  cases["ready-at-thread-exit"] = {[](State& s) {
                                     if (!s.racy) s.future.wait();
                                     s.read_if(true);
                                   },
                                   [](State& s) {
                                     s.write();
                                     s.promise.set_value_at_thread_exit();
                                   }};
  cases["cas-operand"] = {[](State& s) {
                            s.flag.compare_exchange_strong(s.data, 1);  // succeeds, and only reads
                            if (s.racy) s.flag.compare_exchange_strong(s.data, 2);
                          },
                          [](State& s) { s.read_if(true); }};
  cases["strcmp"] = {[](State& s) { s.bytes[s.racy ? 0 : 50] = 0; },
                     [](State& s) { s.sink.store(std::strcmp(s.bytes.data(), "text"), relaxed); }};
  cases["shared-ptr"] = {[](State& s) {
                           *s.owners[0] = 1;
                           s.owners[0] = nullptr;
                         },
                         [](State& s) {
                           if (s.racy) *s.owners[1] = 2;
                           s.owners[1] = nullptr;
                         }};
  cases["atomic-shared-ptr"] = {[](State& s) { s.atomic_owner.store(std::make_shared<int>(1)); },
                                [](State& s) { s.sink.store(*s.atomic_owner.load(), relaxed); },
                                [](State& s) {
                                  if (s.racy) *s.atomic_owner.load() = 2;
                                }};
  cases["annotation"] = {[](State& s) {
                           s.write();
                           if (!s.racy && __tsan_release != nullptr) __tsan_release(&s.flag);
                           s.flag.store(1, relaxed);
                         },
                         [](State& s) {
                           const bool seen = s.flag.load(relaxed) == 1;
                           if (__tsan_acquire != nullptr) __tsan_acquire(&s.flag);
                           s.read_if(seen);
                         }};
  cases["library-without-hooks"] = {[](State& s) {
                                      s.write();
                                      unhooked_store(s.flag, 1);
                                      if (s.racy) s.write();
                                    },
                                    [](State& s) { s.read_if(unhooked_load(s.flag) == 1); }};
}

// NOLINTNEXTLINE(cert-err58-cpp)
const Cases all_cases{add_orders, add_fences, add_locks, add_threads, add_memory, add_libraries};

struct Litmus : case_table::Case<State> {
  explicit Litmus(const hindsight::Config& config) : Case(all_cases, config, "racy") {}
};

}  // namespace litmus

HINDSIGHT_SET(litmus::Litmus, "litmus");
