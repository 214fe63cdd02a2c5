#include "harness/controlled/search/targets.hpp"

#include <gtest/gtest.h>

#include <map>

#include "harness/controlled/search/ledger.hpp"
#include "workloads/testing/capabilities.hpp"

namespace hindsight {
namespace {

constexpr std::uint32_t calls = 1000;
constexpr std::uint32_t split = 700;

/// Every call runs ten places, the odd ones one more, and one call ten more.
Targets after_a_script(std::uint32_t raceable) {
  PlaceLog places;
  places.start_script(1);
  for (std::uint32_t call = 0; call < calls; ++call) {
    places.start_call(call);
    for (Place place = 1; place <= (call == split ? 20 : 10); ++place) places.note(place);
    if (call % 2 == 1) places.note(100);
  }
  Targets targets;
  targets.note_script(places, {.index = raceable});
  return targets;
}

std::map<std::uint32_t, int> choices_of(Targets targets) {
  std::map<std::uint32_t, int> counts;
  Random random(1);
  for (int visit = 0; visit < 300; ++visit) {
    ++counts[targets.choose(random).index];
    targets.charge(100'000);
  }
  return counts;
}

TEST(Targets, TheOneCallThatRunsMuchRareCodeGetsMostWorkAndNoClassGetsNone) {
  const auto counts = choices_of(after_a_script(calls));
  EXPECT_GT(counts.at(split), 240);
  EXPECT_GE(counts.size(), 2U);
  EXPECT_TRUE(std::ranges::any_of(counts, [](const auto& count) { return count.first % 2 == 1; }));
}

TEST(Targets, NoneIsPastThePartThatMayBeRaced) {
  const Targets targets = after_a_script(split);
  EXPECT_TRUE(targets.empty() || choices_of(targets).rbegin()->first < split);
}

TEST(Targets, ARecursionCountsOnceHoweverDeep) {
  constexpr std::uint32_t recursion = 100;
  PlaceLog places;
  places.start_script(1);
  for (std::uint32_t call = 0; call < calls; ++call) {
    places.start_call(call);
    for (Place depth = 1; call == recursion && depth <= 5000; ++depth)
      places.note(20 + (depth << 48U));
    for (Place place = 1; call == split && place <= 10; ++place) places.note(place);
  }
  EXPECT_EQ(places.reached().size(), 5010U);
  Targets targets;
  targets.note_script(places, {.index = calls});
  const auto counts = choices_of(targets);
  EXPECT_GT(counts.at(split), 5 * counts.at(recursion));
}

TEST(Scout, ALevelIsReachedOnceItIsAffordableAndThenGetsAsMuchWorkAsTheOthers) {
  const Capabilities can = testing::all_of_model(&models::set);
  Scout scout(can, 5);
  EXPECT_EQ(scout.new_level(0), 0U);
  scout.note_script(0, 1000, 1);
  EXPECT_EQ(scout.new_level(1000), std::nullopt);
  EXPECT_EQ(scout.new_level(20'000), 1U);
  scout.note_script(1, 4000, 1);
  EXPECT_EQ(scout.new_level(1'000'000'000), std::nullopt) << "none is past the limit";
  std::array<int, 2> scripts{};
  for (int script = 0; script < 50; ++script) {
    const std::size_t level = scout.neediest_level();
    scout.note_script(level, level == 0 ? 1000 : 4000, 1);
    ++scripts.at(level);
  }
  EXPECT_EQ(scripts, (std::array{40, 10}));
  Random random(1);
  EXPECT_EQ(scout.draw_size(1, random), 5U);
}

TEST(Ledger, TheWeightsMakeUpTheWholeBudget) {
  std::uint32_t total = 0;
  for (const SourceKind& kind : round_sources) {
    EXPECT_EQ(&kind_of(kind.source), &kind);
    total += kind.stands_in_for_races() ? 0 : kind.weight;
  }
  EXPECT_EQ(total, 100U);
}

TEST(Ledger, SharesWorkByWeightAmongTheSourcesThatSuitTheJob) {
  const auto rounds_of = [](const RoundsJob& job) {
    Ledger ledger(job);
    std::map<Source, std::uint32_t> rounds;
    for (int round = 0; round < 1300; ++round) {
      const Source source = ledger.neediest(Source::growth, Source::pos);
      ledger.charge(source, 10);
      ++rounds[source];
    }
    return rounds;
  };
  auto rounds = rounds_of({.scheduler = schedulers::conflicts, .is_auto = true});
  EXPECT_EQ(rounds.size(), 3U);
  EXPECT_NEAR(1.0 * rounds[Source::random] / rounds[Source::pct],
              1.0 * kind_of(Source::random).weight / kind_of(Source::pct).weight, 0.05);
  EXPECT_EQ(rounds_of({.scheduler = schedulers::pct}), (decltype(rounds){{Source::pct, 1300}}));
  rounds = rounds_of({.scheduler = schedulers::pct,
                      .workload = {WorkloadKind::soak},
                      .depth = {.largest_script = 8}});
  EXPECT_TRUE(std::ranges::all_of(
      rounds, [](const auto& count) { return kind_of(count.first).needs_scripts(); }));
}

}  // namespace
}  // namespace hindsight
