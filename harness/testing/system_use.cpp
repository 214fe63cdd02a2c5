// Sets that use the system in ways that the scheduler has to model. Those under "ok/" are correct,
// and throw if they do not get what a real system gives.
#include <dirent.h>
#include <fcntl.h>
#include <linux/futex.h>
#include <poll.h>
#include <pthread.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <csignal>
#include <cstdio>
#include <memory>
#include <thread>

#include "extended_set.hpp"

namespace system_use {

using hindsight::testing::require;
using namespace std::chrono_literals;

constexpr std::size_t page = 65536;  // the largest of any system
constexpr int read_write = PROT_READ | PROT_WRITE;

char* map(void* where, std::size_t size, int protection, int flags = 0) {
  return static_cast<char*>(
      mmap(where, size, protection, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | flags, -1, 0));
}

/// Static variables last from round to round on real threads, so this holds only under control.
void require_first_use(char& byte) {
  require(std::exchange(byte, 1) == 0, "an arena starts each round as it was");
}

struct ReservedArena {
  static inline char* arena;
  static void start_process() {
    arena = map(nullptr, std::size_t{8} << 30U, PROT_NONE);
    map(arena, page, read_write, MAP_FIXED)[1] = 7;
  }
  static void run(std::size_t keys) {
    if (keys > 0) return;
    require(arena[1] == 7, "what was committed while loading is kept");
    require_first_use(arena[0]);
    require_first_use(*map(arena + page, page, read_write, MAP_FIXED));
    mprotect(arena + 2 * page, page, read_write);
    require_first_use(arena[2 * page]);
    madvise(arena, page, MADV_DONTNEED);
    require(arena[1] == 0, "MADV_DONTNEED gives zeroes");
  }
};

struct HugeReservation {
  static void run(std::size_t /*keys*/) {
#if defined(__x86_64__)
    constexpr std::size_t size = std::size_t{64} << 30U;
    require(munmap(map(nullptr, size, PROT_NONE), size) == 0, "address space is plentiful");
#endif
  }
};

struct Remapping {
  static void run(std::size_t /*keys*/) {
    char* const start = map(nullptr, 4 * page, read_write);
    start[0] = start[page] = 5;
    require(map(start, page, read_write, MAP_FIXED_NOREPLACE) == MAP_FAILED, "it is taken");
    require(mremap(start, 4 * page, page, 0) == start, "it shrinks in place");
    require(mremap(start, page, 2 * page, 0) == start && start[page] == 0, "it grows in place");
    require(map(start + 2 * page, page, read_write, MAP_FIXED_NOREPLACE) == start + 2 * page,
            "what was unmapped is vacant");
    auto* const moved = static_cast<char*>(mremap(start, 2 * page, 3 * page, MREMAP_MAYMOVE));
    require(moved != start && moved[0] == 5, "it moves with its contents");
    munmap(moved, 3 * page);
    munmap(start + 2 * page, page);
  }
};

/// The two halves of a ring buffer are the same memory.
struct MirroredRing {
  static inline volatile char* ring;
  static void start_process() {
    char* const room = map(nullptr, 2 * page, PROT_NONE);
    const int file = memfd_create("ring", 0);
    require(ftruncate(file, page) == 0, "a file in memory can grow");
    for (char* half : {room, room + page})
      require(mmap(half, page, read_write, MAP_SHARED | MAP_FIXED, file, 0) == half, "it maps");
    ring = room;
  }
  static void run(std::size_t keys) {
    ring[0] = static_cast<char>(keys);
    require(ring[page] == static_cast<char>(keys), "both halves show the same");
  }
};

struct CrashReporter {
  static void install() {
    struct sigaction before {};
    struct sigaction action {};
    action.sa_handler = [](int /*number*/) { _exit(1); };
    for (const int number : {SIGSEGV, SIGILL}) sigaction(number, &action, &before);
    require(before.sa_handler == SIG_DFL, "no handler was installed before");
  }
  CrashReporter() { install(); }
  static void run(std::size_t /*keys*/) {
#if defined(__x86_64__)
    require(__builtin_ia32_rdtsc() != 0, "the cycle counter can be read");
#endif
  }
};

struct CommitsOnFault {
  static inline char* pages;
  CommitsOnFault() {
    pages = map(nullptr, page, PROT_NONE);
    std::signal(SIGSEGV, [](int /*number*/) { mprotect(pages, page, read_write); });
  }
  static void run(std::size_t /*keys*/) { *static_cast<volatile char*>(pages) = 1; }
};

struct KeepsFilesOpen {
  static void run(std::size_t /*keys*/) {
    static FILE* const stream = std::fopen("/dev/null", "a");
    static FILE* const on_standard_error = fdopen(STDERR_FILENO, "a");
    static DIR* const folder = opendir("/");
    static const int event = eventfd(0, 0);
    require(stream != nullptr && on_standard_error != nullptr && folder != nullptr && event < 32,
            "a file that is opened once takes one descriptor");
    static const int copy = fcntl(event, F_DUPFD_CLOEXEC, 0);
    require(copy < 32, "so does a copy");
    std::fputs("an insert\n", stream);
  }
};

struct KeepsAMappingAndAHandler {
  static void run(std::size_t /*keys*/) {
    // More than a process has room for, if each round kept its own.
    constexpr std::size_t size = std::size_t{1} << 40U;
    static void* const shared =
        mmap(nullptr, size, PROT_NONE, MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    require(shared != MAP_FAILED, "a mapping that is made once takes its room once");
    static const sighandler_t before = std::signal(SIGUSR2, [](int /*number*/) {});
    require(before == SIG_DFL, "a handler that is installed once finds none before it");
  }
};

struct RotatesItsLog {
  static inline FILE* log;
  static void start_process() { log = std::fopen("/dev/null", "w"); }
  static void run(std::size_t /*keys*/) {
    require(write(fileno(log), "x", 1) == 1, "the log is open");
    std::fclose(std::exchange(log, std::fopen("/dev/null", "w")));
  }
};

struct DetachedPoller {
  static inline std::shared_ptr<int> setting = std::make_shared<int>();
  DetachedPoller() {
    std::thread([] {
      flockfile(std::fopen("/dev/null", "w"));
      for (;; std::this_thread::sleep_for(1ms)) (void)std::atomic_load(&setting);
    }).detach();
  }
  static void run(std::size_t /*keys*/) { (void)std::atomic_load(&setting); }
};

struct KnowsItsThread {
  static void run(std::size_t /*keys*/) {
    std::mutex mutex;
    const std::lock_guard guard(mutex);
    require(mutex.native_handle()->__data.__owner == gettid(), "a mutex names its owner");
    errno = 0;
    const int priority = getpriority(PRIO_PROCESS, static_cast<id_t>(gettid()));
    require(errno == 0 && setpriority(PRIO_PROCESS, static_cast<id_t>(gettid()), priority) == 0 &&
                sched_getscheduler(gettid()) >= 0,
            "the kernel knows a thread's id");
  }
};

struct RobustMutex {
  static void run(std::size_t keys) {
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setrobust(&attributes, PTHREAD_MUTEX_ROBUST);
    pthread_mutex_t mutex;
    pthread_mutex_init(&mutex, &attributes);
    std::thread([&] { pthread_mutex_lock(&mutex); }).join();
    require(pthread_mutex_lock(&mutex) == EOWNERDEAD, "its owner has ended");
    const bool mends = keys % 2 == 0;
    if (mends) pthread_mutex_consistent(&mutex);
    pthread_mutex_unlock(&mutex);
    require(pthread_mutex_lock(&mutex) == (mends ? 0 : ENOTRECOVERABLE), "it is mended or lost");
    if (mends) pthread_mutex_unlock(&mutex);
  }
};

struct Clocks {
  template <class Clock>
  static void wait_a_second() {
    std::mutex mutex;
    std::unique_lock guard(mutex);
    const auto start = Clock::now();
    std::condition_variable().wait_until(guard, start + 1s, [] { return false; });
    require(Clock::now() - start >= 1s && Clock::now() - start < 1min,
            "a deadline is on its clock");
  }
  static void run(std::size_t /*keys*/) {
    require(std::chrono::steady_clock::now().time_since_epoch() < std::chrono::years(1) &&
                std::chrono::system_clock::now().time_since_epoch() > std::chrono::years(50),
            "one clock counts from the system's start, and the other shows the date");
    wait_a_second<std::chrono::steady_clock>();
    wait_a_second<std::chrono::system_clock>();
  }
};

/// A helper thread writes a block, and passes on its address.
struct HandsOverThroughKernel {
  template <class Send, class Receive>
  static void hand_over(std::array<int, 2> ends, Send send, Receive receive) {
    std::thread helper([&] {
      int* block = new int(1);
      require(send(ends[1], &block) > 0, "there is room");
    });
    int* block = nullptr;
    while (receive(ends[0], &block) <= 0) std::this_thread::yield();
    ++*block;
    delete block;
    helper.join();
    for (const int end : ends) close(end);
  }
  static void run(std::size_t /*keys*/) {
    std::array<int, 2> ends{};
    require(pipe2(ends.data(), O_NONBLOCK) == 0, "a pipe opens");
    hand_over(
        ends, [](int end, void* bytes) { return write(end, bytes, sizeof bytes); },
        [](int end, void* bytes) { return read(end, bytes, sizeof bytes); });
    require(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends.data()) == 0, "so do sockets");
    hand_over(
        ends, [](int end, void* bytes) { return send(end, bytes, sizeof bytes, 0); },
        [](int end, void* bytes) { return recv(end, bytes, sizeof bytes, 0); });

