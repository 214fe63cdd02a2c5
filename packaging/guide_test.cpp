// The guide's project is built as its reader would build it, and the guide shows its files.
#include <regex>

#include "harness/reports/layout.hpp"
#include "packaging/testing/installation.hpp"

namespace hindsight::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

std::string project_text(const std::string& path) {
  return read_file(source_file(path)).value_or("no such file: " + path);
}

// A snippet follows a line that ends with a link to its file, a colon and a blank line.
TEST(Guide, EverySnippetIsAWholeFileOfItsProject) {
  const Words lines = lines_of(project_text("docs/guide.md"));
  const std::regex link(R"(\]\(\.\./(examples/guide/[^)]+)\):$)");
  int snippets = 0;
  for (std::size_t at = 2; at < lines.size(); ++at) {
    if (!lines[at].starts_with("```")) continue;
    std::smatch file;
    ASSERT_TRUE(std::regex_search(lines[at - 2], file, link)) << "no file for line " << at + 1;
    std::string snippet;
    while (lines.at(++at) != "```") snippet += lines[at] + "\n";
    EXPECT_EQ(snippet, project_text(file[1]));
    ++snippets;
  }
  EXPECT_GT(snippets, 0);
}

/// Without the figures and the file's name, which vary.
std::string steady_part(const std::string& report) {
  return std::regex_replace(report, std::regex(R"(\s+\(exhaustive, .*|  Replay: .*)"), "");
}

TEST_F(Installation, TheGuidesProjectPassesAndItsBugIsReportedAsShown) {
  std::filesystem::copy(box_.path(prefix_) / "share/doc/hindsight/examples/guide",
                        box_.path("guide"), std::filesystem::copy_options::recursive);
  ASSERT_TRUE(builds("guide", {"-DCMAKE_CXX_FLAGS=-Wall -Wextra -Werror",
                               "-DCMAKE_C_FLAGS=-Wall -Wextra -Werror"}));
  const Ran tests = run_ctest(".");
  EXPECT_EQ(tests.status, 0) << tests.out;
  EXPECT_THAT(tests.out, HasSubstr("0 tests failed out of 5"));
  EXPECT_THAT(tests.out, Not(HasSubstr("Note:")));

  const Ran bug = run_installed({"run", "guide/id_set_adapter.c", "--scheduler", "exhaustive",
                                 "--seed", "1", "--jobs", "1", "--time", "1m", "--", "-Iguide/src",
                                 "guide/src/id_set.c", "-DWITH_BUG"});
  EXPECT_EQ(steady_part(bug.out), steady_part(project_text("examples/guide/failure.txt")));
}

}  // namespace
}  // namespace hindsight::testing
