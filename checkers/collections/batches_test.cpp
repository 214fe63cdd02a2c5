#include "checkers/collections/batches.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <map>

#include "checkers/check/legal_order.hpp"
#include "checkers/collections/batch_excerpt.hpp"
#include "checkers/models/table.hpp"
#include "checkers/testing/agreement.hpp"
#include "checkers/testing/collection_histories.hpp"
#include "checkers/testing/read_text.hpp"

namespace hindsight::testing {
namespace {

/// Under weak order, the search must know whose value each call removed.
bool may_lack_producers(const History& history) {
  std::map<std::pair<Atom, Atom>, int> adds;
  for (const Entry& entry : history.initial) ++adds[{Atom::missing, entry.value}];
  bool has_pending_removal = false;
  for (const Operation& op : history.operations) {
    const Effect effect = history.model->signature(op.kind).effect;
    has_pending_removal = has_pending_removal || (op.pending && effect == Effect::removes);
    if (op.kind == OpKind::push) ++adds[{op.key, op.value}];
    if (op.kind != OpKind::push_many) continue;
    for (const ListedEntry& item : history.lists[op.batch()]) ++adds[{op.key, item.key}];
  }
  const bool has_repeats = std::ranges::any_of(adds, [](auto each) { return each.second > 1; });
  return history.promises.weak_order &&
         (has_pending_removal || (has_repeats && !history.promises.any_order));
}

/// The same calls, each made alone in that order. A pending one stays free to come later.
History in_sequence(const History& history, const std::vector<std::size_t>& order) {
  History sequence = history;
  sequence.operations.clear();
  for (const std::size_t index : order) {
    Operation& op = sequence.operations.emplace_back(history.operations[index]);
    op.call = op.ret = std::ssize(sequence.operations);
  }
  return sequence;
}

bool keeps_the_times(const History& history, const std::vector<std::size_t>& order) {
  Time latest_call = earliest_time;
  for (const std::size_t index : order) {
    const Operation& op = history.operations[index];
    if (!op.pending && op.ret < latest_call) return false;
    latest_call = std::max(latest_call, op.call);
  }
  for (std::size_t i = 0; i < history.operations.size(); ++i) {
    if (!history.operations[i].pending && std::ranges::count(order, i) != 1) return false;
  }
  return true;
}

/// Counts, for each promise, the legal histories that the next stronger one would not allow.
void count_needed_promises(const History& legal, std::map<std::string, std::uint64_t>& needed) {
  const auto count = [&](std::string_view about, PromiseKind made, const auto& make) {
    if (made == PromiseKind::atomic) return;
    History stricter = legal;
    make(stricter.promises, made == PromiseKind::weak ? PromiseKind::atomic : PromiseKind::weak);
    if (!brute_force_collection(stricter)) ++needed[fmt::format("{} {}", name_of(made), about)];
  };
  for (const CollectionPromise& promise : collection_promises) {
    count(promise.name, promise.in(legal.promises),
          [&](PromiseTable& table, PromiseKind made) { promise.make(table, made); });
  }
  for (const OpKind kind : {OpKind::push_many, OpKind::pop_many}) {
    count(structure_operation(kind).name, legal.promises.about(kind),
          [&](PromiseTable& table, PromiseKind made) { table.make(kind, made); });
  }
}

class BatchesOfEachCollection : public ::testing::TestWithParam<std::string> {
 protected:
  /// Some are of two collections, with keys 0 and 1.
  static History history_for(std::uint64_t seed) {
    const Model* model = parse_history_model(GetParam());
    History history = border_batch_history(model, seed);
    if (seed % 5 != 0) return history;
    History other = border_batch_history(model, seed + 1);
    history.initial.clear();
    for (Operation& op : history.operations) op.key = Atom{0};
    for (Operation op : other.operations) {
      op.key = Atom{1};
      if (const auto name = other.atoms.as_string(op.thread))
        op.thread = history.atoms.string(*name);
      if (op.kind == OpKind::pop_many && !op.pending)
        op.result = history.lists.add(other.lists[op.result]);
      if (op.batch() != Atom::missing) op.expect = history.lists.add(other.lists[op.batch()]);
      history.operations.push_back(op);
    }
    return history;
  }

