#include "harness/common/x86/instruction.hpp"

#include <gtest/gtest.h>

#include <sstream>
#include <string>

namespace hindsight {
namespace {

X86Instruction decode_hex(const std::string& hex) {
  std::istringstream digits(hex);
  std::string bytes;
  for (int byte = 0; digits >> std::hex >> byte;) bytes += static_cast<char>(byte);
  return decode_x86(bytes);
}

/// As in "rw 1000+8", with register number n holding 0x1000 * n and rcx holding 70.
std::string accesses_of(const std::string& hex) {
  X86Registers registers;
  for (std::size_t n = 0; n < registers.general.size(); ++n) registers.general.at(n) = 0x1000 * n;
  registers.general[1] = 70;
  std::ostringstream text;
  for (const X86Operand& operand : decode_hex(hex).operands) {
    const auto [address, size] = operand.extent(registers, 0xE0000, 0xF0000);
    text << (operand.reads ? "r" : "") << (operand.writes ? "w" : "") << ' ' << std::hex << address
         << '+' << std::dec << size << ';';
  }
  return text.str();
}

TEST(X86Instruction, AnOperandsAddressComesFromTheRegisters) {
  EXPECT_EQ(accesses_of("48 8b 44 97 08"), "r f008+8;");             // mov 8(%rdi,%rdx,4),%rax
  EXPECT_EQ(accesses_of("66 89 05 10 00 00 00"), "w e0010+2;");      // mov %ax,16(%rip)
  EXPECT_EQ(accesses_of("64 ff 04 25 f8 ff ff ff"), "rw efff8+4;");  // incl %fs:-8
  EXPECT_EQ(accesses_of("f0 48 0f c7 0e"), "rw 6000+16;");           // lock cmpxchg16b (%rsi)
  EXPECT_EQ(accesses_of("f0 0f ab 0f"), "rw 7008+4;");               // lock bts %ecx,(%rdi)
  EXPECT_EQ(accesses_of("f3 48 a5"), "w 7000+560;r 6000+560;");      // rep movsq
  EXPECT_EQ(accesses_of("ff 73 18"), "r 3018+8;");                   // push 24(%rbx)
  EXPECT_EQ(accesses_of("c5 fe 6f 07"), "r 7000+32;");               // vmovdqu (%rdi),%ymm0
}

TEST(X86Instruction, WhatMayLeaveItsOperandAloneHasNone) {
  // lea, nop, prefetcht0, prefetchw, clflush, vpmaskmovd, a masked vmovdqu64 and vpgatherdd
  for (const char* hex : {"48 8d 47 08", "0f 1f 00", "0f 18 0f", "0f 0d 0f", "0f ae 3f",
                          "c4 e2 75 8c 07", "62 f1 fe 49 6f 07", "c4 e2 6d 90 04 8f"}) {
    EXPECT_GT(decode_hex(hex).length, 1U) << hex;
    EXPECT_EQ(accesses_of(hex), "") << hex;
  }
}

TEST(X86Instruction, AnExchangeOrdersOnlyWithMemory) {
  EXPECT_TRUE(decode_hex("87 07").synchronises());
  EXPECT_FALSE(decode_hex("87 c7").synchronises());
}

TEST(X86Instruction, CodeThatEndsEarlyStillMakesProgress) {
  for (const char* hex : {"", "66", "0f", "c4", "48 8b 04"})
    EXPECT_EQ(decode_hex(hex).length, 1U) << hex;
}

}  // namespace
}  // namespace hindsight
