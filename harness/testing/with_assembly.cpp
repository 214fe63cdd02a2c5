// A flag behind a lock for two threads, all in x86-64 assembly. `--set fault=NAME` plants a fault.
// The tests find lines by the comments at their ends.
#include <array>
#include <hindsight/adapter.hpp>
#include <memory>
#include <thread>

#if defined(__x86_64__)
namespace with_assembly {

inline long load(const long& from) {
  long value = 0;
  asm volatile("movq %1, %0" : "=r"(value) : "m"(from) : "memory");
  return value;
}

inline void store(long& to, long value) {
  asm volatile("movq %1, %0" : "=m"(to) : "r"(value) : "memory");
}

class Flag {
 public:
  static constexpr hindsight::Limits limits{.max_keys = 1, .max_threads = 2};

  explicit Flag(const hindsight::Config& config) : fault_(config.text("fault")) {}
  static void start_thread(int thread) { own = static_cast<std::size_t>(thread); }

  bool insert(hindsight::Key /*key*/) { return swap(0, 1); }
  bool erase(hindsight::Key /*key*/) { return swap(1, 0); }

  bool contains(hindsight::Key /*key*/) {
    if (fault_ != "unguarded") lock();
    ++lookups_;  // guarded
    if (fault_ == "freed") block_.reset();
    load(*first_block_);  // follow
    unlock();
    return load(present_) == 1;
  }

 private:
  bool swap(long expected, long desired) {
    if (fault_ == "no-prefix") {
      asm volatile("cmpxchgq %2, %1" : "+a"(expected), "+m"(present_) : "r"(desired) : "cc");
    } else {
      asm volatile("lock; cmpxchgq %2, %1" : "+a"(expected), "+m"(present_) : "r"(desired) : "cc");
    }
    return expected != desired;
  }

  void lock() {
    for (;;) {
      store(wants_.at(own), 1);
      if (fault_ != "no-fence") asm volatile("mfence" : : : "memory");
      if (load(wants_.at(1 - own)) == 0) return;  // look
      if (own == 1) unlock();
      while (own == 1 && load(wants_[0]) != 0) std::this_thread::yield();
    }
  }
  void unlock() { store(wants_.at(own), 0); }

  static inline thread_local std::size_t own = 0;
  std::string fault_;
  std::array<long, 2> wants_{};
  long present_ = 0;
  long lookups_ = 0;
  std::unique_ptr<long> block_ = std::make_unique<long>();
  const long* first_block_ = block_.get();
};

}  // namespace with_assembly

HINDSIGHT_SET(with_assembly::Flag, "assembly");
#endif