  static bool is_legal_on_each_key(const History& history) {
    return std::ranges::all_of(std::array{Atom::missing, Atom{0}, Atom{1}}, [&](Atom key) {
      History one = history;
      std::erase_if(one.operations, [&](const Operation& op) { return op.key != key; });
      return brute_force_collection(one);
    });
  }

  /// The verdict, or `unknown` if the checker does not apply.
  static Verdict verdict_of(Checker& checker, const History& history) {
    try {
      const CheckResult result = checker.check(history);
      EXPECT_TRUE(result.verdict != Verdict::unknown ||
                  (result.limit == Limit::producers && may_lack_producers(history)))
          << history_text(history);
      return result.verdict;
    } catch (const InputError& error) {
      EXPECT_THAT(error.what(), ::testing::HasSubstr("collection-sweep checker does not apply"));
      return Verdict::unknown;
    }
  }
};

TEST_P(BatchesOfEachCollection, EveryCheckerAgreesWithBruteForce) {
  std::array checkers{Checker(), Checker(in_reverse(), {Algorithm::wing_gong}),
                      Checker({}, {Algorithm::collection_sweep})};
  std::array<std::uint64_t, checkers.size()> decided{};
  std::map<std::string, std::uint64_t> needed;
  std::uint64_t violations = 0;
  const std::uint64_t trials = trial_count(2000);
  for (std::uint64_t seed = 0; seed < trials; ++seed) {
    const History history = history_for(seed);
    const bool is_legal = is_legal_on_each_key(history);
    for (std::size_t i = 0; i < checkers.size(); ++i) {
      const Verdict verdict = verdict_of(checkers.at(i), history);
      ASSERT_NE(verdict, is_legal ? Verdict::violation : Verdict::linearizable)
          << "checker " << i << "\n"
          << history_text(history);
      decided.at(i) += verdict == Verdict::unknown ? 0 : 1;
    }
    violations += is_legal ? 0 : 1;
    if (is_legal && !history.has_keys()) count_needed_promises(history, needed);
  }
  EXPECT_GT(violations, trials / 5);
  EXPECT_LT(violations, trials * 4 / 5);
  EXPECT_GT(decided[0], trials * 9 / 10);
  EXPECT_GT(decided[1], trials * 9 / 10);
  EXPECT_GT(decided[2], trials / 100);
  for (const char* promise :
       {"weak push_many", "weak pop_many", "best_effort empty", "best_effort order"})
    EXPECT_GT(needed[promise], trials / 1000) << promise;
}

TEST_P(BatchesOfEachCollection, AnOrderIsFoundJustIfThereIsOne) {
  std::uint64_t orders = 0;
  const std::uint64_t trials = trial_count(800);
  for (std::uint64_t seed = 0; seed < trials; ++seed) {
    History history = history_for(seed);
    history.promises = {.capacity = history.promises.capacity};
    const auto order = find_legal_order(history);
    ASSERT_EQ(order.has_value(), is_legal_on_each_key(history)) << history_text(history);
    if (!order) continue;
    ++orders;
    ASSERT_TRUE(keeps_the_times(history, *order)) << history_text(history);
    History sequence = in_sequence(history, *order);
    // With no stated capacity, only its overlap with another call may have excused a refusal.
    if (history.promises.capacity == 0)
      std::erase_if(sequence.operations, [](const Operation& op) { return op.result == Atom::no; });
    ASSERT_TRUE(is_legal_on_each_key(sequence)) << history_text(history);
  }
  EXPECT_GT(orders, trials / 5);
}

TEST_P(BatchesOfEachCollection, ALegalHistoryHasNoSliceThatFails) {
  std::uint64_t slices = 0;
  Checker checker;
  const auto judge = [&](const History& slice, const CheckLimits& limits) {
    ++slices;
    return checker.check(slice, limits).verdict;
  };
  const std::uint64_t trials = trial_count(8);
  for (std::uint64_t seed = 0; seed < trials; ++seed) {
    const History history =
        random_collection_history({.model = parse_history_model(GetParam()),
                                   .operations = 400,
                                   .threads = 2,
                                   .values = seed % 4 == 0 ? 100 : 0,
                                   .initial = 3,
                                   .push_percent = 60,
                                   .peek_percent = 10,
                                   .promises = {.capacity = seed % 2 == 0 ? 0U : 6U},
                                   .batch_percent = 40},
                                  seed);
    ASSERT_FALSE(first_failing_slice(history, {}, judge)) << history_text(history);
  }
  EXPECT_GT(slices, trials);
}

TEST_P(BatchesOfEachCollection, AHistoryAndItsWitnessSurviveAFile) {
  Checker checker;
  for (std::uint64_t seed = 0; seed < trial_count(300); ++seed) {
    const History history = history_for(seed);
    const CheckResult result = checker.check(history);
    const std::string text = history_text(history);
    const History read = read_text(text).history;
    ASSERT_EQ(history_text(read), text);
    ASSERT_EQ(checker.check(read).verdict, result.verdict) << text;
    if (result.verdict != Verdict::violation) continue;
    const Witness witness = find_witness(history, result);
    const std::string saved = history_text(witness.history);
    ASSERT_FALSE(is_legal_on_each_key(witness.history)) << saved << text;
    ASSERT_EQ(outcome_of(saved), "violation") << saved << text;
    ASSERT_EQ(witness.origins.size(), witness.history.operations.size());
    ASSERT_NE(witness.sentence, "");
  }
}

INSTANTIATE_TEST_SUITE_P(Batches, BatchesOfEachCollection,
                         ::testing::Values("queue", "stack", "priority-queue", "max-priority-queue",
                                           "work-deque"));

TEST(Batches, ALongHistoryIsDecidedWithEitherPromise) {
  for (const Model* model : {&models::queue, &models::stack}) {
    History history = random_collection_history(
        {.model = model, .operations = 5000, .threads = 4, .batch_percent = 30}, 1);
    const CheckLimits limits{.steps = 5'000'000};
    EXPECT_EQ(Checker().check(history, limits).verdict, Verdict::linearizable);
    for (const OpKind kind : {OpKind::push_many, OpKind::pop_many}) {
      history.promises.make(kind, PromiseKind::weak);
      EXPECT_EQ(Checker().check(history, limits).verdict, Verdict::linearizable);
    }
  }
}

TEST(Batches, ATornBatchIsFoundAmongManyValuesOfDoubtfulOrder) {
  // Each pair of values is added at once, and removed at once, so it can have either order.
  constexpr int pairs = 100;
  std::string text = R"({"model":"queue"}
    {"thread":0,"op":"push_many","values":[-1,-2],"result":2,"call":500,"return":501}
    {"thread":0,"op":"pop","result":-2,"call":2000,"return":2001}
    {"thread":0,"op":"pop","result":-1,"call":2002,"return":2003})";
  for (int value = 0; value < 2 * pairs; ++value) {
    text += fmt::format(R"({{"thread":{0},"op":"push","value":{1},"call":{2},"return":{2}}}
                           {{"thread":{0},"op":"pop","result":{1},"call":{3},"return":{3}}})",
                        value % 2, value, value / 2, 1000 + value / 2);
  }
  const History history = read_text(text).history;
  const CheckLimits limits{.steps = 1'000'000};
  const CheckResult result = Checker().check(history, limits);
  ASSERT_EQ(result.verdict, Verdict::violation);
  EXPECT_THAT(find_witness(history, result, limits).origins, ::testing::ElementsAre(0, 1, 2));
}

