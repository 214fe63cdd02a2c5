// Just enough decoding of x86-64 code to step through it and pick out what orders threads.
#pragma once

#include <cstddef>
#include <string_view>

namespace hindsight {

struct X86Instruction {
  std::size_t length;  ///< At least 1, even for bytes that are no instruction.
  /// It has a lock prefix, exchanges with memory, or is mfence or sfence. lfence is left out, since
  /// compilers also emit it against speculation.
  bool synchronises;
};

/// The instruction that `code` starts with. Bytes past its end count as zero.
X86Instruction decode_x86(std::string_view code);

}  // namespace hindsight
