#include "harness/supervisor/advice/debug_lines.hpp"

#include <gtest/gtest.h>

#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

TEST(DebugLines, AreAssertionsAndWhatOnlyADebugBuildCompiles) {
  const std::vector<std::string> file = lines_of(R"(x.load();
  assert(x.load());  // debug
  BOOST_ASSERT (x.load());  // debug
if (assert_later(x.load())) {}
#ifndef NDEBUG
x.load();  // debug
# if WIDE
x.load();  // debug
# endif
#else
x.load();
#endif
#if defined(NDEBUG)
x.load();
#else
x.load();  // debug
#endif
#if MY_DEBUG
x.load();  // debug
#elif !defined(NDEBUG) || CHECKED
x.load();
#endif
#if !defined(DEBUG)
x.load();
#endif
x.load();)");
  for (std::uint32_t number = 1; number <= file.size(); ++number) {
    const std::string& line = file[number - 1];
    if (line.starts_with('#')) continue;
    EXPECT_EQ(is_debug_only(file, number), line.ends_with("// debug")) << number;
  }
}

}  // namespace
}  // namespace hindsight
