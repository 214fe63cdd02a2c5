#include <gtest/gtest.h>

#include "checkers/check/checker.hpp"
#include "checkers/formats/writer.hpp"
#include "checkers/sweeps/key_partition.hpp"
#include "checkers/sweeps/search_recency.hpp"
#include "checkers/sweeps/set_sweep.hpp"
#include "checkers/testing/agreement.hpp"
#include "checkers/testing/brute_force.hpp"

namespace hindsight::testing {
namespace {

HistoryShape presence_shape(std::uint64_t seed) {
  HistoryShape shape = small_shape(seed % 2 == 0 ? &models::set : &models::map, seed);
  if (shape.model == &models::map)
    shape.kinds = {OpKind::put, OpKind::insert, OpKind::erase, OpKind::contains};
  shape.blind_percent = 0;
  return shape;
}

HistoryShape recency_shape(std::uint64_t seed) {
  HistoryShape shape = small_shape(&models::map, seed);
  shape.kinds = {OpKind::put, OpKind::erase, OpKind::get, OpKind::get};
  shape.values = 0;
  shape.blind_percent = 100;
  return shape;
}

TEST(SetSweep, AgreesWithBruteForce) {
  SetSweep sweep;
  const auto judge = [&](const KeyHistory& key, WriteOrder& order) {
    return sweep.check(key, &order).verdict;
  };
  EXPECT_EQ(disagreement(presence_shape, judge, 60'000), "");
}

TEST(SearchRecency, AgreesWithBruteForce) {
  SearchRecency sweep;
  const auto judge = [&](const KeyHistory& key, WriteOrder& order) {
    return sweep.check(key, &order).value().verdict;
  };
  EXPECT_EQ(disagreement(recency_shape, judge, 60'000), "");
}

TEST(Sweeps, AgreeWithTheSearchOnHistoriesTooLongForBruteForce) {
  Checker sweeps({}, {.tries_narrow_search = false});
  Checker usual;
  Checker search({}, {Algorithm::wing_gong});
  int violations = 0;
  for (std::uint64_t seed = 0; seed < trial_count(2000); ++seed) {
    HistoryShape shape = seed % 3 == 0 ? presence_shape(seed) : recency_shape(seed);
    shape.operations = 300;
    shape.threads *= 2;
    shape.pending_percent /= 10;
    const History history = border_history(shape, seed);
    const Verdict verdict = sweeps.check(history).verdict;
    ASSERT_EQ(search.check(history).verdict, verdict) << history_text(history);
    ASSERT_EQ(usual.check(history).verdict, verdict) << history_text(history);
    violations += verdict == Verdict::violation ? 1 : 0;
  }
  EXPECT_GT(violations, 200);
}

TEST(Sweeps, NeverAccuseALegalKeyThatTheySeeOnlyPartOf) {
  constexpr std::array swept_models{&models::set, &models::map, &models::cas_register};
  KeyPartition partition;
  SetSweep presence;
  SearchRecency recency;
  int accusations = 0;
  for (std::uint64_t seed = 0; seed < trial_count(30'000); ++seed) {
    const History history = border_history(small_shape(swept_models.at(seed % 3), seed), seed);
    partition.split(history);
    const KeyHistory key = partition.history_of(0);
    if (presence.check(key, nullptr).verdict == Verdict::violation ||
        recency.check(key, nullptr).value_or(KeyVerdict{}).verdict == Verdict::violation) {
      ASSERT_FALSE(brute_force_linearizable(history)) << history_text(history);
      ++accusations;
    }
  }
  EXPECT_GT(accusations, 1000);
}

}  // namespace
}  // namespace hindsight::testing
