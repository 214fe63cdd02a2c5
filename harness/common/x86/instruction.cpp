#include "harness/common/x86/instruction.hpp"

#include <Zydis/Zydis.h>

#include <algorithm>
#include <span>

namespace hindsight {
namespace {

std::optional<std::uint8_t> number_of(ZydisRegister name) {
  const ZydisRegister whole = ZydisRegisterGetLargestEnclosing(ZYDIS_MACHINE_MODE_LONG_64, name);
  if (ZydisRegisterGetClass(whole) != ZYDIS_REGCLASS_GPR64) return std::nullopt;
  return static_cast<std::uint8_t>(ZydisRegisterGetId(whole));
}

X86Instruction::Kind kind_of(const ZydisDecodedInstruction& decoded) {
  using enum X86Instruction::Kind;
  switch (decoded.mnemonic) {
    case ZYDIS_MNEMONIC_CALL: return call;
    case ZYDIS_MNEMONIC_JMP: return jump;
    case ZYDIS_MNEMONIC_CMPXCHG:
    case ZYDIS_MNEMONIC_CMPXCHG8B:
    case ZYDIS_MNEMONIC_CMPXCHG16B: return cas;
    case ZYDIS_MNEMONIC_LFENCE: return lfence;
    case ZYDIS_MNEMONIC_SFENCE: return sfence;
    case ZYDIS_MNEMONIC_MFENCE: return mfence;
    case ZYDIS_MNEMONIC_CPUID:
    case ZYDIS_MNEMONIC_SERIALIZE: return serialising;
    case ZYDIS_MNEMONIC_SYSCALL: return system_call;
    default: return decoded.meta.category == ZYDIS_CATEGORY_STRINGOP ? string : other;
  }
}

/// Whether it may leave some or all of its operand alone.
bool may_not_access(const ZydisDecodedInstruction& decoded) {
  constexpr std::array categories{
      ZYDIS_CATEGORY_NOP,         ZYDIS_CATEGORY_WIDENOP,  ZYDIS_CATEGORY_PREFETCH,
      ZYDIS_CATEGORY_PREFETCHWT1, ZYDIS_CATEGORY_CLDEMOTE, ZYDIS_CATEGORY_CLFLUSHOPT,
      ZYDIS_CATEGORY_CLWB,        ZYDIS_CATEGORY_XSAVE,    ZYDIS_CATEGORY_XSAVEOPT};
  const std::string_view name = ZydisMnemonicGetString(decoded.mnemonic);
  const bool is_masked =
      decoded.avx.mask.reg > ZYDIS_REGISTER_K0 && decoded.avx.mask.reg <= ZYDIS_REGISTER_K7;
  return std::ranges::count(categories, decoded.meta.category) > 0 || is_masked ||
         name == "clflush" || name.find("maskmov") != std::string_view::npos ||
         decoded.address_width != 64;
}

bool tests_a_bit(ZydisMnemonic mnemonic) {
  return mnemonic == ZYDIS_MNEMONIC_BT || mnemonic == ZYDIS_MNEMONIC_BTS ||
         mnemonic == ZYDIS_MNEMONIC_BTR || mnemonic == ZYDIS_MNEMONIC_BTC;
}

X86Operand operand_of(const ZydisDecodedInstruction& decoded, const ZydisDecodedOperand& operand,
                      const ZydisDecodedOperand& second) {
  const bool numbers_a_bit =
      tests_a_bit(decoded.mnemonic) && second.type == ZYDIS_OPERAND_TYPE_REGISTER;
  return {.base = number_of(operand.mem.base),
          .index = number_of(operand.mem.index),
          .bit_number = numbers_a_bit ? number_of(second.reg.value) : std::nullopt,
          .scale = operand.mem.scale,
          .displacement = operand.mem.disp.value,
          .size = static_cast<std::uint16_t>(operand.size / 8),
          .is_relative = operand.mem.base == ZYDIS_REGISTER_RIP,
          .is_thread_local = operand.mem.segment == ZYDIS_REGISTER_FS,
          .repeats = (decoded.attributes & ZYDIS_ATTRIB_HAS_REP) != 0,
          .reads = (operand.actions & ZYDIS_OPERAND_ACTION_MASK_READ) != 0,
          .writes = (operand.actions & ZYDIS_OPERAND_ACTION_MASK_WRITE) != 0};
}

}  // namespace

X86Operand::Extent X86Operand::extent(const X86Registers& registers, std::uint64_t end,
                                      std::uint64_t thread_pointer) const {
  const auto value_of = [&](std::optional<std::uint8_t> number) {
    return number ? registers.general.at(*number) : 0;
  };
  std::uint64_t address = static_cast<std::uint64_t>(displacement) + value_of(base) +
                          value_of(index) * scale + (is_relative ? end : 0) +
                          (is_thread_local ? thread_pointer : 0);
  if (bit_number) {  // which is signed, and as wide as the operand
    const unsigned unused = 64 - 8U * size;
    const std::int64_t bit = static_cast<std::int64_t>(value_of(bit_number) << unused) >> unused;
    address += static_cast<std::uint64_t>(bit >> 3) & ~(std::uint64_t{size} - 1);
  }
  if (!repeats) return {address, size};
  constexpr std::uint64_t goes_downwards = 1U << 10U;
  const std::uint64_t bytes = registers.general[1] * size;
  return {(registers.flags & goes_downwards) != 0 ? address + size - bytes : address, bytes};
}

X86Instruction decode_x86(std::string_view code) {
  ZydisDecoder decoder;
  ZydisDecoderInit(&decoder, ZYDIS_MACHINE_MODE_LONG_64, ZYDIS_STACK_WIDTH_64);
  ZydisDecodedInstruction decoded;
  std::array<ZydisDecodedOperand, ZYDIS_MAX_OPERAND_COUNT> operands{};
  if (ZYAN_FAILED(
          ZydisDecoderDecodeFull(&decoder, code.data(), code.size(), &decoded, operands.data())))
    return {};

  X86Instruction instruction{.length = decoded.length,
                             .kind = kind_of(decoded),
                             .is_locked = (decoded.attributes & ZYDIS_ATTRIB_HAS_LOCK) != 0,
                             .expects_two_halves = decoded.mnemonic == ZYDIS_MNEMONIC_CMPXCHG8B};
  for (const ZydisDecodedOperand& operand : std::span(operands).first(decoded.operand_count)) {
    if (operand.type == ZYDIS_OPERAND_TYPE_IMMEDIATE && operand.imm.is_relative != 0)
      instruction.displacement = operand.imm.value.s;
    if (operand.type != ZYDIS_OPERAND_TYPE_MEMORY) continue;
    if (operand.mem.base == ZYDIS_REGISTER_RIP) instruction.displacement = operand.mem.disp.value;
    if (decoded.mnemonic == ZYDIS_MNEMONIC_XCHG) instruction.is_locked = true;
    const bool is_implied_by_stack = operand.visibility == ZYDIS_OPERAND_VISIBILITY_HIDDEN &&
                                     operand.mem.segment == ZYDIS_REGISTER_SS;
    if (operand.mem.type == ZYDIS_MEMOP_TYPE_MEM && operand.mem.segment != ZYDIS_REGISTER_GS &&
        !is_implied_by_stack && !may_not_access(decoded) &&
        instruction.operands.size() < instruction.operands.capacity()) {
      instruction.operands.push_back(operand_of(decoded, operand, operands[1]));
    }
  }
  return instruction;
}

}  // namespace hindsight
