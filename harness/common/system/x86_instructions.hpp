// Just enough decoding of x86-64 code to step through it, follow its calls, and pick out what
// orders threads.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

namespace hindsight {

struct X86Instruction {
  std::size_t length = 1;  ///< At least 1, even for bytes that are no instruction.
  /// It has a lock prefix, exchanges with memory, or is mfence or sfence. lfence is left out, since
  /// compilers also emit it against speculation.
  bool synchronises = false;

  enum class Kind : std::uint8_t { other, call, jump, load };
  Kind kind = Kind::other;  ///< A load is a `mov` into a register.
  /// From its end to the address that it names: the target of a branch with a 32-bit offset, or an
  /// operand that is relative to the instruction pointer.
  std::optional<std::int32_t> displacement;
  std::optional<unsigned> register_number;  ///< That a load fills, or that a call goes through.
  bool is_fence = false;
  /// Which byte starts the offset of an operand that is relative to the instruction pointer, or 0.
  std::size_t relative_offset_at = 0;
};

/// The instruction that `code` starts with. Bytes past its end count as zero.
X86Instruction decode_x86(std::string_view code);

}  // namespace hindsight
