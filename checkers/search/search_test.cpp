// Short histories never get past the first attempt of the Checker, so each walk and each model is
// driven directly here.
#include <gtest/gtest.h>

#include "checkers/check/key_checker.hpp"
#include "checkers/models/reduced_map.hpp"
#include "checkers/sweeps/key_partition.hpp"
#include "checkers/testing/agreement.hpp"

namespace hindsight::testing {
namespace {

enum class Walk : std::uint8_t { depth_first, frontier };

Verdict walk_through(Walk walk, Problem& problem, WriteOrder& order,
                     std::uint64_t steps = 100'000'000) {
  Agenda agenda;
  agenda.load(problem.intervals);
  const auto finish = [&](auto& walker) {
    const Verdict verdict = walker.run(steps);
    if (verdict == Verdict::linearizable) order = walker.order();
    return verdict;
  };
  if (walk == Walk::frontier) {
    Frontier frontier;
    frontier.start(problem, agenda, true);
    return finish(frontier);
  }
  DepthFirst depth_first;
  depth_first.start(problem, agenda);
  return finish(depth_first);
}

class EachWalk : public ::testing::TestWithParam<Walk> {};

TEST_P(EachWalk, AgreesWithBruteForceOnEveryModel) {
  KeyChecker checker;
  const auto judge = [&](const KeyHistory& key, WriteOrder& order) {
    return walk_through(GetParam(), checker.plain_problem(key), order);
  };
  for (const Model* model : store_models()) {
    EXPECT_EQ(disagreement([&](auto seed) { return small_shape(model, seed); }, judge, 8000), "");
  }
}

TEST_P(EachWalk, AgreesWithBruteForceOnReducedKeys) {
  using enum OpKind;
  // Each mix is dense in the cases of some rules: holds, chains, failed cas, hiding, leniency.
  const std::pair<const Model*, std::vector<OpKind>> mixes[] = {
      {&models::map, {}},
      {&models::map, {put, get}},
      {&models::map, {put, cas, cas}},
      {&models::map, {put, cas, cas, cas, get}},
      {&models::map, {put, put, erase, cas}},
      {&models::map, {insert, insert, erase, get, cas}},
      {&models::cas_register, {}},
      {&models::set, {}},
  };
  ReducedMap reduced;
  const auto judge = [&](const KeyHistory& key, WriteOrder& order) {
    return reduced.load(key) ? Verdict::violation : walk_through(GetParam(), reduced, order);
  };
  for (const auto& mix : mixes) {
    const auto shape_of = [&](std::uint64_t seed) {
      HistoryShape shape = small_shape(mix.first, seed);
      shape.kinds = mix.second;
      return shape;
    };
    EXPECT_EQ(disagreement(shape_of, judge, 12'000), "");
  }
}

TEST_P(EachWalk, AgreesWithBruteForceOnVersionedKeysWithLookahead) {
  VersionedMap versioned;
  const auto judge = [&](const KeyHistory& key, WriteOrder& order) {
    versioned.load(key);
    return versioned.look_ahead() ? Verdict::violation : walk_through(GetParam(), versioned, order);
  };
  EXPECT_EQ(disagreement([](auto seed) { return small_shape(&models::versioned_map, seed); }, judge,
                         30'000),
            "");
}

INSTANTIATE_TEST_SUITE_P(Search, EachWalk, ::testing::Values(Walk::depth_first, Walk::frontier));

/// Each test opens 40 operations whose subsets would take 2^40 steps to try, but for one rule.
class Pruning : public ::testing::Test {
 protected:
  static constexpr int crowd = 40;

  void open(Operation op) {
    op.ret = 1000 + static_cast<Time>(history_.operations.size());
    history_.operations.push_back(op);
  }

  void then(Operation op) {
    op.call = op.ret = 10 + static_cast<Time>(history_.operations.size());
    history_.operations.push_back(op);
  }

  /// Ends the history with a contradiction, so that every configuration must be tried.
  Verdict refute(bool reduce) {
    const std::array<Operation, 3> stale_get{{{.value = Atom{-2}, .kind = OpKind::put},
                                              {.value = Atom{-3}, .kind = OpKind::put},
                                              {.result = Atom{-2}, .kind = OpKind::get}}};
    for (Operation op : stale_get) {
      op.call = op.ret = 5000 + static_cast<Time>(history_.operations.size());
      history_.operations.push_back(op);
    }
    partition_.split(history_);
    const KeyHistory key = partition_.history_of(0);
    if (reduce && reduced_.load(key)) return Verdict::unknown;
    WriteOrder order;
    return walk_through(Walk::frontier, reduce ? reduced_ : models_.plain_problem(key), order,
                        5'000'000);
  }

 private:
  History history_{.model = &models::map};
  KeyPartition partition_;
  KeyChecker models_;
  ReducedMap reduced_;
};

TEST_F(Pruning, ObserversArePlacedWithoutBranching) {
  for (int i = 0; i < crowd; ++i)
    open({.expect = Atom{i}, .value = Atom{i}, .result = Atom::no, .kind = OpKind::cas});
  EXPECT_EQ(refute(false), Verdict::violation);
}

TEST_F(Pruning, OfEqualWritesOnlyTheEarliestDeadlineIsTried) {
  for (int i = 0; i < crowd; ++i) {
    open({.value = Atom{1}, .result = Atom::yes, .kind = OpKind::insert});
    open({.result = Atom::yes, .kind = OpKind::erase});
  }
  EXPECT_EQ(refute(false), Verdict::violation);
}

TEST_F(Pruning, WritesWithoutEffectMayLapse) {
  then({.value = Atom{-1}, .kind = OpKind::put});
  for (int i = 0; i < crowd; ++i) open({.value = Atom{i}, .kind = OpKind::insert});
  EXPECT_EQ(refute(false), Verdict::violation);
}

TEST_F(Pruning, AConfigurationThatUsedFewerPendingWritesCoversTheOthers) {
  for (int i = 0; i < crowd; ++i) open({.value = Atom{i}, .kind = OpKind::put, .pending = true});
  then({.result = Atom{3}, .kind = OpKind::get});
  EXPECT_EQ(refute(false), Verdict::violation);
}

TEST_F(Pruning, ValuesThatNothingWillReadAreOneValue) {
  for (int i = 0; i < crowd; ++i) {
    open({.value = Atom{i}, .kind = OpKind::put});
    open({.result = Atom{i}, .kind = OpKind::get});
  }
  EXPECT_EQ(refute(true), Verdict::violation);
}

TEST_F(Pruning, AValueIsHeldForItsGets) {
  for (int i = 0; i < crowd; ++i) open({.value = Atom{i}, .kind = OpKind::put});
  for (int i = 0; i < crowd; ++i) then({.result = Atom{i}, .kind = OpKind::get});
  EXPECT_EQ(refute(true), Verdict::violation);
}

}  // namespace
}  // namespace hindsight::testing
