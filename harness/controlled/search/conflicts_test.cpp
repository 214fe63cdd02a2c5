#include "harness/controlled/search/conflicts.hpp"

#include <gmock/gmock.h>

namespace hindsight {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

/// A round, written touch by touch. Each task's visits count from 1.
class Round {
 public:
  Round& by(TaskId task) {
    next_ = {.call = next_.call + 1, .task = task};
    return *this;
  }
  Round& holding(std::uint32_t locks, bool is_shared = false) {
    next_.locks = locks;
    next_.sole_locks = is_shared ? 0 : locks;
    return *this;
  }
  Round& reads(std::uint64_t address, Place place) { return add({address, 8, false}, place); }
  Round& writes(std::uint64_t address, Place place, std::uint32_t size = 8) {
    return add({address, size, true}, place);
  }

  [[nodiscard]] std::span<const Touch> touches() const { return touches_; }

  /// The visits at which `task` would be paused.
  [[nodiscard]] std::vector<std::uint32_t> pauses_of(TaskId task,
                                                     const Round* other_order = nullptr) const {
    Random random(1);
    std::vector<std::uint32_t> visits;
    for (const Pause& pause : PauseFinder().find(
             touches_, other_order != nullptr ? other_order->touches() : std::span<const Touch>(),
             0, random)) {
      if (pause.task == task) visits.push_back(pause.visit);
    }
    return visits;
  }

 private:
  Round& add(Footprint footprint, Place place) {
    Touch& touch = touches_.emplace_back(next_);
    touch.address = footprint.address;
    touch.size = static_cast<std::uint32_t>(footprint.size);
    touch.writes = footprint.writes;
    touch.place = place;
    touch.visit = ++visits_.at(touch.task);
    return *this;
  }

  Touch next_;
  std::array<std::uint32_t, 3> visits_{};
  std::vector<Touch> touches_;
};

TEST(Conflicts, AThreadIsPausedBeforeWhatALaterOneWritesButNotAsItStarts) {
  Round round;
  round.by(0).reads(8, 1).reads(16, 2).reads(24, 3).writes(32, 4);
  round.by(1).writes(8, 5).reads(16, 6).writes(24, 7).reads(32, 8);
  EXPECT_THAT(round.pauses_of(0), ElementsAre(3, 4));
  EXPECT_THAT(round.pauses_of(1), IsEmpty());
}

TEST(Conflicts, ACommonLockKeepsTouchesApartUnlessBothShareIt) {
  const auto pauses = [](bool first_shares, bool second_shares, std::uint32_t second_locks) {
    Round round;
    round.by(0).holding(1, first_shares).reads(8, 1).writes(16, 2);
    return round.by(1).holding(second_locks, second_shares).reads(16, 3).pauses_of(0);
  };
  EXPECT_THAT(pauses(false, false, 1), IsEmpty());
  EXPECT_THAT(pauses(false, true, 1), IsEmpty());
  EXPECT_THAT(pauses(true, true, 1), ElementsAre(2));
  EXPECT_THAT(pauses(false, false, 2), ElementsAre(2));
}

TEST(Conflicts, ALoopIsPausedAtItsFirstTurnItsLastAndOneMore) {
  Round round;
  round.by(0).reads(8, 1);
  for (std::uint64_t i = 0; i < 1000; ++i) round.reads(4096 + 8 * i, 2);
  round.by(1).writes(4096, 3, 8000);  // as a free does
  EXPECT_THAT(round.pauses_of(0), ElementsAre(2, ::testing::_, 1001));
}

TEST(Conflicts, WhatARivalTouchesOnlyWhenItGoesFirstCountsToo) {
  Round round;
  round.by(0).writes(8, 1).writes(64, 2).by(1).reads(8, 3);
  Round other;
  other.by(1).reads(8, 3).reads(64, 4).by(0).writes(8, 1).writes(64, 2);
  EXPECT_THAT(round.pauses_of(0), IsEmpty());
  EXPECT_THAT(round.pauses_of(0, &other), ElementsAre(2));
}

TEST(Conflicts, KeysAreAlikeIfTheirReadsMeetTheCallAtTheSamePlaces) {
  Round round;
  const auto read_keys = [&] {
    for (const std::uint64_t cell : {8U, 16U, 24U, 32U}) round.by(0).reads(cell, 1);
  };
  read_keys();
  round.by(0).writes(8, 2).writes(16, 2).writes(24, 3).reads(32, 4);
  read_keys();
  const std::vector<std::uint64_t> meetings = meetings_of_keys(round.touches(), 4);
  EXPECT_EQ(meetings[0], meetings[1]);
  EXPECT_NE(meetings[1], meetings[2]);
  EXPECT_NE(meetings[2], 0U);
  EXPECT_EQ(meetings[3], 0U);
}

TEST(TouchLog, KeepsTheEndOfACallOfAnyLength) {
  TouchLog log;
  log.clear(/*keeps_unlocks=*/false);
  const auto task = std::make_unique<Task>();
  for (std::uint64_t i = 1; i <= 2'000'000; ++i)
    log.add(*task, {.address = 8 * i, .size = 8, .kind = EventKind::write}, 1, i);
  log.add(*task, {.address = 4, .size = 4, .kind = EventKind::store}, 2, 2'000'001);
  EXPECT_LT(log.touches().size(), 10'000U);
  EXPECT_EQ(log.touches().back().address, 4U);
}

}  // namespace
}  // namespace hindsight
