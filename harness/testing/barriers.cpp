// Store buffering, between inserts of keys 2 and 3. BARRIER stands between each thread's store and
// its load. The barriers that come before the store change nothing.
#include <hindsight/adapter.hpp>
#include <string>

#ifndef BARRIER
#define BARRIER __atomic_fetch_add(&own.scratch, 1, __ATOMIC_SEQ_CST)  // which is no full barrier
#endif

namespace barriers {

struct Set {
  struct Side {
    int flag = 0;
    int missed = 0;
    int scratch = 0;
  };

  bool insert(hindsight::Key key) {
    Side& own = key == 2 ? first : second;
    const Side& other = key == 2 ? second : first;
    __sync_fetch_and_add(&own.scratch, 1);
#if defined(__x86_64__)
    asm volatile("mfence" : : : "memory");
#endif
    __atomic_store_n(&own.flag, 1, __ATOMIC_RELAXED);
    BARRIER;
    own.missed = 1 - __atomic_load_n(&other.flag, __ATOMIC_RELAXED);
    return true;
  }
  static bool contains(hindsight::Key /*key*/) {
    return true;
  }
  [[nodiscard]] std::string validate() const {
    return first.missed + second.missed == 2 ? "each thread missed the other's store" : "";
  }

  Side first;
  Side second;
};

}  // namespace barriers

HINDSIGHT_SET(barriers::Set, "barriers");
