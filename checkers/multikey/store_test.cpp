#include <gmock/gmock.h>

#include "checkers/check/legal_order.hpp"
#include "checkers/testing/agreement.hpp"
#include "checkers/testing/brute_force.hpp"
#include "checkers/testing/read_text.hpp"
#include "checkers/testing/store_histories.hpp"

namespace hindsight::testing {
namespace {

struct StoreSubject {
  OpKind kind;
  PromiseKind promise = PromiseKind::none;
  PromiseKind neighbour = PromiseKind::none;  ///< Some histories must have the other verdict by it.
};

std::ostream& operator<<(std::ostream& out, const StoreSubject& subject) {
  return out << structure_operation(subject.kind).name << " " << name_of(subject.promise);
}

/// Whether a cache has an insert with no result, whose value has another source or a pending use.
bool has_doubtful_insert(const History& history) {
  const auto is_doubtful = [&](const Operation& insert) {
    if (insert.kind != OpKind::insert || insert.pending || insert.result != Atom::missing)
      return false;
    const auto is_its_entry = [&](const auto& entry) {
      return entry.key == insert.key && entry.value == insert.value;
    };
    return std::ranges::any_of(history.initial, is_its_entry) ||
           std::ranges::any_of(history.operations, [&](const Operation& op) {
             if (op.kind == OpKind::write_batch)
               return std::ranges::any_of(history.lists[op.batch()], is_its_entry);
             return (&op != &insert && is_its_entry(op)) ||
                    (op.pending && op.key == insert.key && op.expect == insert.value);
           });
  };
  return history.promises.is_cache() && std::ranges::any_of(history.operations, is_doubtful);
}

/// Each way to check a map.
class MapCheckers {
 public:
  /// Empty if each that applies gives `verdict`, or an `unknown` that it is allowed.
  std::string disagreement(const History& history, Verdict verdict) {
    for (std::size_t i = 0; i < checkers_.size(); ++i) {
      try {
        const CheckResult result = checkers_.at(i).check(history);
        decided_.at(i) += result.verdict == verdict ? 1 : 0;
        if (result.verdict == verdict ||
            (result.limit == Limit::silent_inserts && has_doubtful_insert(history)))
          continue;
        return "checker " + std::to_string(i) + " is wrong on\n" + history_text(history);
      } catch (const InputError& error) {
        EXPECT_THAT(error.what(), ::testing::HasSubstr("checker does not apply"));
      }
    }
    return "";
  }

  [[nodiscard]] const auto& decided() const { return decided_; }

 private:
  std::array<Checker, 5> checkers_{Checker(), Checker(in_reverse(), {.tries_narrow_search = false}),
                                   Checker({}, {Algorithm::wing_gong}),
                                   Checker({}, {Algorithm::search_recency}),
                                   Checker({}, {Algorithm::set_sweep})};
  std::array<std::uint64_t, 5> decided_{};
};

class EachStorePromise : public ::testing::TestWithParam<StoreSubject> {
 protected:
  /// Half are disturbed only in ways that leave each key legal alone, where that can be done.
  static History near_the_border(std::uint64_t seed) {
    History history = small_store_history(GetParam().kind, GetParam().promise, seed);
    Checker checker;
    for (std::uint64_t tries = 0; seed % 2 == 0 && tries < 12; ++tries) {
      History disturbed = history;
      disturb_store(disturbed, 12 * seed + tries);
      const CheckResult result = checker.check(disturbed);
      if (result.scope != Scope::keys) continue;
      if (result.verdict == Verdict::violation) return disturbed;
      history = std::move(disturbed);
    }
    disturb_store(history, ~seed);
    return history;
  }

