#include "harness/supervisor/terminal/layout.hpp"

#include <gtest/gtest.h>

namespace hindsight {
namespace {

TEST(Layout, SourceShowsTabsAsSpacesAndEscapesOtherControls) {
  EXPECT_EQ(source_text("\t  a = 1;\t// why"), "a = 1; // why");
  EXPECT_EQ(source_text(" \t"), "");
  EXPECT_EQ(source_text("a\x1B[2J").find('\x1B'), std::string::npos);
}

}  // namespace
}  // namespace hindsight
