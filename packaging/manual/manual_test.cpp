// The man page as groff shows it, and the completion as bash runs it.
#include <gmock/gmock.h>

#include "harness/supervisor/cli/command.hpp"
#include "harness/supervisor/terminal/layout.hpp"
#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::UnorderedElementsAreArray;

class Manual : public ::testing::Test {
 protected:
  /// What Tab offers for the last of these words.
  Words completions(const Words& words) {
    constexpr const char* press_tab = R"(source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
      _hindsight "$1"; for word in "${COMPREPLY[@]}"; do echo "$word"; done)";
    constexpr const char* script = HINDSIGHT_BUILD_DIR "/packaging/hindsight.bash";
    const Ran ran =
        box_.run_program(Words{"bash", "-c", press_tab, script, HINDSIGHT_PROGRAM} + words);
    EXPECT_EQ(ran.err, "");
    return lines_of(ran.out);
  }

  Sandbox box_;
};

TEST_F(Manual, ThePageShowsEveryCommandOptionAndExampleAsTyped) {
  constexpr const char* page = HINDSIGHT_BUILD_DIR "/packaging/hindsight.1";
  const Ran ran =
      box_.run_program({"groff", "-man", "-ww", "-Tutf8", "-P-cbou", "-rLL=999n", page});
  EXPECT_EQ(ran.err, "");
  for (const Command& command : all_commands()) {
    EXPECT_THAT(ran.out,
                HasSubstr(std::string(command.name) + " " + std::string(command.operands)));
    for (const std::string& line : lines_of(command.examples))
      EXPECT_THAT(ran.out, HasSubstr(line));
    for (const Option& option : command.options) {
      EXPECT_THAT(ran.out, HasSubstr(std::string("--") + option.name));
    }
  }
}

TEST_F(Manual, TabCompletesEveryCommandAndOption) {
  for (const Command& command : all_commands()) {
    EXPECT_THAT(completions({""}), Contains(command.name));
    const Words offered = completions({std::string(command.name), "--"});
    EXPECT_EQ(offered.size(), command.options.size() + 1);  // and --help
    for (const Option& option : command.options) {
      EXPECT_THAT(offered, Contains(std::string("--") + option.name));
    }
  }
}

TEST_F(Manual, TabCompletesStructuresFilesAndValuesWhereEachBelongs) {
  box_.write("my map.cpp", "");
  EXPECT_THAT(completions({"run", "baseline/lo"}), Contains("baseline/locked-map"));
  EXPECT_THAT(completions({"run", "--json", "my"}), ElementsAre("my map.cpp"));
  EXPECT_THAT(completions({"campaign", "sm"}), ElementsAre("smoke"));
  EXPECT_THAT(completions({"help", "ru"}), ElementsAre("run"));
  EXPECT_THAT(completions({"check", "baseline/"}), IsEmpty());
  EXPECT_THAT(completions({"run", "a.cpp", "--", "baseline/"}), IsEmpty());
  EXPECT_THAT(completions({"run", "--threads", ""}), IsEmpty());
  EXPECT_THAT(completions({"run", "--out", "my"}), IsEmpty());
  EXPECT_THAT(completions({"run", "--workload", "=", "z"}), ElementsAre("zipf"));
}

TEST_F(Manual, TabOffersExactlyTheValuesThatTheProgramAccepts) {
  for (const auto& [command, option] : {std::pair<std::string, std::string>{"run", "--workload"},
                                        {"run", "--scheduler"},
                                        {"check", "--model"},
                                        {"check", "--format"},
                                        {"check", "--checker"}}) {
    const std::string error = box_.run({command, "absent.c", option, "0123456789"}).err;
    constexpr std::string_view lead = "the choices are ";
    ASSERT_THAT(error, HasSubstr(lead));
    std::string choices = error.substr(error.find(lead) + lead.size());
    std::erase(choices, ',');
    std::ranges::replace(choices, ' ', '\n');
    EXPECT_THAT(completions({command, option, ""}), UnorderedElementsAreArray(lines_of(choices)));
  }
}

}  // namespace
}  // namespace hindsight::testing
