// A set that hands a freed block to a library function. `--set how=NAME` picks the function, and
// with `--set freed=0` the block is live and the set is correct.
#include <linux/futex.h>
#include <pthread.h>
#include <semaphore.h>
#include <strings.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdlib>
#include <cstring>
#include <cwchar>
#include <hindsight/adapter.hpp>
#include <mutex>
#include <set>
#include <string_view>

// NOLINTBEGIN(clang-analyzer-unix.Malloc): the faults under test

namespace stale_calls {

template <class T>
T opaque(T value) {
  asm volatile("" : "+r"(value) : : "memory");
  return value;
}

struct Block {
  std::array<char, 48> text;
  std::array<wchar_t, 8> wide_text;
  pthread_mutex_t held_mutex;
  pthread_rwlock_t held_rwlock;
  pthread_cond_t condition;
  pthread_barrier_t barrier;
  pthread_once_t once;
  sem_t semaphore;
  int word;
};

Block* make_block() {
  auto* block = static_cast<Block*>(std::calloc(1, sizeof(Block)));
  std::string_view("some text").copy(block->text.data(), 9);
  pthread_mutex_lock(&block->held_mutex);
  pthread_rwlock_rdlock(&block->held_rwlock);
  pthread_barrier_init(&block->barrier, nullptr, 1);
  sem_init(&block->semaphore, 0, 1);
  return opaque(block);
}

struct Call {
  std::string_view name;
  void (*make)(Block& block, char* text, char* other);
};

#define CALL(name, ...)                                                  \
  Call {                                                                 \
    name, []([[maybe_unused]] Block& block, [[maybe_unused]] char* text, \
             [[maybe_unused]] char* other) { __VA_ARGS__; }              \
  }

// NOLINTBEGIN(clang-analyzer-security.*,bugprone-not-null-terminated-result)
constexpr std::array calls {
  CALL("constant-memcpy", std::memcpy(other, text, 40)),
      CALL("word-memcpy", std::memcpy(other, text, 8)),
      CALL("bounded-memcpy", std::memcpy(other, text, opaque(std::size_t{40}) % 48)),
      CALL("memcpy", std::memcpy(text, other, opaque(std::size_t{40}))),
      CALL("builtin-memcpy", __builtin_memcpy(other, text, 24)),
      CALL("constant-memmove", std::memmove(text, other, 3)),
      CALL("constant-memset", std::memset(text, 0, 48)),
      CALL("word-memset", std::memset(text, 0, 8)), CALL("std-fill", std::fill_n(text, 40, 'x')),
      CALL("mempcpy", opaque(mempcpy(other, text, 40))), CALL("bzero", bzero(text, 40)),
      CALL("memcmp", opaque(std::memcmp(other, text, opaque(std::size_t{40})))),
      CALL("constant-memcmp", opaque(std::memcmp(other, text, 16) == 0 ? 1 : 0)),
      CALL("word-memcmp", opaque(std::memcmp(other, text, 8) == 0 ? 1 : 0)),
      CALL("strcmp", opaque(std::strcmp(text, other))),
      CALL("short-strcmp", opaque(std::strcmp(text, "ab"))),
      CALL("strncasecmp", opaque(strncasecmp(text, other, 5))),
      CALL("strlen", opaque(std::strlen(text))),
      CALL("wcslen", opaque(std::wcslen(block.wide_text.data()))),
      CALL("memchr", opaque(std::memchr(text, 'x', 40))),
      CALL("strchr", opaque(std::strchr(text, 'x'))),
      CALL("strstr", opaque(std::strstr(text, "ex"))),
      CALL("strcspn", opaque(std::strcspn(text, "ex"))), CALL("strcpy", std::strcpy(other, text)),
      CALL("constant-strcpy", std::strcpy(text, "constant")),
      CALL("strncpy", std::strncpy(other, text, 20)), CALL("strcat", std::strcat(other, text)),
      CALL("strdup", std::free(opaque(strdup(text)))),
      CALL("failed-try-lock", opaque(pthread_mutex_trylock(&block.held_mutex))),
      CALL("failed-try-write", opaque(pthread_rwlock_trywrlock(&block.held_rwlock))),
      CALL("cond-destroy", pthread_cond_destroy(&block.condition)),
      CALL("sem-trywait", sem_trywait(&block.semaphore)),
      CALL("sem-getvalue", sem_getvalue(&block.semaphore, reinterpret_cast<int*>(other))),
      CALL("barrier", pthread_barrier_wait(&block.barrier)),
      CALL("once", pthread_once(&block.once, [] {})),
      CALL("futex-wait", syscall(SYS_futex, &block.word, FUTEX_WAIT_PRIVATE, 1, nullptr)),
      CALL("cas-operand", std::atomic<int> one{1};
           opaque(&one)->compare_exchange_strong(block.word, 2)),
};
// NOLINTEND(clang-analyzer-security.*,bugprone-not-null-terminated-result)

class Set {
 public:
  explicit Set(const hindsight::Config& config)
      : freed_(config.integer("freed", 1) == 1),
        call_(std::ranges::find(calls, config.text("how"), &Call::name)) {
    if (call_ == calls.end()) config.refuse("no such call");
  }

  bool insert(hindsight::Key key) {
    const std::lock_guard guard(mutex_);
    Block* const block = make_block();
    if (freed_) std::free(opaque(block));
    alignas(int) std::array<char, 64> other{};
    call_->make(*block, block->text.data(), opaque(other.data()));
    opaque(other.data());
    return keys_.insert(key).second;
  }

 private:
  bool freed_;
  const Call* call_;
  std::mutex mutex_;
  std::set<hindsight::Key> keys_;
};

}  // namespace stale_calls

// NOLINTEND(clang-analyzer-unix.Malloc)

HINDSIGHT_SET(stale_calls::Set, "stale-calls");
