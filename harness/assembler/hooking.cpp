#include "harness/assembler/hooking.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <span>
#include <utility>

#include "harness/assembler/statements.hpp"
#include "harness/common/x86/hook_sequence.hpp"

namespace hindsight {
namespace {

using Statements = std::span<const Statement>;
using Names = std::initializer_list<std::string_view>;

bool has_any(std::string_view text, Names parts) {
  return std::ranges::any_of(parts, [&](auto part) { return text.find(part) != text.npos; });
}

bool is_named(const Statement& statement, Names starts) {
  const auto is_same = [](char any, char lower) { return std::tolower(any) == lower; };
  return std::ranges::any_of(starts, [&](std::string_view start) {
    return std::ranges::equal(statement.name.substr(0, start.size()), start, is_same);
  });
}

bool is_call(const Statement& statement) {
  return is_named(statement, {"call"});
}

bool may_access_memory(const Statement& statement) {
  if (statement.is_directive() || has_any(statement.operands, {"\""}) ||
      is_named(statement, {"j", "call", "ret", "loop", "lea", "nop", "prefetch"}))
    return false;
  const bool names_x87_register =
      has_any(statement.operands, {"%st(", " st("}) || statement.operands.starts_with("st(");
  return (has_any(statement.operands, {"(", "[", "fs:"}) &&
          !(is_named(statement, {"f"}) && names_x87_register)) ||
         (statement.operands.empty() && is_named(statement, {"movs", "stos", "lods"}));
}

bool synchronises(const Statement& statement) {
  return statement.has_lock || is_named(statement, {"mfence", "sfence"}) ||
         (is_named(statement, {"xchg"}) && may_access_memory(statement));
}

bool uses_wide_vector(const Statement& statement) {
  return has_any(statement.operands, {"%ymm", "%zmm", "MMWORD PTR"}) &&
         !has_any(statement.operands, {"XMMWORD PTR"});
}

/// AVX, AVX-512, MMX or the x87.
bool uses_wide_registers(const Statement& statement) {
  return !statement.is_directive() && !is_call(statement) &&
         (is_named(statement, {"v", "k", "f"}) || has_any(statement.operands, {"%mm"}));
}

/// As in "8(%rax,%rdx,4)". Empty for Intel's syntax, and where lea could not compute it.
std::string_view address_in(const Statement& statement) {
  if (statement.operands.empty() && is_named(statement, {"stos"})) return "(%rdi)";
  const std::string_view head = statement.operands.substr(0, statement.operands.find(')') + 1);
  const std::string_view address = head.substr(head.find_last_of(", ", head.rfind('(')) + 1);
  return has_any(address, {"%xmm", "%ymm", "%zmm", ":"}) ? std::string_view() : address;
}

/// The address that the end of a stretch gives to a hook, if that is plain to see.
std::string argument_after(Statements stretch) {
  for (std::size_t index = stretch.size(); index-- > 0;) {
    const Statement& statement = stretch[index];
    if (!statement.operands.ends_with("di")) continue;
    std::string source(statement.operands.substr(0, statement.operands.rfind(',')));
    if (statement.name == "leaq") return source;
    return statement.name == "movq" && source.starts_with("%r") ? "(" + source + ")" : "";
  }
  return "";
}

/// How many instructions a call announces, if it is to the hook of an ordinary or volatile access.
std::size_t announced_by(const Statement& call) {
  constexpr std::size_t any_number = 1000;
  const std::string_view hook = call.operands;
  if (has_any(hook, {"__tsan_read_range", "__tsan_write_range", "__hindsight_copy"}))
    return any_number;
  if (!has_any(hook, {"__tsan_read", "__tsan_write", "__tsan_unaligned_", "__tsan_volatile_",
                      "__tsan_vptr_"}))
    return 0;
  return has_any(hook, {"16@"}) ? 2 : 1;
}

class Hooking {
 public:
  explicit Hooking(std::string_view text) : text_(text), statements_(statements_of(text)) {}