    int plain = 0;
    pollfd event{eventfd(0, 0), POLLIN, 0};
    const std::jthread helper([&plain, descriptor = event.fd] {
      const std::uint64_t one = 1;
      plain = 1;
      syscall(SYS_write, descriptor, &one, sizeof one);
    });
    while (poll(&event, 1, 0) == 0) std::this_thread::yield();
    require(plain == 1, "what is ready has been written");
  }
};

/// Right on a real system, but the scheduler's ids of threads are not in /proc.
struct ReadsItsOwnTaskFolder {
  static void run(std::size_t /*keys*/) {
    require(access(("/proc/self/task/" + std::to_string(gettid())).c_str(), F_OK) == 0,
            "each thread has a folder");
  }
};

/// With `--set loop=1` it is correct.
template <bool OnFutex>
struct WaitsOnce {
  explicit WaitsOnce(const hindsight::Config& config) : loops(config.integer("loop", 0) == 1) {}

  void run(std::size_t /*keys*/) const {
    std::mutex mutex;
    std::condition_variable condition;
    std::atomic<int> ready{0};
    std::jthread helper([&] {
      const std::lock_guard guard(mutex);
      ready = 1;
      condition.notify_one();
      syscall(SYS_futex, &ready, FUTEX_WAKE_PRIVATE, 1);
    });
    std::unique_lock guard(mutex, std::defer_lock);
    if (!OnFutex) guard.lock();
    for (bool again = true; again && ready == 0; again = loops) {
      OnFutex ? (void)syscall(SYS_futex, &ready, FUTEX_WAIT_PRIVATE, 0, nullptr)
              : condition.wait(guard);
    }
    require(ready == 1, "it was notified");
  }