  /// Whether the verdict turns on the subject: on its promise, or else on an instant across keys.
  static bool turns_on_subject(History history, bool is_legal) {
    if (GetParam().neighbour == PromiseKind::none)
      return !is_legal && Checker().check(history).scope == Scope::keys;
    history.promises.make(GetParam().kind, GetParam().neighbour);
    return Checker().check(history).verdict ==
           (is_legal ? Verdict::violation : Verdict::linearizable);
  }
};

TEST_P(EachStorePromise, EveryCheckerAgreesWithBruteForce) {
  MapCheckers checkers;
  std::uint64_t violations = 0;
  std::uint64_t turning = 0;
  const std::uint64_t trials = trial_count(800);
  for (std::uint64_t seed = 0; seed < trials; ++seed) {
    const History history = near_the_border(seed);
    const bool is_legal = brute_force_linearizable(history);
    ASSERT_EQ(checkers.disagreement(history, is_legal ? Verdict::linearizable : Verdict::violation),
              "");
    violations += is_legal ? 0 : 1;
    turning += turns_on_subject(history, is_legal) ? 1 : 0;
    if (has_weak_operation(history)) continue;
    const auto order = find_legal_order(history);
    ASSERT_EQ(order.has_value(), is_legal) << history_text(history);
    ASSERT_TRUE(!order || is_legal_order(history, *order)) << history_text(history);
  }
  EXPECT_GT(violations, trials / 10);
  EXPECT_LT(violations, trials * 9 / 10);
  EXPECT_GT(turning, trials / 100);
  EXPECT_GT(checkers.decided().front(), trials * 9 / 10);
  EXPECT_THAT(checkers.decided(), ::testing::Each(::testing::Gt(0U)));
}

TEST_P(EachStorePromise, AHistoryAndItsWitnessSurviveAFile) {
  Checker checker;
  for (std::uint64_t seed = 0; seed < trial_count(150); ++seed) {
    const History history = near_the_border(seed);
    const CheckResult result = checker.check(history);
    const std::string text = history_text(history);
    const History read = read_text(text).history;
    ASSERT_EQ(history_text(read), text);
    ASSERT_EQ(checker.check(read).verdict, result.verdict) << text;
    if (result.verdict != Verdict::violation) continue;
    const Witness witness = find_witness(history, result);
    const std::string saved = history_text(witness.history);
    ASSERT_FALSE(brute_force_linearizable(witness.history)) << saved << text;
    ASSERT_EQ(outcome_of(saved), "violation") << saved << text;
    ASSERT_EQ(witness.origins.size(), witness.history.operations.size());
    ASSERT_THAT(witness.sentence, ::testing::Not(::testing::HasSubstr("up to the return"))) << text;
  }
}

INSTANTIATE_TEST_SUITE_P(
    Stores, EachStorePromise,
    ::testing::Values(StoreSubject{OpKind::write_batch, PromiseKind::atomic, PromiseKind::weak},
                      StoreSubject{OpKind::write_batch, PromiseKind::weak, PromiseKind::atomic},
                      StoreSubject{OpKind::multi_get, PromiseKind::atomic, PromiseKind::weak},
                      StoreSubject{OpKind::multi_get, PromiseKind::weak, PromiseKind::atomic},
                      StoreSubject{OpKind::snapshot_get}, StoreSubject{OpKind::snapshot_scan},
                      StoreSubject{OpKind::reopen},
                      StoreSubject{OpKind::scan, PromiseKind::best_effort, PromiseKind::weak},
                      StoreSubject{OpKind::entries, PromiseKind::best_effort, PromiseKind::weak},
                      StoreSubject{OpKind::get, PromiseKind::best_effort, PromiseKind::atomic}),
    [](const auto& test) {
      std::string name(structure_operation(test.param.kind).name);
      if (test.param.promise != PromiseKind::none) name.append("_") += name_of(test.param.promise);
      return name;
    });

TEST(Stores, LongLegalHistoriesPassWithEachPromise) {
  using enum OpKind;
  for (const int keys : {4, 400}) {
    HistoryShape shape{.model = &models::map,
                       .operations = 3000,
                       .threads = 6,
                       .keys = keys,
                       .longest = 20,
                       .kinds = {put, insert, erase, get, write_batch, multi_get, scan, snapshot,
                                 snapshot_get, snapshot_get, snapshot_scan, release_snapshot},
                       .stall_percent = 2,
                       .scan_width = 16};
    const CheckLimits limits{.steps = 50'000'000};
    History history = random_history(shape, 1);
    EXPECT_EQ(Checker().check(history, limits).verdict, Verdict::linearizable) << keys;
    for (const OpKind kind : {write_batch, multi_get}) history.promises.weak.add(kind);
    EXPECT_EQ(Checker().check(history, limits).verdict, Verdict::linearizable) << keys;
    shape.loss_percent = 10;
    history = random_history(shape, 1);
    EXPECT_EQ(Checker().check(history, limits).verdict, Verdict::violation) << keys;
    history.promises.make(get, PromiseKind::best_effort);
    EXPECT_EQ(Checker().check(history, limits).verdict, Verdict::linearizable) << keys;
  }
}

TEST(Stores, NoWriteComesBetweenTwoReadsOfOneKeyAtOneInstant) {
  const std::string put = R"({"thread":0,"op":"put","key":1,"value":7,"call":1,"return":4})";
  EXPECT_EQ(outcome_of(put + R"(
    {"thread":1,"op":"snapshot","snapshot":1,"call":2,"return":3}
    {"thread":1,"op":"get","snapshot":1,"key":1,"result":null,"call":5,"return":6}
    {"thread":1,"op":"get","snapshot":1,"key":1,"result":7,"call":7,"return":8})"),
            "violation");
  EXPECT_EQ(outcome_of(put + R"(
    {"thread":1,"op":"multi_get","keys":[1,1],"result":[null,7],"call":2,"return":3})"),
            "violation");
}

TEST(Stores, ACachesWitnessLetsASilentInsertTakeEffectOnlyOnce) {
  const History history = read_text(R"({"promises":{"get":"best_effort"},"initial":[[1,5],[2,5]]}
    {"thread":0,"op":"clear","call":1,"return":6}
    {"thread":1,"op":"insert","key":2,"value":7,"call":2,"return":3}
    {"thread":1,"op":"multi_get","keys":[1,2],"result":[5,7],"call":4,"return":5}
    {"thread":1,"op":"get","key":2,"result":7,"call":7,"return":8}
    {"thread":1,"op":"put","key":2,"value":7,"call":9,"return":10})")
                              .history;
  const CheckResult result = Checker().check(history);
  ASSERT_EQ(result.verdict, Verdict::violation);
  EXPECT_EQ(find_witness(history, result).sentence,
            "No order of the operations has clear() take effect on keys 1 and 2 at one instant");
}

TEST(Stores, ACacheIsUnknownOnlyIfASilentInsertMayHaveGivenWhatWasSeen) {
  const auto check = [](const std::string& initial, const std::string& seen) {
    return Checker().check(read_text(R"({"promises":{"get":"best_effort"},"initial":[[1,)" +
                                     initial + R"(]]}
      {"thread":0,"op":"put","key":1,"value":8,"call":1,"return":2}
      {"thread":0,"op":"insert","key":1,"value":7,"call":3,"return":4}
      {"thread":0,"op":"get","key":1,"call":5,"return":6,"result":)" +
                                     seen + "}")
                               .history);
  };
  EXPECT_EQ(check("6", "7").verdict, Verdict::linearizable);
  EXPECT_EQ(check("7", "8").verdict, Verdict::linearizable);
  EXPECT_EQ(check("6", "6").verdict, Verdict::violation);
  EXPECT_EQ(check("7", "7").verdict, Verdict::unknown);
  EXPECT_EQ(check("7", "7").limit, Limit::silent_inserts);
}

}  // namespace
}  // namespace hindsight::testing
