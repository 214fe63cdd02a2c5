#include "harness/common/system/x86_instructions.hpp"

#include <dlfcn.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <sstream>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

std::string bytes_from_hex(const std::string& hex) {
  std::string bytes;
  for (const char* next = hex.c_str();;) {
    char* end = nullptr;
    const long byte = std::strtol(next, &end, 16);
    if (std::exchange(next, end) == end) return bytes;
    bytes += static_cast<char>(byte);
  }
}

TEST(X86Instructions, AnExchangeOrdersOnlyWithMemory) {
  EXPECT_TRUE(decode_x86(bytes_from_hex("87 07")).synchronises);
  EXPECT_FALSE(decode_x86(bytes_from_hex("87 c7")).synchronises);
}

TEST(X86Instructions, CodeThatEndsEarlyStillMakesProgress) {
  for (const char* hex : {"", "66", "0f", "c4", "48 8b 04"})
    EXPECT_GE(decode_x86(bytes_from_hex(hex)).length, 1U) << hex;
}

#if defined(__x86_64__)
// The C library has every kind of encoding, up to AVX-512.
TEST(X86Instructions, AgreeWithObjdumpOnTheCLibrary) {
  Dl_info library{};
  ASSERT_NE(dladdr(dlsym(RTLD_NEXT, "qsort"), &library), 0);
  std::istringstream listing(
      Sandbox().run_program({"objdump", "-d", "--insn-width=16", library.dli_fname}).out);
  std::size_t compared = 0;
  std::size_t synchronising = 0;
  for (std::string line; std::getline(listing, line);) {
    const std::size_t first_tab = line.find('\t');
    const std::size_t second_tab = line.find('\t', first_tab + 1);
    if (second_tab == std::string::npos) continue;
    const std::string bytes = bytes_from_hex(line.substr(first_tab, second_tab - first_tab));
    if (bytes.starts_with('\x9B')) continue;  // fwait, which objdump joins to what follows
    const std::string text = line.substr(second_tab + 1);
    const bool synchronises = text.starts_with("lock ") || text.starts_with("mfence") ||
                              text.starts_with("sfence") ||
                              (text.starts_with("xchg") && text.find_first_of("(:") != text.npos);
    const X86Instruction decoded = decode_x86(bytes);
    ASSERT_EQ(decoded.length, bytes.size()) << line;
    ASSERT_EQ(decoded.synchronises, synchronises) << line;
    ++compared;
    synchronising += synchronises ? 1 : 0;
  }
  EXPECT_GT(compared, 100'000U);
  EXPECT_GT(synchronising, 100U);
}
#endif

}  // namespace
}  // namespace hindsight::testing
