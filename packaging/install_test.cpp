// An installation, used from outside the checkout after it was moved.
#include <regex>

#include "packaging/testing/installation.hpp"

namespace hindsight::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

TEST_F(Installation, HasEveryBuiltInStructureAndCompilesAUsers) {
  EXPECT_EQ(run_installed({"--version"}).out, "hindsight " HINDSIGHT_VERSION "\n");
  EXPECT_EQ(run_installed({"list", "--json"}).out, box_.run({"list", "--json"}).out);
  const Words briefly{"--scheduler", "pct", "--rounds", "200", "--seed", "1", "--json"};
  EXPECT_EQ(run_installed(Words{"run", "baseline/locked-map"} + briefly).json()["verdict"], "pass");
  std::filesystem::copy(source_file("examples/locked_list.c"), box_.path("mine.c"));
  EXPECT_EQ(run_installed(Words{"run", "mine.c"} + briefly).json()["verdict"], "pass");
}

TEST_F(Installation, HasEveryFileThatTheProgramKeepsBesideIt) {
  const std::filesystem::path build = HINDSIGHT_BUILD_DIR;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(build / "lib/hindsight")) {
    EXPECT_TRUE(exists(box_.path(prefix_) / entry.path().lexically_relative(build))) << entry;
  }
}

TEST_F(Installation, ItsCheckersLinkIntoASharedLibrary) {
  EXPECT_TRUE(
      succeeds({"c++", "-shared", "-o", "all.so", "-Wl,--whole-archive",
                prefix_ + "/lib/hindsight/libhindsight_checkers.a", "-Wl,--no-whole-archive"}));
}

TEST_F(Installation, LeadsNowhereButToItself) {
  for (const auto& entry : std::filesystem::recursive_directory_iterator(box_.path(prefix_))) {
    EXPECT_FALSE(entry.is_symlink()) << entry;
    if (entry.path().extension() != ".cmake") continue;
    for (const std::string& folder :
         Words{HINDSIGHT_SOURCE_DIR, HINDSIGHT_BUILD_DIR, box_.path("prefix")}) {
      EXPECT_THAT(read_file(entry).value_or(folder), Not(HasSubstr(folder + "/"))) << entry;
    }
  }
}

TEST_F(Installation, ItsDocsHaveNoDeadLinks) {
  const std::regex relative_link(R"(\]\(([^\s:#)]+)(#[^\s)]*)?\))");
  const std::regex code("```[^`]*```|`[^`]*`");
  int links = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(box_.path(prefix_))) {
    if (entry.path().extension() != ".md") continue;
    const std::string prose = std::regex_replace(read_file(entry).value_or(""), code, "");
    for (std::sregex_iterator link(prose.begin(), prose.end(), relative_link), end; link != end;
         ++link, ++links) {
      EXPECT_TRUE(exists(entry.path().parent_path() / link->str(1))) << entry << link->str();
    }
  }
  EXPECT_GT(links, 50);
}

TEST_F(Installation, ABuiltInsFailureReplaysAfterAnotherMove) {
  const std::string file =
      run_installed({"run", "mutant/baseline-check-then-act", "--scheduler", "pct", "--seed", "1",
                     "--rounds", "100000", "--shrink-time", "0", "--json"})
          .json()["failure"]["file"];
  EXPECT_THAT(box_.read(file), Not(HasSubstr(prefix_)));
  move_to("elsewhere");
  // The trace must quote the installation's copy of the source, not the checkout's.
  ASSERT_TRUE(succeeds({"sed", "-i", "s/^/installed /",
                        "elsewhere/share/hindsight/structures/baseline/baseline.cpp"}));
  const Ran ran = run_installed({"replay", file, "--shrink-time", "0"});
  EXPECT_EQ(ran.status, 1) << ran.err;
  EXPECT_THAT(ran.out, HasSubstr("| installed "));
  EXPECT_THAT(ran.out, HasSubstr("(stored schedule, "));
}

}  // namespace
}  // namespace hindsight::testing
