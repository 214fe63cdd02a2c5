// The tests that hold each checker and each witness against brute force go through every model of
// the table. These are about what is particular to one.
#include <gmock/gmock.h>

#include "checkers/testing/agreement.hpp"
#include "checkers/testing/brute_force.hpp"
#include "checkers/testing/read_text.hpp"

namespace hindsight::testing {
namespace {

using ::testing::HasSubstr;

/// One process makes each call in turn. A read is invoked with nil.
std::string log_of(const std::vector<std::string>& calls) {
  std::string log;
  for (const std::string& call : calls)
    log +=
        "0 :invoke :" + (call.starts_with("read") ? "read nil" : call) + "\n0 :ok :" + call + "\n";
  return log;
}

std::string sentence_of(const std::string& text) {
  const History history = read_text(text).history;
  const CheckResult result = Checker().check(history);
  return result.verdict == Verdict::violation ? find_witness(history, result).sentence : "";
}

TEST(ModelTable, EachNameFindsItsOwnEntryAndAnUnknownOneFailsLoudly) {
  for (const Model* model : all_models()) {
    EXPECT_EQ(parse_history_model(model->name), model);
    EXPECT_EQ(model->subject.empty(), model->keys == KeyUse::always) << model->name;
    for (const Signature& operation : model->operations) {
      EXPECT_EQ(model->find(operation.name), &operation);
      EXPECT_EQ(&model->signature(operation.kind), &operation);
    }
    EXPECT_THROW(static_cast<void>(model->signature(own_kind(20))), std::logic_error);
  }
  EXPECT_THROW(parse_history_model("heap"), InputError);
  EXPECT_THROW(parse_structure_model("counter"), InputError);
}

TEST(MapModel, AWriteOfNullAgreesWithBruteForce) {
  Checker checker({}, {.tries_narrow_search = false});
  int passes = 0;
  for (std::uint64_t seed = 0; seed < trial_count(10'000); ++seed) {
    HistoryShape shape = small_shape(&models::map, seed);
    shape.values = 3;
    shape.kinds = {OpKind::put, OpKind::cas, OpKind::get, OpKind::erase, OpKind::contains};
    History history = random_history(shape, seed);
    for (Operation& op : history.operations) {
      for (Atom* atom : {&op.value, &op.expect, &op.result})
        *atom = *atom == Atom{1} ? Atom::null : *atom;
    }
    const bool legal = brute_force_linearizable(history);
    ASSERT_EQ(checker.check(history).verdict == Verdict::linearizable, legal)
        << history_text(history);
    passes += legal ? 1 : 0;
  }
  EXPECT_THAT(passes, ::testing::AllOf(::testing::Gt(1000), ::testing::Lt(trial_count(9900))));
}

TEST(CounterModel, ReadsReturnTheSumOfTheAddsBeforeThem) {
  EXPECT_EQ(outcome_of(log_of({"read 0", "add 2", "add -3", "read -1"})), "linearizable");
  EXPECT_EQ(sentence_of("1 :invoke :add 4\n1 :info :add 4\n" + log_of({"add 2", "read 3"})),
            "read() returned 3, but had to return 2 or 6");
  EXPECT_EQ(outcome_of(R"({"model":"counter","initial":[["a",7]]}
                          {"thread":0,"op":"add","key":"a","value":1,"call":1,"return":2}
                          {"thread":0,"op":"read","key":"b","result":0,"call":3,"return":4}
                          {"thread":0,"op":"read","key":"a","result":7,"call":5,"return":6})"),
            "violation");
}

TEST(CounterModel, RefusesWhatItCannotCount) {
  const ReadOptions as_counter{.model = &models::counter};
  EXPECT_THAT(outcome_of(log_of({"add :one"}), as_counter),
              HasSubstr("'add' must have an integer"));
  EXPECT_THAT(outcome_of(log_of({"add 1", "read nil"})), HasSubstr("'read' must have an integer"));
  EXPECT_THAT(outcome_of(log_of({"add 1", "add [5 1]"}), as_counter), HasSubstr("has a key"));
  const std::string huge = "add 4000000000000000000";
  EXPECT_THAT(outcome_of(log_of({huge, huge})), HasSubstr("past the limit"));
}

TEST(MutexModel, IsAcquiredOnlyWhileFreeAndReleasedOnlyWhileHeld) {
  EXPECT_EQ(outcome_of(log_of({"acquire nil", "release nil", "lock nil"})), "linearizable");
  EXPECT_EQ(outcome_of(log_of({"acquire [1 nil]", "acquire [2 nil]"})), "linearizable");
  EXPECT_EQ(sentence_of(log_of({"acquire nil", "acquire nil", "release nil"})),
            "acquire() returned, but no order of the operations has the lock free for it: "
            "acquire() had returned, and no other write could come between");
  EXPECT_THAT(sentence_of(log_of({"release nil"})), HasSubstr("has the lock held for it"));
  EXPECT_EQ(outcome_of(R"({"initial":true} {"thread":0,"op":"acquire","call":1,"return":2})"),
            "violation");
}

}  // namespace
}  // namespace hindsight::testing
