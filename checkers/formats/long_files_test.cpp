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

/// A set's adds of long names, and a read of all but the first `lost`, which is over 1 MiB long.
std::string whole_set_read(Format format, int lost) {
  constexpr int elements = 12'000;
  const auto name = [](int number) { return fmt::format(R"("{:0100}")", number); };
  std::string text;
  int time = 0;
  const auto call = [&](const char* f, const std::string& given, const std::string& got) {
    time += 2;
    if (format == Format::jsonl) {
      text += fmt::format(R"({{"thread":0,{}:{},"call":{},"return":{}}})",
                          given == got ? R"("op":"add","key")" : R"("op":"entries","result")", got,
                          time, time + 1);
      return;
    }
    for (const auto& [type, value] : {std::pair("invoke", given), std::pair("ok", got)}) {
      if (format == Format::edn)
        text += fmt::format("{{:process 0 :type :{} :f :{} :value {}}}\n", type, f, value);
      if (format == Format::jepsen_log) text += fmt::format("0 :{} :{} {}\n", type, f, value);
      if (format == Format::jepsen_json)
        text += fmt::format(R"({{"process":0,"type":"{}","f":"{}","value":{}}})", type, f, value);
    }
  };
  std::vector<std::string> listed;
  for (int number = 0; number < elements; ++number) {
    call("add", name(number), name(number));
    if (number >= lost) listed.push_back(name(number));
  }
  call("read", format == Format::jepsen_json ? "null" : "nil", "[" + joined(listed, ",") + "]");
  return text;
}

TEST(LongFile, MayReadAWholeSetOnOneLine) {
  for (const Format format :
       {Format::jsonl, Format::edn, Format::jepsen_json, Format::jepsen_log}) {
    EXPECT_EQ(outcome_of(whole_set_read(format, 0)), "linearizable");
    EXPECT_EQ(outcome_of(whole_set_read(format, 1)), "violation");
  }
}

TEST(LongFile, KeepsToTheMemoryLimitWithinOneResult) {
  const std::string text = R"({"thread":0,"op":"entries","call":1,"return":2,"result":[)" +
                           joined(std::vector<std::string>(600'000, "1"), ",") + "]}";
  EXPECT_EQ(read_text(text, {.limits = {.bytes = 60U << 20U}}).limit, Limit::memory);
}

}  // namespace
}  // namespace hindsight::testing
