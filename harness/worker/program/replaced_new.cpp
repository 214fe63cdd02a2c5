#include "harness/worker/program/replaced_new.hpp"

#include <dlfcn.h>
#include <link.h>

#include <atomic>
#include <cstddef>

#include "harness/worker/base/control.hpp"

namespace hindsight {
namespace {

/// Null unless the plug-in itself defines it.
void* find_in_plugin(const char* symbol) {
  void* const plugin = dlopen(plugin_path, RTLD_NOW | RTLD_NOLOAD);
  void* const function = plugin != nullptr ? dlsym(plugin, symbol) : nullptr;
  Dl_info info{};
  void* owner = nullptr;
  void* plugin_map = nullptr;
  const bool is_its_own = function != nullptr &&
                          dladdr1(function, &info, &owner, RTLD_DL_LINKMAP) != 0 &&
                          dlinfo(plugin, RTLD_DI_LINKMAP, &plugin_map) == 0 && owner == plugin_map;
  return is_its_own ? function : nullptr;
}

/// Where the calls of one operator go. Each target is looked up at its first use.
class Forwarding {
 public:
  explicit constexpr Forwarding(const char* symbol) : symbol_(symbol) {}

  void* target() {
    const bool for_structure = !in_harness && plugin_path != nullptr;
    std::atomic<void*>& known = for_structure ? for_structure_ : for_harness_;
    if (known.load(std::memory_order_relaxed) == nullptr) {
      known.store(look_up(for_structure), std::memory_order_relaxed);
    }
    return known.load(std::memory_order_relaxed);
  }

 private:
  [[gnu::noinline]] void* look_up(bool for_structure) const {
    const Uncontrolled harness;
    void* const replacement = for_structure ? find_in_plugin(symbol_) : nullptr;
    return replacement != nullptr ? replacement : dlsym(RTLD_NEXT, symbol_);
  }

  const char* symbol_;
  std::atomic<void*> for_structure_{nullptr};
  std::atomic<void*> for_harness_{nullptr};
};

}  // namespace

// Every form takes at most three words, which are passed in registers, so one signature serves.
// NOLINTBEGIN(bugprone-macro-parentheses,bugprone-reserved-identifier,readability-identifier-naming)
#define HINDSIGHT_FORWARD(symbol)                                                               \
  [[gnu::visibility("default")]] void* forward##symbol(void* a, void* b, void* c) asm(#symbol); \
  void* forward##symbol(void* a, void* b, void* c) {                                            \
    static constinit Forwarding forwarding(#symbol);                                            \
    return reinterpret_cast<decltype(&forward##symbol)>(forwarding.target())(a, b, c);          \
  }
#define HINDSIGHT_FORWARD_FORMS(plain)      \
  HINDSIGHT_FORWARD(plain)                  \
  HINDSIGHT_FORWARD(plain##RKSt9nothrow_t)  \
  HINDSIGHT_FORWARD(plain##St11align_val_t) \
  HINDSIGHT_FORWARD(plain##St11align_val_tRKSt9nothrow_t)
#define HINDSIGHT_FORWARD_SIZED(sized) \
  HINDSIGHT_FORWARD(sized)             \
  HINDSIGHT_FORWARD(sized##St11align_val_t)

HINDSIGHT_FORWARD_FORMS(_Znwm)    // new
HINDSIGHT_FORWARD_FORMS(_Znam)    // new[]
HINDSIGHT_FORWARD_FORMS(_ZdlPv)   // delete
HINDSIGHT_FORWARD_FORMS(_ZdaPv)   // delete[]
HINDSIGHT_FORWARD_SIZED(_ZdlPvm)  // delete, with the size
HINDSIGHT_FORWARD_SIZED(_ZdaPvm)
// NOLINTEND(bugprone-macro-parentheses,bugprone-reserved-identifier,readability-identifier-naming)

}  // namespace hindsight
