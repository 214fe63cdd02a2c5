#include "checkers/checker.hpp"

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>

#include "checkers/formats/writer.hpp"
#include "checkers/parallel.hpp"
#include "checkers/testing/brute_force.hpp"
#include "checkers/testing/random_history.hpp"
#include "checkers/testing/read_text.hpp"

namespace hindsight {
namespace {

using testing::HistoryShape;
using testing::random_history;

class AgainstBruteForce : public ::testing::TestWithParam<ModelKind> {};

HistoryShape small_shape(ModelKind model, std::uint64_t seed) {
  const auto digit = [&](std::uint64_t base) {
    return static_cast<int>(std::exchange(seed, seed / base) % base);
  };
  return {.model = model,
          .operations = 3 + digit(7),
          .threads = 2 + digit(3),
          .keys = 1 + digit(2),
          .values = 2 * digit(2),
          .longest = 1 + 2 * digit(2),
          .pending_percent = 20 * digit(3),
          .blind_percent = 50 * digit(3),
          .starts_filled = digit(2) == 1};
}

TEST_P(AgainstBruteForce, AgreesNearTheBorderBetweenVerdicts) {
  constexpr std::uint64_t trials = 30'000;
  Checker checker;
  std::uint64_t violations = 0;
  for (std::uint64_t seed = 0; seed < trials; ++seed) {
    History history = random_history(small_shape(GetParam(), seed), seed);
    ASSERT_EQ(checker.check(history).verdict, Verdict::linearizable) << history_text(history);
    testing::disturb(history, seed);
    if (seed % 5 == 0) testing::disturb(history, seed + trials);
    const bool legal = testing::brute_force_linearizable(history);
    ASSERT_EQ(checker.check(history).verdict, legal ? Verdict::linearizable : Verdict::violation)
        << history_text(history);
    violations += legal ? 0 : 1;
  }
  EXPECT_GT(violations, trials / 10);
  EXPECT_LT(violations, trials * 9 / 10);
}

TEST_P(AgainstBruteForce, LongLegalHistoriesPassOnAnyNumberOfCores) {
  const History history =
      random_history({.model = GetParam(), .operations = 50'000, .threads = 8, .keys = 300}, 1);
  EXPECT_EQ(Checker().check(history).verdict, Verdict::linearizable);
  const CheckResult parallel = Checker(spread_over_cores(4)).check(history);
  EXPECT_EQ(parallel.verdict, Verdict::linearizable);
  EXPECT_EQ(parallel.keys, 300U);
}

INSTANTIATE_TEST_SUITE_P(Models, AgainstBruteForce,
                         ::testing::Values(ModelKind::set, ModelKind::map,
                                           ModelKind::versioned_map));

/// Adds a violation on `key` that takes a search exponential time to prove: blind puts of few
/// values, read in an order that needs one put more than there is.
void add_hard_key(History& history, Atom key) {
  constexpr int values = 24;
  constexpr int copies = 3;
  history.model = ModelKind::map;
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
  history.operations.push_back(
      {.call = 2000, .ret = 2001, .key = key, .result = Atom::no, .kind = OpKind::contains});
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
  History history;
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

TEST(Checker, GivesTheKnownVerdictOnEachSharedCase) {
  const std::filesystem::path folder = HINDSIGHT_SHARED_HISTORIES;
  std::ifstream verdicts(folder / "verdicts.tsv");
  if (!verdicts) GTEST_SKIP() << "the histories with known verdicts are not in " << folder;
  int checked = 0;
  for (std::string file, model, verdict; verdicts >> file >> model >> verdict;) {
    if (!file.starts_with("cases/")) continue;
    TextSource source = TextSource::from_file(folder / file);
    const History history = read_history(source).history;
    EXPECT_EQ(name_of(history.model), model) << file;
    EXPECT_EQ(Checker().check(history).verdict,
              verdict == "violation" ? Verdict::violation : Verdict::linearizable)
        << file;
    ++checked;
  }
  EXPECT_GT(checked, 0);
}

}  // namespace
}  // namespace hindsight