TEST(Batches, ValuesThatNeverComeOutAreNotTriedInEachOrder) {
  const History history = read_text(R"({"model":"queue","promises":{"push_many":"weak"}}
    {"thread":0,"op":"push_many","values":[1,2,3,4,5,6,7,8,9,10,11,12],"result":12,"call":1,"return":2}
    {"thread":0,"op":"push_many","values":[13,14],"result":2,"call":3,"return":4}
    {"thread":0,"op":"pop_many","most":2,"result":[1,13],"call":5,"return":6})")
                              .history;
  EXPECT_EQ(Checker({}, {Algorithm::wing_gong}).check(history, {.steps = 100'000}).verdict,
            Verdict::violation);
}

TEST(Batches, ASentenceNamesTheWholeBatch) {
  const auto explained = [](const std::string& added, const std::string& removed) {
    const History history = read_text(fmt::format(R"({{"model":"queue"}}
      {{"thread":0,"op":"push_many","values":[1,2],"result":{},"call":1,"return":2}}
      {{"thread":0,"op":"pop_many","most":2,"result":{},"call":3,"return":4}})",
                                                  added, removed))
                                .history;
    return find_witness(history, Checker().check(history)).sentence;
  };
  EXPECT_EQ(explained("3", "[]"),
            "push_many([1, 2]) returned 3, which is more values than it was given");
  EXPECT_EQ(explained("-1", "[]"), "push_many([1, 2]) returned -1, which is not a count of values");
  EXPECT_EQ(explained("2", "[1,2,3]"),
            "pop_many(2) returned [1, 2, 3], which is more values than it was asked for");
  EXPECT_EQ(explained("1", "[1,2]"), "pop_many(2) returned 2, but nothing had added that value");
  EXPECT_THAT(explained("2", "[2,1]"),
              ::testing::StartsWith("pop_many(2) returned [2, 1], which no order of the operations "
                                    "explains with each batch at one instant. "));
}

TEST(Batches, AWrongGuessAtOneCollectionIsNotBlamedForTheFaultOfAnother) {
  const History history = read_text(R"({"model":"queue"}
    {"thread":0,"op":"push_many","key":1,"values":[1,2],"call":1}
    {"thread":1,"op":"pop_many","key":1,"most":2,"result":[1,2],"call":2,"return":3}
    {"thread":1,"op":"push_many","key":2,"values":[1,2],"result":2,"call":4,"return":5}
    {"thread":1,"op":"pop_many","key":2,"most":2,"result":[2,1],"call":6,"return":7})")
                              .history;
  const CheckResult result = Checker().check(history);
  EXPECT_EQ(result.verdict, Verdict::violation);
  EXPECT_EQ(result.key, Atom{2});
}

/// A batch that comes out in the wrong order, and then that many pending batches of two values.
CheckResult check_with_pending_batches(int count) {
  std::string text = R"({"model":"queue"}
    {"thread":0,"op":"push_many","values":[1,2],"result":2,"call":1,"return":2}
    {"thread":0,"op":"pop_many","most":2,"result":[2,1],"call":3,"return":6})";
  for (int i = 1; i <= count; ++i) {
    text += fmt::format(R"({{"thread":{0},"op":"push_many","values":[{0}0,{0}1],"call":7}})", i);
  }
  return Checker().check(read_text(text).history);
}

TEST(Batches, TooManyGuessesAtPendingBatchesGiveUnknown) {
  static_assert(most_guesses == 1 << 10);
  EXPECT_EQ(check_with_pending_batches(10).verdict, Verdict::violation);
  const CheckResult result = check_with_pending_batches(11);
  EXPECT_EQ(result.verdict, Verdict::unknown);
  EXPECT_EQ(result.limit, Limit::pending_batches);
}

}  // namespace
}  // namespace hindsight::testing
