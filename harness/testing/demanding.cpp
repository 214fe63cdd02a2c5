// Sets that ask unusual things of the system. Those under "ok/" are correct, and throw if they do
// not get what a real system gives.
#include <dlfcn.h>
#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <hindsight/adapter.hpp>
#include <mutex>
#include <set>
#include <sstream>
#include <stdexcept>
#include <thread>

#include "extended_set.hpp"

namespace demanding {

using hindsight::Key, hindsight::testing::require;

constexpr std::size_t largest_page = 65536;

/// Long enough for the search for a livelock to begin.
void take_many_steps() {
  static std::atomic<int> count;
  for (int i = 0; i < 30'000; ++i) ++count;
}

char* map_pages(int protection) {
  return static_cast<char*>(
      mmap(nullptr, largest_page, protection, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
}

alignas(largest_page) std::array<char, largest_page> sealed_while_loading{1};
alignas(largest_page) std::array<char, largest_page> sealed_in_round;

struct GuardPages {
  static void start_process() {
    mprotect(sealed_while_loading.data(), largest_page, PROT_READ);
    mprotect(map_pages(PROT_READ | PROT_WRITE), largest_page, PROT_NONE);
  }
  GuardPages() {
    map_pages(PROT_NONE);
    mprotect(aligned_alloc(largest_page, largest_page), largest_page, PROT_NONE);
    syscall(SYS_mprotect, map_pages(PROT_READ | PROT_WRITE), largest_page, PROT_NONE);
    require(mmap(map_pages(PROT_READ | PROT_WRITE), largest_page, PROT_NONE,
                 MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) != MAP_FAILED,
            "a mapping can be replaced");
  }
  static void run(std::size_t size) {
    mprotect(sealed_in_round.data(), largest_page, PROT_READ | PROT_WRITE);
    sealed_in_round[0] = sealed_while_loading[0];
    mprotect(sealed_in_round.data(), largest_page, PROT_NONE);
    if (size == 0) take_many_steps();
  }
};

struct WritesToSealedPage : GuardPages {
  static void run(std::size_t /*size*/) { sealed_while_loading[0] = 2; }
};

/// Protects a page behind the hooks' back, so that the harness does fault on it.
struct HiddenGuardPage {
  HiddenGuardPage() {
    // Named through the C library's own handle, it is not the worker's stand-in.
    const auto unhooked = reinterpret_cast<decltype(&mprotect)>(
        dlsym(dlopen("libc.so.6", RTLD_NOW | RTLD_NOLOAD), "mprotect"));
    unhooked(map_pages(PROT_READ | PROT_WRITE), largest_page, PROT_NONE);
  }
  static void run(std::size_t /*size*/) { take_many_steps(); }
};

// NOLINTNEXTLINE(misc-no-recursion)
[[gnu::noinline]] int use_stack(std::size_t pages) {
  std::array<volatile char, 4096> page;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  page[0] = 1;
  return pages > 0 ? use_stack(pages - 1) + page[0] : 0;
}

template <std::size_t Mebibytes, std::size_t PagesUsed>
struct OwnStack {
  static void run(std::size_t size) {
    if (size > 1) return;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, (Mebibytes + size) << 20U);
    pthread_t thread{};
    const auto body = [](void* /*unused*/) -> void* {
      use_stack(PagesUsed);
      return nullptr;
    };
    pthread_create(&thread, &attributes, body, nullptr);
    pthread_join(thread, nullptr);
    pthread_attr_destroy(&attributes);
  }
};
using LargeStack = OwnStack<64, 2500>;
using OverflowedStack = OwnStack<16, 5000>;

struct DeepCall {
  static void run(std::size_t /*size*/) { use_stack(2500); }
};

void take_steps(std::size_t count) {
  static std::atomic<int> steps;
  for (count %= 5; count > 0; --count) ++steps;
}

struct Streams {
  static void run(std::size_t size) {
    std::stringstream text;
    text << "key " << size << ' ' << 0.5 << std::endl;
    take_steps(text.str().size());
  }
};

struct Entropy {
  static void run(std::size_t /*size*/) {
    std::array<char, 3> bytes{};
    std::ifstream("/dev/urandom").read(bytes.data(), 1);
    FILE* device = std::fopen("/dev/urandom", "rb");
    require(std::fread(&bytes[1], 1, 1, device) == 1, "a random device has no end");
    std::fclose(device);
#if __GLIBC_PREREQ(2, 36)
    arc4random_buf(&bytes[2], 1);
    take_steps(arc4random_uniform(5));
#endif
    for (const char byte : bytes) take_steps(static_cast<unsigned char>(byte));
  }
};

struct NewerWaits {
  struct Awaited {
    std::uint64_t value = 0;
    std::atomic<std::uint32_t>* word = nullptr;
    std::uint64_t flags = 0x82;  // private, and of 32 bits
  };
  static void run(std::size_t /*size*/) {
    constexpr long futex_waitv = 449;
    constexpr long futex_wake_private = 129;
    std::array<std::atomic<std::uint32_t>, 2> words{};
    pthread_t thread{};
    const auto body = [](void* word) -> void* {
      static_cast<std::atomic<std::uint32_t>*>(word)->store(1);
      syscall(SYS_futex, word, futex_wake_private, 1);
      return nullptr;
    };
    pthread_create(&thread, nullptr, body, &words[1]);
    const std::array awaited{Awaited{0, words.data()}, Awaited{0, &words[1]}};
    require(syscall(futex_waitv, awaited.data(), 2, 0, nullptr, 0) != 0 && words[1] == 1,
            "the wait ends for the futex that changed");
    timespec deadline{};
    clock_gettime(CLOCK_MONOTONIC, &deadline);
    deadline.tv_sec += 100;
    require(pthread_clockjoin_np(thread, nullptr, CLOCK_MONOTONIC, &deadline) == 0, "it is joined");
  }
};

int processor_number(int place) {
  cpu_set_t allowed;
  sched_getaffinity(0, sizeof allowed, &allowed);
  place %= CPU_COUNT(&allowed);
  std::size_t number = 0;
  while (!CPU_ISSET(number, &allowed) || place-- > 0) ++number;
  return static_cast<int>(number);
}

struct Pinned {
  static inline thread_local int mine = -1;
  static void start_thread(int thread) {
    mine = processor_number(thread);
    cpu_set_t only{};
    CPU_SET(static_cast<std::size_t>(mine), &only);
    require(pthread_setaffinity_np(pthread_self(), sizeof only, &only) == 0, "it can be pinned");
  }
  static void run(std::size_t /*size*/) {
    unsigned number = 0;
    syscall(SYS_getcpu, &number, nullptr, nullptr);
    require(sched_getcpu() == mine && static_cast<int>(number) == mine, "a pinned thread stays");
    std::thread([parent = mine] { require(sched_getcpu() == parent, "a child inherits"); }).join();
    const cpu_set_t none{};
    require(sched_setaffinity(0, sizeof none, &none) == -1 && errno == EINVAL, "it needs one");
  }
};

struct AssumesNoMigration {
  static void run(std::size_t /*size*/) {
    const int first = sched_getcpu();
    require(sched_getcpu() == first, "it moved");
  }
};

struct LockForEachProcessor {
  static constexpr hindsight::Limits limits{.max_keys = 1};
  bool insert(Key /*key*/) {
    const std::lock_guard guard(mutexes.at(static_cast<std::size_t>(sched_getcpu()) % 1024));
    const bool is_new = !present;
    present = true;
    return is_new;
  }
  std::array<std::mutex, 1024> mutexes;
  std::atomic<bool> present{false};
};

std::atomic<int> registered{0};

/// A reclaimer that may free everything only once the other threads have left.
struct LastToLeave {
  ~LastToLeave() {
    if (registered > 1) std::abort();
  }
};

struct RegisteredByAdapter : LastToLeave {
  static void start_thread() { ++registered; }
  static void stop_thread() { --registered; }
  static void run(std::size_t /*size*/) {}
};

struct RegisteredByThreadLocal : LastToLeave {
  struct Registration {
    Registration() { ++registered; }
    ~Registration() { --registered; }
  };
  static void run(std::size_t /*size*/) { thread_local const Registration registration; }
};

}  // namespace demanding

#define DEMANDING(Extra, name) \
  HINDSIGHT_SET(hindsight::testing::ExtendedSet<demanding::Extra>, name)
DEMANDING(GuardPages, "ok/guard-pages");
DEMANDING(LargeStack, "ok/large-stack");
DEMANDING(Streams, "ok/streams");
DEMANDING(Entropy, "ok/entropy");
DEMANDING(NewerWaits, "ok/newer-waits");
DEMANDING(Pinned, "ok/pinned");
DEMANDING(DeepCall, "deep-call");
DEMANDING(HiddenGuardPage, "hidden-guard-page");
DEMANDING(WritesToSealedPage, "bug/sealed-page");
DEMANDING(OverflowedStack, "bug/overflowed-stack");
DEMANDING(AssumesNoMigration, "bug/no-migration");
HINDSIGHT_SET(demanding::LockForEachProcessor, "bug/lock-for-each-processor");
DEMANDING(RegisteredByAdapter, "lives/by-adapter");
DEMANDING(RegisteredByThreadLocal, "lives/by-thread-local");