  std::string run() {
    const Statements all = statements_;
    is_wide_ = std::ranges::any_of(all, uses_wide_registers);
    is_from_gcc_ = std::ranges::any_of(all, [](const Statement& statement) {
      return statement.name == ".ident" && statement.operands.starts_with("\"GCC");
    });
    is_intel_syntax_ = std::ranges::count(all, ".intel_syntax", &Statement::name) > 0;
    const auto starts_function = [](const Statement& statement) {
      return statement.name == ".type" && statement.operands.ends_with("@function") &&
             !has_any(statement.operands, {".cold"});
    };
    for (auto start = all.begin(); start != all.end();) {
      const auto end = std::find_if(start + 1, all.end(), starts_function);
      hook_function({std::exchange(start, end), end});
    }
    return fmt::format("{}{}\n{} = 1\n", result_, text_.substr(copied_), assembler_mark);
  }

 private:
  /// Clang hooks the atomic operations even of a function that opts out.
  [[nodiscard]] bool is_sign_of_hooks(const Statement& statement) const {
    return is_call(statement) && (announced_by(statement) > 0 ||
                                  (is_from_gcc_ && has_any(statement.operands, {"__tsan_atomic"})));
  }

  /// Clang leaves an atomic load in place after its hook, with no use.
  [[nodiscard]] std::size_t instructions_after(const Statement& call) const {
    const bool is_repeated = !is_from_gcc_ && has_any(call.operands, {"__tsan_atomic"}) &&
                             has_any(call.operands, {"_load@"});
    return is_repeated ? 1 : announced_by(call);
  }

  [[nodiscard]] bool reads_jump_table(const Statement& statement) const {
    constexpr std::size_t steps_to_jump = 2;
    const auto jump = static_cast<std::size_t>(&statement - statements_.data()) + steps_to_jump;
    return statement.name == "movslq" && jump < statements_.size() &&
           is_named(statements_[jump], {"jmp"}) && statements_[jump].operands.starts_with("*%");
  }

  /// Whether it is the compiler's own, and may be of memory that threads share.
  [[nodiscard]] bool is_shared_access(const Statement& statement) const {
    const std::string_view operands = statement.operands;
    return !statement.is_inline && may_access_memory(statement) && !synchronises(statement) &&
           !reads_jump_table(statement) &&
           !has_any(operands, {"(%rsp", "[rsp", "@GOT", "@got", "@tls", "@TLS", "fs:", ".L"}) &&
           !(has_frame_pointer_ && has_any(operands, {"(%rbp", "[rbp"}));
  }

  void hook_function(Statements function) {
    const bool has_hooks =
        std::ranges::any_of(function, [this](const auto& some) { return is_sign_of_hooks(some); });
    has_frame_pointer_ = std::ranges::any_of(function, [](const Statement& statement) {
      return statement.name == ".cfi_def_cfa_register";
    });
    std::size_t announced = 0;
    std::string announced_address;
    while (!function.empty()) {
      const Statements stretch{function.begin(), std::ranges::find_if(function, is_call)};
      const auto accesses = static_cast<std::size_t>(std::ranges::count_if(
          stretch, [this](const Statement& statement) { return is_shared_access(statement); }));
      for (const Statement& statement : stretch) {
        const bool is_announced = !announced_address.empty() && may_access_memory(statement) &&
                                  address_in(statement) == announced_address;
        if (is_announced) announced_address.clear();
        hook(statement, accesses > announced && !is_announced, has_hooks);
      }
      if (stretch.size() == function.size()) return;
      const Statement& call = function[stretch.size()];
      // A copy announces its read and its write before it does either.
      announced =
          instructions_after(call) + (accesses == 0 && announced_by(call) > 0 ? announced : 0);
      announced_address = announced > 0 ? argument_after(stretch) : "";
      bypass_linkage_table(call);
      function = function.subspan(stretch.size() + 1);
    }
  }

