#include "harness/assembler/hooking.hpp"

#include <gtest/gtest.h>

#include <regex>

namespace hindsight {
namespace {

/// With "<N>" for a hook whose request is N, and without the lines around the function's body.
std::string hooked(const std::string& body, const std::string& compiler = "GCC") {
  const std::string start = ".ident \"" + compiler + "\"\n.quad __tsan_init\n.type f, @function\n";
  const std::regex test_of_stack(R"(;lea -128.*?0xEB,13)");
  const std::string text = std::regex_replace(with_hooks(start + body), test_of_stack, "");
  const std::regex hook(R"(;\.byte 72,141,100,36,128,106,(\d+),255,21;\.long \w+@GOTPCREL-4;)");
  return std::regex_replace(text.substr(start.size(), text.rfind("\n__hindsight") - start.size()),
                            hook, "<$1>");
}

std::string hooked_inline(const std::string& assembly) {
  const std::string text = hooked("#APP\n" + assembly + "\n#NO_APP");
  return text.substr(5, text.size() - 13);
}

TEST(Hooking, SurroundsEachAccessInInlineAssemblyWithItsPrefixes) {
  EXPECT_EQ(hooked_inline("1: lock; cmpxchgq %rdx, (%rdi); sete %al"),
            "1: <0>lock; cmpxchgq %rdx, (%rdi)<1>; sete %al");
  EXPECT_EQ(hooked_inline("LOCK\n\tXADD %eax, 4(%rsp) # (a; b)"),
            "<0>LOCK\n\tXADD %eax, 4(%rsp)<1> # (a; b)");
  EXPECT_EQ(hooked_inline("mov rax, [rdi] /* ; */\nmfence"),
            "<0>mov rax, [rdi]<1> /* ; */\n<0>mfence<1>");
  EXPECT_EQ(hooked_inline("cmpb $';, (%rdi)"), "<0>cmpb $';, (%rdi)<1>");
  EXPECT_EQ(hooked_inline(".data; .previous; cpuid"), ".data; .previous; <0>cpuid<1>");
  EXPECT_EQ(hooked_inline("rep; movsb"), "<0>rep; movsb<1>");
}

TEST(Hooking, LeavesAloneWhatAccessesNothingOrMayBeData) {
  for (const char* assembly :
       {"rep; nop", "xchg %eax, %ebx", "leaq 8(%rdi), %rax", "jmp *8(%rax)", "prefetchw (%rdi)",
        ".asciz \"a; movq (%rax), %rbx\"", ".byte 0x66; clflush (%rdi)",
        ".pushsection .table; entry (1b); .popsection", ".data; entry (1b); .previous",
        "v = (i * i)", "faddp %st, %st(1)", "nop // (a)"}) {
    EXPECT_EQ(hooked_inline(assembly), assembly);
  }
}

TEST(Hooking, HooksTheCompilersAccessesOnlyWhereTheyOutnumberItsHooks) {
  const std::string read = "call *__tsan_read8@GOTPCREL(%rip)\n";
  const std::string announced = read + "movq (%rbx), %rax\nmovq %rax, 8(%rsp)\n";
  EXPECT_EQ(hooked(announced), announced);
  EXPECT_EQ(hooked(read + "movq (%rbx), %rdi\npushq 8(%rbx)\ncall g\nmovq %rax, (%r12)"),
            read + "<2>movq (%rbx), %rdi\n<2>pushq 8(%rbx)\ncall g\n<2>movq %rax, (%r12)");
}

TEST(Hooking, LengthensAJumpThatHasOnlyAShortForm) {
  EXPECT_EQ(hooked_inline("loop 1b"), "loop .+4;.byte 0xEB,5,0xE9;.long 1b-.-4");
}

TEST(Hooking, LeavesOutAJumpTable) {
  const std::string jump = "movslq (%rdx,%rsi,4), %rax\naddq %rdx, %rax\nnotrack jmp *%rax";
  EXPECT_EQ(hooked(jump), jump);
}

TEST(Hooking, LeavesOutTheAccessWhoseAddressAHookWasGiven) {
  const std::string announced =
      "leaq 8(%rbx), %rdi\ncall *__tsan_read8@GOTPCREL(%rip)\nmovq 8(%rbx), %rbx\n";
  EXPECT_EQ(hooked(announced + "pushq 8(%rbx)"), announced + "<2>pushq 8(%rbx)");
}

TEST(Hooking, AFunctionWithNoHookHasOptedOutUnlessClangCouldNotHookIt) {
  EXPECT_EQ(hooked("movl $1, (%rdi)\nlock addl $1, (%rsi)"),
            "<3>movl $1, (%rdi)\n<0>lock addl $1, (%rsi)<1>");
  EXPECT_EQ(hooked("vmovdqu (%rdi), %ymm0"), "<19>vmovdqu (%rdi), %ymm0");
  EXPECT_EQ(hooked("vmovdqu (%rdi), %ymm0", "clang"), "<18>vmovdqu (%rdi), %ymm0");
}

TEST(Hooking, AFileThatIsNotInstrumentedIsUnchanged) {
  EXPECT_EQ(with_hooks("lock incl (%rdi)\n"), "lock incl (%rdi)\n");
}

}  // namespace
}  // namespace hindsight
