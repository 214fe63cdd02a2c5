#include "harness/supervisor/coverage/hook_calls.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <array>
#include <set>

#include "harness/common/x86/instruction.hpp"

namespace hindsight {
namespace {

enum class HookKind : std::uint8_t { none, access, synchronisation };

// Only hooks that mark their caller belong here, or their lines would seem never to run.
// clang-format off
constexpr std::array synchronising_hooks{
    "__tsan_atomic[0-9]*", "__tsan_atomic_thread_fence", "__tsan_*volatile_*",
    "__hindsight_assembly",
    "__atomic_load*", "__atomic_store*", "__atomic_*exchange*", "__atomic_fetch_*",
    "pthread_mutex_*lock", "pthread_rwlock_*lock", "pthread_spin_*lock", "mtx_*lock",
    "pthread_cond_*wait", "pthread_cond_signal", "pthread_cond_broadcast",
    "cnd_*wait", "cnd_signal", "cnd_broadcast", "sem_*wait", "sem_post", "pthread_barrier_wait"};
constexpr std::array access_hooks{
    "__tsan_read*", "__tsan_write*", "__tsan_unaligned_*", "__tsan_vptr_*", "__tsan_mem*",
    "__hindsight_copy", "memcpy", "memmove", "memset", "memcmp"};
// clang-format on

HookKind hook_kind(std::string_view import) {
  const std::string name(import);
  const auto matches = [&](const char* glob) { return fnmatch(glob, name.c_str(), 0) == 0; };
  if (std::ranges::any_of(synchronising_hooks, matches)) return HookKind::synchronisation;
  return std::ranges::any_of(access_hooks, matches) ? HookKind::access : HookKind::none;
}

std::uint64_t displaced(std::uint64_t end, std::int64_t displacement) {
  return end + static_cast<std::uint64_t>(displacement);
}

class HookSearch {
 public:
  explicit HookSearch(const ElfFile& library)
      : sections_(library.code()), pointers_(library.pointers()) {
    for (const ElfSymbol& symbol : library.symbols(SHT_SYMTAB)) {
      if (symbol.defined && symbol.size > 0 &&
          (symbol.type == STT_FUNC || symbol.type == STT_OBJECT))
        symbols_.emplace(symbol.address, symbol);
    }
    for (const auto& [slot, pointer] : pointers_) {
      if (!pointer.import.empty()) imports_[slot] = hook_kind(pointer.import);
    }
  }

  std::optional<std::vector<HookCall>> run(const std::vector<std::uint64_t>& seen) {
    for (const std::uint64_t place : seen) reach(place - 1);
    while (!waiting_.empty()) {
      const ElfSymbol& symbol = *waiting_.back();
      waiting_.pop_back();
      symbol.type == STT_FUNC ? scan_function(symbol) : scan_table(symbol);
    }
    std::ranges::sort(call_ends_);
    const auto follows_call = [&](auto place) {
      return std::ranges::binary_search(call_ends_, place);
    };
    if (!std::ranges::all_of(seen, follows_call)) return std::nullopt;
    return std::move(calls_);
  }

 private:
  /// To the end of its section. Empty if the address is not in code.
  [[nodiscard]] std::string_view code_at(std::uint64_t address) const {
    const auto after = sections_.upper_bound(address);
    if (after == sections_.begin()) return {};
    const auto& [start, bytes] = *std::prev(after);
    return bytes.substr(std::min<std::uint64_t>(address - start, bytes.size()));
  }

  /// Queues the function or variable that holds the address. False if there is none.
  bool reach(std::uint64_t address) {
    const auto after = symbols_.upper_bound(address);
    if (after == symbols_.begin()) return false;
    const ElfSymbol& symbol = std::prev(after)->second;
    if (address - symbol.address >= symbol.size) return false;
    if (reached_.insert(symbol.address).second) waiting_.push_back(&symbol);
    return true;
  }

  /// The slot of the global offset table that a stub of the procedure linkage table jumps through.
  [[nodiscard]] std::optional<std::uint64_t> slot_of_stub(std::uint64_t address) const {
    constexpr int longest_stub = 3;
    for (int count = 0; count < longest_stub && !code_at(address).empty(); ++count) {
      const X86Instruction instruction = decode_x86(code_at(address));
      address += instruction.length;
      if (instruction.kind == X86Instruction::Kind::jump && instruction.displacement)
        return displaced(address, *instruction.displacement);
    }
    return std::nullopt;
  }

  /// Reaches what an instruction names, and says which hook that is, if any.
  HookKind follow(std::uint64_t address) {
    if (reach(address)) return HookKind::none;
    const std::uint64_t slot = slot_of_stub(address).value_or(address);
    if (const auto import = imports_.find(slot); import != imports_.end()) return import->second;
    if (const auto pointer = pointers_.find(slot); pointer != pointers_.end())
      reach(pointer->second.address);
    return HookKind::none;
  }

  void scan_function(const ElfSymbol& function) {
    const std::string_view code = code_at(function.address).substr(0, function.size);
    for (std::size_t at = 0; at < code.size();) {
      const X86Instruction instruction = decode_x86(code.substr(at));
      at += instruction.length;
      const std::uint64_t end = function.address + at;
      HookKind hook = HookKind::none;
      if (instruction.displacement) hook = follow(displaced(end, *instruction.displacement));
      if (instruction.kind != X86Instruction::Kind::call) continue;
      call_ends_.push_back(end);
      if (hook != HookKind::none) calls_.push_back({end, hook == HookKind::synchronisation});
    }
  }

  void scan_table(const ElfSymbol& table) {
    const auto end = pointers_.lower_bound(table.address + table.size);
    for (auto word = pointers_.lower_bound(table.address); word != end; ++word)
      reach(word->second.address);
  }

  std::map<std::uint64_t, std::string_view> sections_;
  std::map<std::uint64_t, ElfPointer> pointers_;
  std::map<std::uint64_t, HookKind> imports_;   // by the slot that points to each
  std::map<std::uint64_t, ElfSymbol> symbols_;  // functions and variables, by address
  std::set<std::uint64_t> reached_;
  std::vector<const ElfSymbol*> waiting_;
  std::vector<std::uint64_t> call_ends_;  // of calls to anything
  std::vector<HookCall> calls_;
};

}  // namespace

std::optional<std::vector<HookCall>> reachable_hook_calls(const ElfFile& library,
                                                          const std::vector<std::uint64_t>& seen) {
  return HookSearch(library).run(seen);
}

}  // namespace hindsight
