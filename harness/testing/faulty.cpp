// Structures that go wrong in each way that a run must survive.
#undef NDEBUG
#include <unistd.h>

#include <atomic>
#include <cassert>
#include <csignal>
#include <cstdio>
#include <stdexcept>

#include "slow_set.hpp"

namespace {

using hindsight::Config;
using hindsight::Key;
using hindsight::testing::nap;
using hindsight::testing::SlowSet;

/// Check-then-act, with a window so wide that real threads cannot miss it.
class WideRace : public SlowSet {
 public:
  explicit WideRace(const Config& config) : mended_(config.integer("mended", 0, 0, 1) == 1) {}

  bool insert(Key key) {
    if (contains(key)) return false;
    nap(500);
    return SlowSet::insert(key) || !mended_;
  }

 private:
  bool mended_;
};

template <void (*Fault)()>
struct FailsOnErase : SlowSet {
  bool erase(Key key) {
    Fault();
    return SlowSet::erase(key);
  }
};

void segfault() {
  static int* volatile nowhere = nullptr;
  *nowhere = 1;  // NOLINT(clang-analyzer-core.NullDereference)
}

void abort_loudly() {
  std::printf("last words \x1B[2J");
  std::abort();
}

void fail_assertion() {
  static volatile int size = 0;
  assert(size > 0 && "never empty");
}

void exit_cleanly() {
  std::exit(0);
}

void exit_at_once() {
  _exit(0);
}

void throw_error() {
  throw std::runtime_error("no such bucket");
}

void throw_number() {
  throw 42;
}

void spin() {
  static std::atomic<bool> never{false};
  while (!never.load()) {
  }
}

void block() {
  static std::mutex mutex;
  mutex.lock();
  mutex.lock();
}

void get_killed() {
  std::raise(SIGKILL);
}

void chatter() {
  std::puts("{not json");
  std::fputs("noise\n", stderr);
}

struct ThrowsInConstructor : SlowSet {
  ThrowsInConstructor() { throw_error(); }
};

struct CrashesInDestructor : SlowSet {
  ~CrashesInDestructor() { segfault(); }
};

struct Invalid : SlowSet {
  static std::string validate() { return "keysets are not disjoint"; }
};

struct ThrowsInValidate : SlowSet {
  static void validate() { throw_error(); }
};

/// Wrong with a single thread.
struct Forgetful : SlowSet {
  bool erase(Key key) { return contains(key); }
};

/// Wrong only once an instance has done more than any one round asks.
struct WearsOut : SlowSet {
  bool contains(Key key) { return SlowSet::contains(key) && ++reads_ < 3000; }

 private:
  std::atomic<int> reads_{0};
};

}  // namespace

HINDSIGHT_SET(WideRace, "faulty/wide-race");
HINDSIGHT_SET(FailsOnErase<segfault>, "faulty/segfault");
HINDSIGHT_SET(FailsOnErase<abort_loudly>, "faulty/abort");
HINDSIGHT_SET(FailsOnErase<fail_assertion>, "faulty/assert");
HINDSIGHT_SET(FailsOnErase<exit_cleanly>, "faulty/exit");
HINDSIGHT_SET(FailsOnErase<exit_at_once>, "faulty/exit-at-once");
HINDSIGHT_SET(FailsOnErase<throw_error>, "faulty/throw");
HINDSIGHT_SET(FailsOnErase<throw_number>, "faulty/throw-number");
HINDSIGHT_SET(FailsOnErase<spin>, "faulty/spin");
HINDSIGHT_SET(FailsOnErase<block>, "faulty/block");
HINDSIGHT_SET(FailsOnErase<get_killed>, "faulty/killed");
HINDSIGHT_SET(FailsOnErase<chatter>, "faulty/chatty");
HINDSIGHT_SET(ThrowsInConstructor, "faulty/constructor");
HINDSIGHT_SET(CrashesInDestructor, "faulty/destructor");
HINDSIGHT_SET(Invalid, "faulty/invalid");
HINDSIGHT_SET(ThrowsInValidate, "faulty/validate-throws");
HINDSIGHT_SET(Forgetful, "faulty/forgetful");
HINDSIGHT_SET(Forgetful, "../../odd \x1B[31m'name");
HINDSIGHT_SET(WearsOut, "faulty/wears-out");
