#include "harness/supervisor/reports/round_timeline.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "checkers/testing/read_text.hpp"
#include "harness/supervisor/findings/evidence.hpp"
#include "harness/supervisor/reports/history_report.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

constexpr TaskId maintenance = 2;

class RoundTimelines : public ::testing::Test {
 protected:
  /// `thread` is JSON.
  void add(const char* thread, const char* op, int key, bool result, int call, int ret) {
    lines_ += fmt::format(R"({{"thread":{},"op":"{}","key":{},"result":{},"call":{},"return":{}}})",
                          thread, op, key, result, call, ret);
  }

  /// Inserts the keys from 0, and takes the times below 0.
  void set_up(int keys) {
    for (int key = 0; key < keys; ++key)
      add(R"("set-up")", "insert", key, true, 2 * (key - keys), 2 * (key - keys) + 1);
  }

  using Turn = std::pair<TaskId, std::string>;

  std::vector<std::string> drawn(const std::vector<Turn>& turns, std::size_t clients = 2) {
    Schedule schedule;
    for (const auto& [task, letters] : turns) {
      for (const char letter : letters) schedule.path.push_back({task, EventKind{letter}});
    }
    SavedRound round{
        .history = read_text(lines_).history, .scenario = Scenario{}, .schedule = schedule};
    round.scenario->threads.resize(clients);
    return lines_of(round_timeline(round, witness_against(round.history, 1), {}));
  }

  std::string lines_;
};

TEST_F(RoundTimelines, PlaceMaintenanceAmongTheCalls) {
  set_up(1);
  add("0", "insert", 5, true, 0, 1);
  add("1", "contains", 0, false, 2, 3);
  add(R"("closing")", "contains", 0, true, 4, 5);
  EXPECT_THAT(
      drawn({{maintenance, "bmlml"},
             {0, "(s)"},
             {1, "b(l"},
             {maintenance, "Kms"},
             {1, "l)"},
             {maintenance, "s"},
             {0, "J"}}),
      ElementsAre("  set-up     insert(0) -> true",
                  "  thread 0               | insert(5) -> true |",
                  "  thread 1                                     | contains(0) -> false << |",
                  "  maintain() | 2 calls |                         |-------- 1 call ---------|"));
}

TEST_F(RoundTimelines, PlaceAThreadThatLivesThroughTheSetUp) {
  set_up(1);
  add("0", "contains", 0, false, 0, 1);
  EXPECT_THAT(
      drawn({{0, "S(s)(l"}, {first_own_task, "bs"}, {0, "l)"}}, 1),
      ElementsAre("  set-up     insert(0) -> true", "  thread 0     | contains(0) -> false << |",
                  "  its thread 1   | runs |"));
}

TEST_F(RoundTimelines, ClaimNoPlaceIfTheScheduleDoesNotFitTheHistory) {
  add("0", "contains", 0, true, 0, 1);
  EXPECT_THAT(drawn({{1, "()()"}, {maintenance, "ml"}}),
              ElementsAre("  thread 0     | contains(0) -> true << |",
                          "  maintain() |---------- 1 call ----------|"));
}

TEST_F(RoundTimelines, KeepEveryThreadOfARoundThatIsTooWide) {
  set_up(20);
  for (int i = 0; i < 5; ++i) add("0", "insert", 100 + i, true, 2 * i, 2 * i + 1);
  add("1", "contains", 7, false, 10, 11);
  const std::vector<std::string> rows =
      drawn({{0, "()()()()()"}, {1, "("}, {maintenance, "ml"}, {1, ")"}});
  ASSERT_EQ(rows.size(), 9);
  EXPECT_THAT(rows[0], HasSubstr("20 calls (insert 20), keys 0 to 19"));
  EXPECT_THAT(rows[1], HasSubstr("call 8 was insert(7) -> true"));
  EXPECT_THAT(rows[2], HasSubstr("insert(100) -> true"));
  EXPECT_EQ(rows[8].find('|'), rows[7].find('|') + 2) << rows[7] << rows[8];
}

TEST_F(RoundTimelines, GiveOneRowToAThreadThatALongRoundsWitnessLacks) {
  for (int i = 0; i < 30; ++i) add("0", "insert", 100 + i, true, 4 * i, 4 * i + 3);
  add("1", "contains", 7, true, 41, 42);
  EXPECT_THAT(drawn({}), ElementsAre(HasSubstr("thread 1      |--|       contains(7) -> true   <<"),
                                     "  thread 0   |--------|    (30 calls)"));
}

TEST_F(RoundTimelines, SayHowManyOfTheStructuresThreadsTheyLeaveOut) {
  add("0", "contains", 0, true, 0, 1);
  std::vector<Turn> turns{{0, "("}};
  for (TaskId task = first_own_task; task < first_own_task + 10; ++task)
    turns.emplace_back(task, "bs");
  turns.emplace_back(0, ")");
  const std::vector<std::string> rows = drawn(turns, 1);
  ASSERT_EQ(rows.size(), 8);
  EXPECT_THAT(rows[6], HasSubstr("its thread 10"));
  EXPECT_EQ(rows[7], "  (4 more of its threads not shown)");
}

std::string witness_rows(const std::string& text) {
  const History history = read_text(text).history;
  return witness_timeline(history, witness_against(history, 1).value(), {});
}

TEST(WitnessTimelines, ShowAWriteThatTheWitnessDoesNotNeed) {
  EXPECT_EQ(witness_rows(R"({"thread":0,"op":"get","key":3,"result":4,"call":0,"return":1}
                            {"thread":1,"op":"put","key":3,"value":4,"call":2,"return":3})"),
            "  thread 0   |--|          get(3) -> 4   <<   line 1\n"
            "  thread 1         |--|    put(3, 4)   line 2\n");
}

TEST(WitnessTimelines, ShowANamedOperationHoweverEarly) {
  std::string text = R"({"hindsight":1,"model":"append-map"})";
  std::string seen;
  for (int i = 0; i < 40; ++i) {
    text +=
        fmt::format(R"({{"thread":0,"op":"append","key":3,"value":"<{}>","call":{},"return":{}}})",
                    i, 2 * i, 2 * i + 1);
    if (i != 2) seen += fmt::format("<{}>", i);
  }
  text +=
      fmt::format(R"({{"thread":1,"op":"get","key":3,"result":"{}","call":99,"return":99}})", seen);
  EXPECT_THAT(witness_rows(text), HasSubstr(R"(append(3, "<2>"))"));
}

}  // namespace
}  // namespace hindsight::testing
