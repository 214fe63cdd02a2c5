// The vector clocks and the access log against the standard's definitions, applied by brute force.
#include "harness/controlled/memory_model/engine.hpp"

#include <gtest/gtest.h>

#include <bitset>
#include <memory>
#include <optional>

#include "harness/controlled/detectors/access_log.hpp"
#include "workloads/random.hpp"

namespace hindsight {
namespace {

constexpr std::size_t execution_length = 40;
constexpr TaskId execution_threads = 4;

struct Action {
  TaskId task = 0;
  EventKind kind{};
  unsigned order = 0;
  Range range;

  [[nodiscard]] bool is(EventKind a, EventKind b) const { return kind == a || kind == b; }
  [[nodiscard]] bool loads() const { return is(EventKind::load, EventKind::update); }
  [[nodiscard]] bool stores() const { return is(EventKind::store, EventKind::update); }
  [[nodiscard]] bool plain() const { return is(EventKind::read, EventKind::write); }
  [[nodiscard]] bool writes() const { return stores() || kind == EventKind::write; }
  [[nodiscard]] bool acquires() const {
    return order == __ATOMIC_ACQUIRE || order >= __ATOMIC_ACQ_REL;
  }
  [[nodiscard]] bool releases() const { return order >= __ATOMIC_RELEASE; }
};

/// Mostly atomics, on three words. Plain accesses have any size, and overlap the last of them.
std::vector<Action> random_execution(Random& random) {
  constexpr std::array kinds{EventKind::load,   EventKind::load,  EventKind::store,
                             EventKind::update, EventKind::fence, EventKind::update,
                             EventKind::read,   EventKind::write};
  constexpr std::array<unsigned, 5> orders{__ATOMIC_RELAXED, __ATOMIC_ACQUIRE, __ATOMIC_RELEASE,
                                           __ATOMIC_ACQ_REL, __ATOMIC_SEQ_CST};
  std::vector<Action> actions(execution_length);
  for (Action& action : actions) {
    action = {random.below(execution_threads),
              kinds.at(random.below(kinds.size())),
              orders.at(random.below(orders.size())),
              {232 + 8 * random.below(3U), 8}};
    if (action.plain()) action.range = {random.between(254U, 266U), random.between(1U, 9U)};
  }
  return actions;
}

class Definitions {
 public:
  explicit Definitions(const std::vector<Action>& actions) : actions_(actions) {
    for (std::size_t b = 0; b < actions.size(); ++b) {
      for (std::size_t a = 0; a < b; ++a) {
        if (actions[a].task == actions[b].task || synchronises(a, b))
          before_.at(b) |= std::bitset(before_.at(a)).set(a);
      }
    }
  }

  [[nodiscard]] bool happens_before(std::size_t a, std::size_t b) const { return before_.at(b)[a]; }

  [[nodiscard]] bool race(std::size_t a, std::size_t b) const {
    const Action& x = actions_[a];
    const Action& y = actions_[b];
    return x.kind != EventKind::fence && y.kind != EventKind::fence &&
           x.range.start < y.range.end() && y.range.start < x.range.end() &&
           (x.writes() || y.writes()) && (x.plain() || y.plain()) && !happens_before(a, b);
  }

 private:
  /// Whether `read` takes its value from the release sequence that `head` has or would have.
  [[nodiscard]] bool reads_from_sequence(std::size_t head, std::size_t read) const {
    const std::uintptr_t object = actions_[head].range.start;
    for (std::size_t i = head + 1; i < read; ++i) {
      if (actions_[i].kind == EventKind::store && actions_[i].range.start == object) return false;
    }
    return actions_[head].stores() && actions_[read].loads() &&
           actions_[read].range.start == object;
  }

  [[nodiscard]] bool acts_through(std::size_t action, std::size_t atomic) const {
    return action == atomic || (actions_[action].kind == EventKind::fence &&
                                actions_[action].task == actions_[atomic].task);
  }

  [[nodiscard]] bool synchronises(std::size_t a, std::size_t b) const {
    if (!actions_[a].releases() || !actions_[b].acquires()) return false;
    for (std::size_t write = a; write < b; ++write) {
      for (std::size_t read = write + 1; read <= b; ++read) {
        if (acts_through(a, write) && acts_through(b, read) && reads_from_sequence(write, read))
          return true;
      }
    }
    return false;
  }

  const std::vector<Action>& actions_;
  std::array<std::bitset<execution_length>, execution_length> before_{};
};

/// Returns the earlier actions that are reported to race with the one at `index`.
std::vector<std::size_t> perform(const Action& action, std::uint32_t index, Engine& engine,
                                 AccessLog& log) {
  const Event event{.address = action.range.start,
                    .size = action.range.size,
                    .task = action.task,
                    .kind = action.kind,
                    .order = static_cast<std::uint8_t>(action.order)};
  std::vector<std::size_t> rivals;
  engine.acquire(event);
  if (action.kind != EventKind::fence)
    log.add(event, index,
            [&](const LoggedAccess& earlier) { rivals.push_back(earlier.reported_access); });
  engine.release(event);
  return rivals;
}

TEST(HappensBefore, AnAccessIsReportedExactlyIfItRacesByTheStandardsDefinitions) {
  const auto engine = std::make_unique<Engine>();
  const auto log = std::make_unique<AccessLog>(*engine);
  Random random(1);
  std::array<int, 2> plain_accesses_by_verdict{};
  for (int execution = 0; execution < 600; ++execution) {
    const std::vector<Action> actions = random_execution(random);
    const Definitions definitions(actions);
    engine->start_round({.checks_races = true});
    log->clear();
    // Idle threads push the others past a clock's inline entries.
    for (TaskId idle = 0; idle < static_cast<TaskId>(execution % 8); ++idle)
      engine->start_thread(0, first_own_task + idle);
    for (TaskId task = 1; task < execution_threads; ++task) engine->start_thread(0, task);
    for (std::uint32_t b = 0; b < actions.size(); ++b) {
      const std::vector<std::size_t> rivals = perform(actions[b], b, *engine, *log);
      for (const std::size_t a : rivals)
        ASSERT_TRUE(definitions.race(a, b)) << execution << " " << b;
      bool races = false;
      for (std::size_t a = 0; a < b; ++a) races |= definitions.race(a, b);
      ASSERT_EQ(!rivals.empty(), races) << execution << " " << b;
      if (actions[b].plain()) ++plain_accesses_by_verdict.at(races ? 1 : 0);
    }
  }
  EXPECT_GT(plain_accesses_by_verdict[0], 1000);
  EXPECT_GT(plain_accesses_by_verdict[1], 1000);
}

TEST(HappensBefore, ALoadThatTheCompilerMayHaveWidenedRacesOnlyByItsFirstByte) {
  const auto engine = std::make_unique<Engine>();
  const auto log = std::make_unique<AccessLog>(*engine);
  engine->start_round({.checks_races = true});
  engine->start_thread(0, 1);
  int races = 0;
  const auto add = [&](const Event& event) {
    log->add(event, 0, [&](const LoggedAccess& /*earlier*/) { ++races; });
  };
  add({.address = 64, .size = 8, .task = 0, .kind = EventKind::read, .origin = Origin::compiler});
  add({.address = 70, .size = 2, .task = 1, .kind = EventKind::write});
  EXPECT_EQ(races, 0);
  add({.address = 64, .size = 2, .task = 1, .kind = EventKind::write});
  EXPECT_EQ(races, 1);
}

}  // namespace
}  // namespace hindsight
