#include "checkers/check/checker.hpp"

#include <gmock/gmock.h>

#include <filesystem>
#include <fstream>

#include "checkers/base/text.hpp"
#include "checkers/check/legal_order.hpp"
#include "checkers/check/parallel.hpp"
#include "checkers/check/zero_start.hpp"
#include "checkers/formats/text_file.hpp"
#include "checkers/formats/writer.hpp"
#include "checkers/testing/brute_force.hpp"
#include "checkers/testing/random_history.hpp"
#include "checkers/testing/read_text.hpp"
#include "checkers/witness/witness.hpp"

namespace hindsight {
namespace {

using testing::random_history;
using testing::small_shape;

class AgainstBruteForce : public ::testing::TestWithParam<std::size_t> {
 protected:
  static const Model* model() { return testing::store_models()[GetParam()]; }
};

TEST_P(AgainstBruteForce, AgreesNearTheBorderBetweenVerdicts) {
  constexpr std::uint64_t trials = 30'000;
  Checker checker;
  std::uint64_t violations = 0;
  for (std::uint64_t seed = 0; seed < trials; ++seed) {
    History history = random_history(small_shape(model(), seed), seed);
    ASSERT_EQ(checker.check(history).verdict, Verdict::linearizable) << history_text(history);
    testing::disturb(history, ~seed);
    if (seed % 5 == 0) testing::disturb(history, seed + trials);
    const bool legal = testing::brute_force_linearizable(history);
    ASSERT_EQ(checker.check(history).verdict, legal ? Verdict::linearizable : Verdict::violation)
        << history_text(history);
    const auto order = find_legal_order(history);
    ASSERT_EQ(order && testing::is_legal_order(history, *order), legal) << history_text(history);
    violations += legal ? 0 : 1;
  }
  EXPECT_GT(violations, trials / 20);
  EXPECT_LT(violations, trials * 9 / 10);
}

TEST_P(AgainstBruteForce, LongLegalHistoriesPassOnAnyNumberOfCores) {
  const History history =
      random_history({.model = model(), .operations = 50'000, .threads = 8, .keys = 300}, 1);
  EXPECT_EQ(Checker().check(history).verdict, Verdict::linearizable);
  const CheckResult parallel = Checker(spread_over_cores(4)).check(history);
  EXPECT_EQ(parallel.verdict, Verdict::linearizable);
  EXPECT_EQ(parallel.keys, model()->keys == KeyUse::never ? 1U : 300U);
  EXPECT_TRUE(testing::is_legal_order(history, find_legal_order(history).value()));
}

INSTANTIATE_TEST_SUITE_P(Models, AgainstBruteForce,
                         ::testing::Range<std::size_t>(0, testing::store_models().size()));

/// Adds a violation on `key` that takes a search exponential time to prove: a crowd of writes of
/// few values, and after them two gets that disagree.
void add_hard_key(History& history, Atom key) {
  constexpr int values = 24;
  constexpr int copies = 3;
  history.model = &models::map;
  Time now = 1;
  for (int read = 0; read <= values * copies; ++read, now += 2) {
    const Atom value{read % values};
    history.operations.push_back(
        {.call = now, .ret = now + 1, .key = key, .result = value, .kind = OpKind::get});
    if (read == values * copies) break;
    history.operations.push_back(
        {.call = 0, .ret = 1000, .key = key, .value = value, .kind = OpKind::put});
    history.operations.push_back({.call = 0,
                                  .ret = 1000,
                                  .key = key,
                                  .expect = value,
                                  .value = Atom{(read * 7 + 1) % values},
                                  .result = Atom::yes,
                                  .kind = OpKind::cas});
  }
  for (const Time time : {2000, 2002}) {
    const Atom value{time == 2000 ? 0 : 1};
    history.operations.push_back(
        {.call = time, .ret = time, .key = key, .result = value, .kind = OpKind::get});
  }
}

TEST(Checker, EachLimitGivesUnknownAndNamesTheKey) {
  History history;
  add_hard_key(history, Atom{7});
  const std::atomic<bool> cancelled{true};
  const std::pair<CheckLimits, Limit> cases[] = {
      {{.deadline = CheckLimits::Clock::now()}, Limit::time},
      {{.bytes = 1 << 20}, Limit::memory},
      {{.steps = 100'000}, Limit::steps},
      {{.cancel = &cancelled}, Limit::cancelled},
  };
  for (const auto& [limits, limit] : cases) {
    const CheckResult result = Checker().check(history, limits);
    EXPECT_EQ(result.verdict, Verdict::unknown);
    EXPECT_EQ(result.limit, limit);
    EXPECT_EQ(result.key, Atom{7});
  }
}

TEST(Checker, HardKeysEndAtTheMemoryLimitInParallelToo) {
  History history;
  for (int key = 0; key < 3; ++key) add_hard_key(history, Atom{key});
  const CheckResult result = Checker(spread_over_cores(2)).check(history, {.bytes = 1 << 20});
  EXPECT_EQ(result.verdict, Verdict::unknown);
  EXPECT_EQ(result.limit, Limit::memory);
}

TEST(Checker, HardKeysDoNotHoldUpAnEasyViolation) {
  History history;
  for (int key = 0; key < 4; ++key) add_hard_key(history, Atom{key});
  history.operations.push_back(
      {.call = 1, .ret = 2, .key = Atom{9}, .result = Atom{5}, .kind = OpKind::get});
  for (const Spread& spread : {Spread{}, spread_over_cores(2)}) {
    const CheckResult result = Checker(spread).check(history);
    EXPECT_EQ(result.verdict, Verdict::violation);
    EXPECT_EQ(result.key, Atom{9});
    EXPECT_EQ(result.stuck, history.operations.size() - 1);
  }
}

TEST(Checker, HandlesMoreOpenOperationsThanAWordHasBits) {
  History history{.model = &models::set};
  for (int i = 0; i < 200; ++i) {
    history.operations.push_back({.call = 0,
                                  .ret = 10 + i,
                                  .key = Atom{1},
                                  .result = Atom::yes,
                                  .kind = i < 100 ? OpKind::erase : OpKind::insert});
  }
  EXPECT_EQ(Checker().check(history).verdict, Verdict::linearizable);
  history.operations.back().kind = OpKind::erase;
  EXPECT_EQ(Checker().check(history).verdict, Verdict::violation);
}

TEST(Checker, EachKeyGetsTheCheapestAlgorithmAndAForcedOneMustFit) {
  const History history = testing::read_text(R"(
    {"thread":0,"op":"insert","key":1,"value":5,"result":true,"call":1,"return":2}
    {"thread":0,"op":"put","key":2,"value":5,"call":3,"return":4}
    {"thread":0,"op":"put","key":3,"value":5,"call":5,"return":6}
    {"thread":0,"op":"put","key":3,"value":5,"call":7,"return":8})")
                              .history;
  EXPECT_THAT(Checker({}, {.tries_narrow_search = false}).check(history).keys_by_algorithm,
              ::testing::ElementsAre(1, 1, 1, 0));
  EXPECT_THAT(Checker({}, {Algorithm::wing_gong}).check(history).keys_by_algorithm,
              ::testing::ElementsAre(0, 0, 3, 0));
  const auto refuses = [](const History& unfit, Algorithm algorithm, const char* cause) {
    EXPECT_THAT([&] { Checker({}, {algorithm}).check(unfit); },
                ::testing::ThrowsMessage<InputError>(::testing::HasSubstr(cause)));
  };
  refuses(history, Algorithm::set_sweep, "put(2, 5) on line 3");
  refuses(history, Algorithm::search_recency, "insert(1, 5) -> true on line 2");
  History repeated = history;
  repeated.operations.erase(repeated.operations.begin());
  refuses(repeated, Algorithm::search_recency, "key 3, where a value is written twice");
}

TEST(Checker, TimesAtTheEndsOfTheRangeAreLikeAnyOthers) {
  Checker checker({}, {.tries_narrow_search = false});
  for (std::uint64_t seed = 0; seed < 6000; ++seed) {
    testing::HistoryShape shape = small_shape(seed % 3 == 0 ? &models::set : &models::map, seed);
    if (seed % 3 == 1) shape.kinds = {OpKind::put, OpKind::erase, OpKind::get};
    History history = testing::border_history(shape, seed);
    for (Operation& op : history.operations) {
      for (Time* time : {&op.call, &op.ret}) {
        *time = *time < 3 ? earliest_time : (*time > 9 ? latest_time : *time);
      }
    }
    ASSERT_EQ(checker.check(history).verdict == Verdict::linearizable,
              testing::brute_force_linearizable(history))
        << history_text(history);
  }
}

TEST(Checker, DecidesAContendedKeyWithLongOpenWritesInFewSteps) {
  const std::array<const Model*, 2> versioned_or_not{&models::map, &models::versioned_map};
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    const History history = random_history({.model = versioned_or_not.at(seed % 2),
                                            .operations = 3000,
                                            .threads = 64,
                                            .longest = 50,
                                            .stall_percent = 5},
                                           seed);
    EXPECT_EQ(Checker().check(history, {.steps = 50'000'000}).verdict, Verdict::linearizable)
        << seed;
  }
}

TEST(Checker, GivesTheKnownVerdictOnEachSharedHistory) {
  const std::filesystem::path folder = HINDSIGHT_SHARED_HISTORIES;
  std::ifstream verdicts(folder / "verdicts.tsv");
  if (!verdicts) GTEST_SKIP() << "the histories with known verdicts are not in " << folder;
  int checked = 0;
  for (std::string file, model, verdict; verdicts >> file >> model >> verdict;) {
    if (file == "file") continue;
    SCOPED_TRACE(file);
    TextFile source(folder / file);
    HistoryFile read = read_history(source);
    History& history = read.history;
    EXPECT_EQ(history.model->name, model);
    const CheckResult result = Checker().check(history);
    ASSERT_EQ(result.verdict, verdict == "violation" ? Verdict::violation : Verdict::linearizable);
    if (result.verdict == Verdict::linearizable) {
      EXPECT_TRUE(testing::is_legal_order(history, find_legal_order(history).value()));
    } else {
      const Witness witness = find_witness(history, result);
      EXPECT_EQ(Checker().check(witness.history).verdict, Verdict::violation);
      EXPECT_FALSE(witness.alternatives.empty());
      const auto from_zero =
          read.has_unstated_start ? check_from_zero(history, {}, {}) : std::nullopt;
      EXPECT_EQ(from_zero.value_or(result).verdict, Verdict::violation);
    }
    ++checked;
  }
  EXPECT_GT(checked, 0);
}

}  // namespace
}  // namespace hindsight
