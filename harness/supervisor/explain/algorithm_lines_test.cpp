#include "harness/supervisor/explain/algorithm_lines.hpp"

#include <gtest/gtest.h>

#include "harness/common/system/files.hpp"

namespace hindsight {
namespace {

/// Whether a step on that line of `function` is shown on its caller's line.
bool is_passed_over(const std::string& function, std::uint32_t line) {
  const TemporaryFolder folder(system_temporary_folder());
  const std::string inner = folder.path() / "inner.h";
  replace_file(inner, function);
  SourceFiles sources(false);
  return algorithm_frame({{inner, line, "inner", 1}, {"outer.c", 9, "outer"}}, sources).line == 9;
}

TEST(AlgorithmLines, AWrapperAroundAssemblyIsPassedOver) {
  EXPECT_TRUE(
      is_passed_over("long load(long* p) {\nlong v;\nasm(\"mov %1, %0; nop\"\n: \"=r\"(v) : "
                     "\"m\"(*p));\nreturn v;\n}",
                     3));
  EXPECT_TRUE(is_passed_over("DEFINE_LOAD(64, long, \"movq\")", 1));
  EXPECT_TRUE(is_passed_over(
      "void add(void* p, int n)\n{\nswitch (n) {\ncase 1: {\nchar a;\n__asm__(\n\"\");", 6));
}

TEST(AlgorithmLines, AFunctionThatDoesMoreIsNot) {
  EXPECT_FALSE(
      is_passed_over("void push(node* n) {\nn->next = top;\n++size;\nasm(\"\");\nwake();\n}", 4));
  EXPECT_FALSE(is_passed_over(
      "void step() {\nfirst();\nswitch (state) {\ncase 1:\nasm(\"\");\nnext();\nlast();\n}\n}", 5));
}

}  // namespace
}  // namespace hindsight