  bool loops;
};

/// A deadlock if the lock prefers writers, as with `--set kind=2`.
struct ReadsTwice {
  explicit ReadsTwice(const hindsight::Config& config) {
    pthread_rwlockattr_t attributes;
    pthread_rwlockattr_init(&attributes);
    pthread_rwlockattr_setkind_np(&attributes, static_cast<int>(config.integer("kind", 0)));
    pthread_rwlock_init(&lock, &attributes);
  }
  void run(std::size_t /*keys*/) {
    const std::jthread writer([&] {
      pthread_rwlock_wrlock(&lock);
      pthread_rwlock_unlock(&lock);
    });
    for (int i = 0; i < 2; ++i) pthread_rwlock_rdlock(&lock);
    for (int i = 0; i < 2; ++i) pthread_rwlock_unlock(&lock);
  }

  pthread_rwlock_t lock{};
};

/// A reader is kept out for a while by a writer, who waits for a thread that waits for the reader.
struct WriterGivesUp {
  static void run(std::size_t /*keys*/) {
    pthread_rwlock_t lock = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;
    std::mutex mutex;
    const std::jthread writer([&] {
      const timespec deadline{std::time(nullptr) + 2, 0};
      if (pthread_rwlock_timedwrlock(&lock, &deadline) == 0) pthread_rwlock_unlock(&lock);
    });
    const std::jthread reader([&] {
      pthread_rwlock_rdlock(&lock);
      const std::lock_guard guard(mutex);
      pthread_rwlock_unlock(&lock);
    });
    const std::lock_guard guard(mutex);
    pthread_rwlock_rdlock(&lock);
    pthread_rwlock_unlock(&lock);
  }
};

}  // namespace system_use

#define SYSTEM_USE(Extra, name) \
  HINDSIGHT_SET(hindsight::testing::ExtendedSet<system_use::Extra>, name)
SYSTEM_USE(ReservedArena, "ok/reserved-arena");
SYSTEM_USE(HugeReservation, "ok/huge-reservation");
SYSTEM_USE(Remapping, "ok/remapping");
SYSTEM_USE(MirroredRing, "ok/mirrored-ring");
SYSTEM_USE(CrashReporter, "ok/crash-reporter");
SYSTEM_USE(CommitsOnFault, "ok/commits-on-fault");
SYSTEM_USE(KeepsFilesOpen, "ok/keeps-files-open");
SYSTEM_USE(KeepsAMappingAndAHandler, "ok/keeps-a-mapping-and-a-handler");
SYSTEM_USE(RotatesItsLog, "ok/rotates-its-log");
SYSTEM_USE(WriterGivesUp, "ok/writer-gives-up");
SYSTEM_USE(DetachedPoller, "ok/detached-poller");
SYSTEM_USE(KnowsItsThread, "ok/knows-its-thread");
SYSTEM_USE(RobustMutex, "ok/robust-mutex");
SYSTEM_USE(Clocks, "ok/clocks");
SYSTEM_USE(HandsOverThroughKernel, "ok/hands-over");
SYSTEM_USE(ReadsItsOwnTaskFolder, "task-folder");
SYSTEM_USE(WaitsOnce<false>, "waits-once/condition");
SYSTEM_USE(WaitsOnce<true>, "waits-once/futex");
SYSTEM_USE(ReadsTwice, "reads-twice");