  void hook(const Statement& statement, bool lacks_hooks, bool has_hooks) {
    if (statement.follows_data) return;
    const char* const start = statement.whole.data();
    if (synchronises(statement) ||
        (statement.is_inline &&
         (may_access_memory(statement) ||
          is_named(statement, {"lfence", "cpuid", "serialize", "syscall"})))) {
      insert_hook(start, HookRequest::before_assembly, assembly_hook);
      insert_hook(start + statement.whole.size(), HookRequest::after_assembly, assembly_hook);
    } else if (lacks_hooks && is_shared_access(statement)) {
      // Clang never hooks a wide vector, so a function with no other access has not opted out.
      const bool is_checked = has_hooks || (!is_from_gcc_ && uses_wide_vector(statement));
      skip_hook_on_stack(start, address_in(statement));
      insert_hook(start, is_checked ? HookRequest::before_access : HookRequest::before_unchecked,
                  access_hook);
    } else if (statement.is_inline && is_named(statement, {"loop", "jrcxz", "jecxz"})) {
      // These reach only 127 bytes, and hooks may now lie between. So each goes by way of a long
      // jump.
      replace(statement.operands,
              fmt::format(".+{};.byte 0xEB,5,0xE9;.long {}-.-4",
                          is_named(statement, {"jecxz"}) ? 5 : 4, statement.operands));
    }
  }

  /// In bytes, which mean the same in both syntaxes. It adds no line, so errors keep their numbers.
  void insert_hook(const char* at, HookRequest request, std::string_view name) {
    const auto bytes = [](std::string_view some) {
      return fmt::join(std::span(reinterpret_cast<const unsigned char*>(some.data()), some.size()),
                       ",");
    };
    insert(at, fmt::format(";.byte {},{},{};.long {}@GOTPCREL-4;", bytes(hook_opening),
                           static_cast<int>(request) | (is_wide_ ? has_wide_registers : 0),
                           bytes(hook_call), name));
  }

  /// Most such accesses fill in a result on the caller's stack. So this jumps over the hook that
  /// follows if the address is within 64 KiB above the stack pointer. It changes no flag.
  void skip_hook_on_stack(const char* at, std::string_view address) {
    if (address.empty() || is_intel_syntax_) return;
    constexpr std::string_view restore = "pop %rcx;lea 128(%rsp),%rsp";  // 9 bytes
    insert(at, fmt::format(";lea -128(%rsp),%rsp;push %rcx;lea {0},%rcx;"
                           "not %rcx;lea (%rsp,%rcx),%rcx;not %rcx;mov $0,%cx;jrcxz .+13;"
                           "{1};.byte 0xEB,11;{1};.byte 0xEB,{2}",
                           address, restore, hook_length));
  }

  /// As -fno-plt would. With that flag Clang calls through registers, which hides what it calls.
  void bypass_linkage_table(const Statement& call) {
    const std::string_view target = call.operands;
    if (call.name == "callq" && target.starts_with("__tsan_") && target.ends_with("@PLT"))
      replace(target, fmt::format("*{}@GOTPCREL(%rip)", target.substr(0, target.find('@'))));
  }

  void insert(const char* at, std::string_view other) { replace({at, at}, other); }
  /// Each `part` of the text must come after the last.
  void replace(std::string_view part, std::string_view other) {
    const auto start = static_cast<std::size_t>(part.data() - text_.data());
    result_.append(text_.substr(copied_, start - copied_)).append(other);
    copied_ = start + part.size();
  }

  std::string_view text_;
  std::vector<Statement> statements_;
  bool is_wide_ = false;
  bool is_from_gcc_ = false;
  bool is_intel_syntax_ = false;
  bool has_frame_pointer_ = false;  // in the current function
  std::string result_;
  std::size_t copied_ = 0;
};

}  // namespace

std::string with_hooks(std::string_view assembly) {
  return has_any(assembly, {"__tsan_init"}) ? Hooking(assembly).run() : std::string(assembly);
}

}  // namespace hindsight
