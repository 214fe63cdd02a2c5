// What an x86-64 instruction does to memory and where it leads, decoded by Zydis.
#pragma once

#include <array>
#include <boost/container/static_vector.hpp>
#include <cstdint>
#include <optional>
#include <string_view>

namespace hindsight {

/// The general registers by their numbers: rax, rcx, rdx, rbx, rsp, rbp, rsi, rdi, r8 and so on.
struct X86Registers {
  std::array<std::uint64_t, 16> general{};
  std::uint64_t flags = 0;
};

struct X86Operand {
  std::optional<std::uint8_t> base;
  std::optional<std::uint8_t> index;
  std::optional<std::uint8_t> bit_number;  ///< Of bt, bts and the like. It may pass the operand.
  std::uint8_t scale = 0;
  std::int64_t displacement = 0;
  std::uint16_t size = 0;
  bool is_relative = false;  ///< To the end of the instruction.
  bool is_thread_local = false;
  bool repeats = false;  ///< As many times as rcx says.
  bool reads = false;
  bool writes = false;

  struct Extent {
    std::uint64_t address = 0;
    std::uint64_t size = 0;
  };
  /// `end` is the address after the instruction.
  [[nodiscard]] Extent extent(const X86Registers& registers, std::uint64_t end,
                              std::uint64_t thread_pointer) const;
};

struct X86Instruction {
  enum class Kind : std::uint8_t {
    other,
    call,
    jump,
    cas,
    string,
    lfence,
    sfence,
    mfence,
    serialising,
    system_call
  };

  std::size_t length = 1;  ///< At least 1, even for bytes that are no instruction.
  Kind kind = Kind::other;
  bool is_locked = false;           ///< By a prefix, or as an exchange with memory.
  bool expects_two_halves = false;  ///< It is cmpxchg8b.
  /// From its end to the address that it names: the target of a branch, or an operand that is
  /// relative to the instruction pointer.
  std::optional<std::int64_t> displacement;
  /// Those that it surely accesses in full. So a prefetch, a gather and a masked move have none.
  boost::container::static_vector<X86Operand, 2> operands;

  /// lfence is left out, since compilers also emit it against speculation.
  [[nodiscard]] bool synchronises() const {
    return is_locked || kind == Kind::sfence || kind == Kind::mfence;
  }
};

/// The instruction that `code` starts with.
X86Instruction decode_x86(std::string_view code);

}  // namespace hindsight
