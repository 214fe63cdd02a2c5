// A long file is fitted to its model in stretches, on several cores. No message may show that.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <map>

#include "checkers/testing/read_text.hpp"

namespace hindsight::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;
using ::testing::StartsWith;

/// A map's 40,000 erases, by two threads in turn. `changes` replaces some lines, by their number.
std::string erases_but_for(const std::map<int, std::string>& changes) {
  std::string text = "{\"hindsight\":1,\"model\":\"map\"}\n";
  for (int line = 2; line <= 40'000; ++line) {
    const auto change = changes.find(line);
    text += fmt::format(R"({{"thread":{},"key":1,"call":{},{}}})", line % 2, 10 * line,
                        change != changes.end()
                            ? change->second
                            : fmt::format(R"("op":"erase","return":{})", 10 * line + 1));
    text += '\n';
  }
  return text;
}

HistoryFile read_in_stretches(const std::map<int, std::string>& changes) {
  return read_text(erases_but_for(changes), {.spread = in_reverse()});
}

TEST(LongFile, FailsAtItsFirstBadLine) {
  const std::string valueless = R"("op":"put")";
  EXPECT_THAT(outcome_of(erases_but_for({{20'000, valueless}, {39'000, valueless}}),
                         {.spread = in_reverse()}),
              StartsWith("h.jsonl:20000: 'put' must have"));
}

TEST(LongFile, WarnsOnceAndFitsTheLinesAfterThat) {
  const std::string needless = R"("op":"erase","value":4)";
  const HistoryFile file =
      read_in_stretches({{100, needless},
                         {39'000, needless},
                         {39'001, R"("op":"find","result":false,"return":390011)"}});
  EXPECT_THAT(file.warnings, ElementsAre(StartsWith("h.jsonl:100: ignoring 'value'")));
  EXPECT_EQ(file.history.operations.at(39'000 - 2).value, Atom::missing);
  EXPECT_EQ(file.history.operations.at(39'001 - 2).kind, OpKind::contains);
}

TEST(LongFile, WarnsOfAThreadThatOverlapsItselfOnEitherSideOfAStretchsEnd) {
  EXPECT_THAT(read_in_stretches({}).warnings, IsEmpty());
  for (int line = 16'382; line <= 16'387; ++line) {
    const std::string late = fmt::format(R"("op":"erase","return":{})", 10 * (line + 2));
    EXPECT_THAT(
        read_in_stretches({{line, late}}).warnings,
        ElementsAre(StartsWith(fmt::format(
            "h.jsonl:{}: this overlaps the same thread's operation on line {}", line + 2, line))));
  }
}

}  // namespace
}  // namespace hindsight::testing
