// The call that Hindsight's assembler puts beside an instruction, and that the hooked worker
// answers.
//
//     lea -128(%rsp), %rsp     steps over the red zone
//     push $request
//     call *hook@GOTPCREL(%rip)
//
// The hook keeps every register and flag, and returns with the stack as it was. So its return
// address is the instruction, which it decodes to learn what is accessed.
#pragma once

#include <cstdint>
#include <string_view>

namespace hindsight {

enum class HookRequest : std::uint8_t {
  before_assembly,  ///< It is in inline assembly, or it is locked or a fence.
  after_assembly,
  before_access,     ///< It is the compiler's, and may have no hook of its own.
  before_unchecked,  ///< It is in a function that the compiler gave no hooks.
};

/// Is added to a request if registers besides the general ones and xmm0 to xmm15 may be in use.
inline constexpr std::uint8_t has_wide_registers = 0x10;

/// The same hook has two names, so that coverage can count only the lines with assembly.
inline constexpr std::string_view assembly_hook = "__hindsight_assembly";
inline constexpr std::string_view access_hook = "__hindsight_access";

/// The bytes before the request, and those between it and the call's offset.
inline constexpr std::string_view hook_opening = "\x48\x8D\x64\x24\x80\x6A";
inline constexpr std::string_view hook_call = "\xFF\x15";
inline constexpr std::size_t hook_length = hook_opening.size() + 1 + hook_call.size() + 4;

/// A local symbol of each object file that went through the assembler.
inline constexpr std::string_view assembler_mark = "__hindsight_assembled";

}  // namespace hindsight
