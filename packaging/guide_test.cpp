// Follows docs/guide.md as its reader would, so that nothing in it can go stale.
#include <regex>

#include "harness/supervisor/terminal/layout.hpp"
#include "packaging/testing/installation.hpp"

namespace hindsight::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

struct Snippet {
  std::string lead;      ///< The last line of the paragraph before it.
  std::string language;  ///< "sh" for commands, and "" for what the commands before it print.
  std::string text;
};

std::vector<Snippet> guide_snippets() {
  const Words lines = lines_of(read_file(source_file("docs/guide.md")).value_or(""));
  std::vector<Snippet> snippets;
  for (std::size_t at = 2; at < lines.size(); ++at) {
    if (!lines[at].starts_with("```")) continue;
    Snippet& snippet = snippets.emplace_back(Snippet{lines[at - 2], lines[at].substr(3)});
    while (lines.at(++at) != "```") snippet.text += lines[at] + "\n";
  }
  return snippets;
}

TEST(Guide, AllItsCodeIsWholeFilesOfItsProject) {
  const std::regex link(R"(\]\(\.\./(examples/guide/[^)]+)\):$)");
  int files = 0;
  for (const Snippet& snippet : guide_snippets()) {
    if (snippet.language.empty() || snippet.language == "sh") continue;
    std::smatch file;
    ASSERT_TRUE(std::regex_search(snippet.lead, file, link)) << "no file after: " << snippet.lead;
    EXPECT_EQ(snippet.text, read_file(source_file(file[1])).value_or("no such file"));
    ++files;
  }
  EXPECT_GT(files, 0);
}

/// Without the search's figures and the file's digest, which vary.
std::string steady_part(const std::string& report) {
  return std::regex_replace(report, std::regex(R"(\s+\((pct|conflicts), .*|-[0-9a-f]{6}\.jsonl)"),
                            "");
}

TEST_F(Installation, TheGuidesCommandsWorkAndPrintWhatItShows) {
  std::filesystem::copy(box_.path(prefix_) / "share/doc/hindsight/examples/guide",
                        box_.path("guide"), std::filesystem::copy_options::recursive);
  box_.environment =
      box_.environment + Words{"PATH=" + box_.path(prefix_ + "/bin:").string() +
                                   environment_value("PATH").value_or(""),
                               "CMAKE_GENERATOR=Ninja", "CMAKE_BUILD_PARALLEL_LEVEL=2",
                               "CFLAGS=-Wall -Wextra -Werror", "CXXFLAGS=-Wall -Wextra -Werror"};
  Ran last;
  for (const Snippet& snippet : guide_snippets()) {
    if (snippet.language.empty()) {
      EXPECT_EQ(steady_part(last.out), steady_part(snippet.text));
    }
    if (snippet.language != "sh") continue;
    last = box_.run_program({"sh", "-ec", "cd guide\n" + snippet.text});
    EXPECT_EQ(last.status, snippet.text.ends_with("# exits 1\n") ? 1 : 0)
        << snippet.text << last.out << last.err;
  }
  const std::string log = box_.read("guide/build/Testing/Temporary/LastTest.log");
  EXPECT_THAT(log, HasSubstr("5/5 Test: "));
  EXPECT_THAT(log, Not(HasSubstr("not instrumented")));
}

}  // namespace
}  // namespace hindsight::testing
