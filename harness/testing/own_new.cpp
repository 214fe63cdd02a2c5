// A correct set in a plug-in that replaces operator new, with one that only its own delete can
// undo.
#include <atomic>
#include <cstdlib>
#include <hindsight/adapter.hpp>
#include <mutex>
#include <set>
#include <sstream>
#include <stdexcept>

namespace {

constexpr std::size_t header_size = 64;
constinit std::atomic<long> live_blocks{0};

}  // namespace

[[gnu::noinline]] void* operator new(std::size_t size) {
  ++live_blocks;
  char* const header = static_cast<char*>(std::malloc(header_size + size));
  return header + header_size;
}

[[gnu::noinline]] void operator delete(void* block) noexcept {
  if (block == nullptr) return;
  --live_blocks;
  std::free(static_cast<char*>(block) - header_size);
}

void operator delete(void* block, std::size_t /*size*/) noexcept {
  operator delete(block);
}

namespace {

/// The C++ library allocates it, and the plug-in frees it.
std::string long_name(hindsight::Key key) {
  std::ostringstream text;
  text << "customer/account/number/" << key;
  return text.str();
}

const std::size_t made_while_loading = long_name(2).size();

struct OwnNew {
  /// The harness's own allocations must not be counted.
  struct LeakCheck {
    long before = live_blocks;
    ~LeakCheck() {
      if (live_blocks != before) std::abort();
    }
  } leak_check;
  std::mutex mutex;
  std::set<std::string> names;

  bool insert(hindsight::Key key) {
    const std::runtime_error message(long_name(key));
    const std::lock_guard guard(mutex);
    return names.emplace(message.what()).second && made_while_loading > 0;
  }
};

}  // namespace

HINDSIGHT_SET(OwnNew, "own-new");
