#include <gmock/gmock.h>

#include <map>
#include <sstream>

#include "checkers/check/legal_order.hpp"
#include "checkers/collections/collection_sweep.hpp"
#include "checkers/formats/writer.hpp"
#include "checkers/models/table.hpp"
#include "checkers/testing/collection_histories.hpp"
#include "checkers/testing/read_text.hpp"
#include "checkers/witness/witness.hpp"

namespace hindsight::testing {
namespace {

class EachCollection : public ::testing::TestWithParam<std::string> {
 protected:
  static const Model* model() { return parse_history_model(GetParam()); }
};

TEST_P(EachCollection, TheSweepAndTheSearchAgreeWithBruteForce) {
  Checker automatic;
  Checker search({}, {Algorithm::wing_gong});
  CollectionSweep sweep;
  std::map<bool, int> verdicts;
  int swept = 0;
  constexpr int histories = 20'000;
  for (std::uint64_t seed = 0; seed < histories; ++seed) {
    const History history = border_collection_history(model(), seed);
    const bool is_legal = brute_force_collection(history);
    ++verdicts[is_legal];
    const auto [fault, obstacle] = sweep.check(history);
    swept += obstacle.empty() ? 1 : 0;
    ASSERT_TRUE(!obstacle.empty() || is_legal == !fault) << history_text(history);
    for (Checker* checker : {&automatic, &search}) {
      const CheckResult result = checker->check(history);
      if (result.limit == Limit::producers && history.promises.weak_order) continue;
      ASSERT_EQ(result.verdict, is_legal ? Verdict::linearizable : Verdict::violation)
          << history_text(history);
    }
  }
  EXPECT_GT(verdicts[true], histories / 4);
  EXPECT_GT(verdicts[false], histories / 5);
  EXPECT_GT(swept, model() == &models::work_deque ? histories / 10 : histories * 2 / 3);
}

TEST_P(EachCollection, AWitnessFailsOnItsOwnAndSurvivesAFile) {
  Checker checker;
  for (std::uint64_t seed = 0; seed < 4000; ++seed) {
    const History history = border_collection_history(model(), seed);
    const CheckResult result = checker.check(history);
    if (result.verdict != Verdict::violation) continue;
    const Witness witness = find_witness(history, result);
    const std::string text = history_text(witness.history);
    ASSERT_FALSE(brute_force_collection(witness.history)) << text << history_text(history);
    ASSERT_EQ(history_text(read_text(text).history), text);
    ASSERT_NE(witness.sentence, "");
  }
}

TEST_P(EachCollection, ALongHistoryIsDecidedAndHasAnOrderAndASmallWitness) {
  for (const std::uint32_t capacity : {0U, 5U}) {
    History history = random_collection_history({.model = model(),
                                                 .operations = 20'000,
                                                 .threads = 4,
                                                 .push_percent = 55,
                                                 .promises = {.capacity = capacity}},
                                                1);
    const CheckLimits limits{.steps = 5'000'000};
    EXPECT_EQ(Checker().check(history, limits).verdict, Verdict::linearizable);
    EXPECT_EQ(find_legal_order(history, limits).value().size(), history.operations.size());
    const auto removal = std::find_if(history.operations.begin() + 10'000, history.operations.end(),
                                      [](const Operation& op) { return is_datum(op.result); });
    history.operations.push_back(*removal);
    const CheckResult result = Checker().check(history, limits);
    ASSERT_EQ(result.verdict, Verdict::violation);
    EXPECT_EQ(find_witness(history, result).history.operations.size(), 3U);
  }
}

INSTANTIATE_TEST_SUITE_P(Collections, EachCollection,
                         ::testing::Values("queue", "stack", "priority-queue", "max-priority-queue",
                                           "work-deque"));

/// Each word is a call that overlaps no other: +7 pushes, !7 finds it full, -7 pops, - finds it
/// empty and ^7 steals.
std::string sentence_for(const Model& model, const std::string& calls, PromiseTable promises = {}) {
  History history{.model = &model, .promises = promises};
  std::istringstream words(calls);
  for (std::string word; words >> word;) {
    const auto time = 2 * std::ssize(history.operations);
    const Atom value = word.size() > 1 ? Atom{std::stoi(word.substr(1))} : Atom::null;
    Operation op{.call = time, .ret = time + 1, .thread = Atom{time}, .result = value};
    op.kind = word[0] == '^' ? OpKind::steal : OpKind::pop;
    if (word[0] == '+' || word[0] == '!') {
      op.kind = OpKind::push;
      op.value = std::exchange(op.result, boolean_atom(word[0] == '+'));
    }
    history.operations.push_back(op);
  }
  const CheckResult result = Checker().check(history);
  return result.verdict == Verdict::violation ? find_witness(history, result).sentence : "";
}

TEST(Collections, EachFaultHasAPlainSentence) {
  using ::testing::StartsWith;
  const std::string may_seem_empty =
      ". These results break the promise that 'empty' is atomic, and would keep a best_effort one";
  EXPECT_EQ(sentence_for(models::queue, "+1 +2 -1 -"),
            "pop() found the queue empty, though push(2) had returned and nothing had removed 2: "
            "that value is lost" +
                may_seem_empty);
  EXPECT_EQ(sentence_for(models::stack, "+1 - -1"),
            "pop() found the stack empty while 1 was in it: push(1) had returned, and 1 came out "
            "only later" +
                may_seem_empty);
  EXPECT_EQ(sentence_for(models::queue, "+1 -1 -1"),
            "pop() returned 1, and so did another call, pop(): a value that was added once is "
            "duplicated");
  EXPECT_EQ(sentence_for(models::queue, "+1 -2"),
            "pop() returned 2, but nothing had added that value");
  EXPECT_EQ(sentence_for(models::queue, "-1 +1"), "pop() returned 1 before push(1) was called");
  EXPECT_EQ(sentence_for(models::queue, "+1 +2 -2 -1"),
            "pop() returned 2 out of order: push(1) had returned before push(2) was called, and 1 "
            "was still in the queue. These results break the promise that 'order' is atomic, and "
            "would keep a weak one");
  EXPECT_EQ(sentence_for(models::queue, "+1 +2 -2 -1", {.weak_order = true}), "");
  EXPECT_THAT(sentence_for(models::stack, "+1 +2 -1"),
              StartsWith("pop() returned 1 out of order: push(1) had returned before push(2) was "
                         "called, and 2 was still in the stack"));
  EXPECT_THAT(sentence_for(models::priority_queue, "+2 +1 -2"),
              StartsWith("pop() returned 2 out of order: 1, which is less, was in the queue"));
  EXPECT_THAT(sentence_for(models::work_deque, "+1 +2 ^2"),
              StartsWith("steal() returned 2, which no order of the operations explains"));
  EXPECT_EQ(sentence_for(models::queue, "+1 !2"), "");
  EXPECT_EQ(sentence_for(models::queue, "+1 !2", {.capacity = 2}),
            "push(2) found the queue full, though it held fewer values than its capacity of 2 "
            "throughout that call");
  EXPECT_EQ(sentence_for(models::queue, "+1 +2", {.capacity = 1}),
            "push(2) added its value, and the queue then held more than its capacity of 1");
}

}  // namespace
}  // namespace hindsight::testing
