#include "harness/supervisor/cli/quantities.hpp"

#include <gtest/gtest.h>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

using namespace std::chrono_literals;

TEST(Quantities, ReadsWhatPeopleType) {
  EXPECT_EQ(parse_duration("5"), 5s);
  EXPECT_EQ(parse_duration("0.25s"), 250ms);
  EXPECT_EQ(parse_duration("1h30m"), 90min);
  EXPECT_EQ(parse_duration("200 MS"), 200ms);
  EXPECT_EQ(parse_size("1.5G"), 3ULL << 29U);
  EXPECT_EQ(parse_size("512MiB"), 512ULL << 20U);
  EXPECT_EQ(parse_count("1,000,000", 0, 1'000'000), 1'000'000U);
}

TEST(Quantities, RefusesWhatIsUnclear) {
  for (const char* text : {"", "s", "-1s", "5x", "1m30", "1.2.3s", "nan", "1e9", "999d", "1,5s"}) {
    EXPECT_THROW(parse_duration(text), InputError) << text;
  }
  for (const char* text : {"", "-1", "1.5", "1,5", "1,0000", "0x10", "99999999999999999999"}) {
    EXPECT_THROW(parse_count(text, 0, ~0ULL), InputError) << text;
  }
  EXPECT_THROW(parse_size("0"), InputError);
}

}  // namespace
}  // namespace hindsight
