#include "checkers/base/text.hpp"

#include <gtest/gtest.h>

namespace hindsight {
namespace {

TEST(Text, NothingThatSteersATerminalStaysRaw) {
  EXPECT_EQ(printable("a\x1B[2Jb\r\n"), "a\\u001b[2Jb\\u000d\\u000a");
  EXPECT_EQ(printable("\xC2\x9B"), "\\u009b");
  EXPECT_EQ(printable("\x9B\xC0\x80\xE2\x82"), "\\x9b\\xc0\\x80\\xe2\\x82");
  EXPECT_EQ(printable(std::string{'\xE2', '\x80', '\xAE'}), "\\u202e");
  EXPECT_EQ(printable("\xED\xA0\x80"), "\\xed\\xa0\\x80");
  EXPECT_EQ(printable("größe 木 🌲"), "größe 木 🌲");
  EXPECT_EQ(printable_lines("a\n\tb\r"), "a\n\tb\\u000d");
}

TEST(Text, AbbreviatesAtACharacterBoundary) {
  EXPECT_EQ(abbreviated("aé", 3), "aé");
  EXPECT_EQ(abbreviated("aéb", 2), "a...");
}

TEST(Text, CountsReadEasily) {
  EXPECT_EQ(counted(1, "round"), "1 round");
  EXPECT_EQ(counted(999, "round"), "999 rounds");
  EXPECT_EQ(counted(1234567, "round"), "1,234,567 rounds");
}

TEST(Text, SuggestsOnlyNamesThatAreClose) {
  const std::vector<std::string> names{"zipf", "hot-key", "baseline/locked-map"};
  EXPECT_EQ(nearest_name("zpif", names), "zipf");
  EXPECT_EQ(nearest_name("HOT_KEY", names), "hot-key");
  EXPECT_EQ(nearest_name("locked-map", names), "baseline/locked-map");
  EXPECT_EQ(unknown_name("workload", "random", names),
            "unknown workload 'random'; the choices are zipf, hot-key, baseline/locked-map");
}

}  // namespace
}  // namespace hindsight
