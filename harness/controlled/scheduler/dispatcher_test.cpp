// The dispatcher alone, with tasks that are plain functions.
#include "harness/controlled/scheduler/dispatcher.hpp"

#include <gtest/gtest.h>
#include <ucontext.h>

#include <deque>
#include <string>

namespace hindsight {
namespace {

/// Takes the tasks that a string of digits names, and then the lowest that can run.
class Scripted final : public Strategy {
 public:
  TaskId choose(const Choice& choice) override {
    for (const TaskId task : choice.runnable) last_pending.at(task) = *choice.pending[task];
    if (next_ == digits.size()) return choice.runnable.front();
    return static_cast<TaskId>(digits[next_++] - '0');
  }
  std::uint32_t pick(const Decision& /*decision*/, std::uint32_t /*options*/) override { return 1; }

  std::string digits;
  std::array<Event, 2> last_pending;

 private:
  std::size_t next_ = 0;
};

class Dispatching : public ::testing::Test, ContextSwitch, Dispatcher::Observer {
 protected:
  using Body = std::function<void(Task&)>;

  /// Runs two clients to their end, or to a standstill.
  void run(const Body& first, const Body& second, RoundConfig config = {}) {
    current = this;
    bodies_ = {first, second};
    dispatcher_.attach(shared_, *this, false);
    for (TaskId id = 0; id < 2; ++id) {
      tasks_.at(id).id = id;
      ucontext_t& context = contexts_.at(id);
      getcontext(&context);
      context.uc_stack = {stacks_.emplace_back(mebibyte).data(), 0, mebibyte};
      makecontext(&context, run_client, 0);
    }
    dispatcher_.start_round(tasks_[0], &script_, config, 1);
    dispatcher_.add(tasks_[1]);
    dispatcher_.start_clients(2);
    swapcontext(&test_, contexts_.data());
  }

  /// As in "0:(l) 1:(s)".
  [[nodiscard]] std::string schedule() const {
    std::string text;
    TaskId last = no_task;
    for (const PathStep& step : shared_.trace().schedule().path) {
      if (std::exchange(last, step.task) != step.task)
        text += (text.empty() ? "" : " ") + std::to_string(step.task) + ":";
      text += static_cast<char>(step.kind);
    }
    return text;
  }

  /// Each is at another address, so that none looks like a spin.
  void load(Task& task, std::size_t times) {
    while (times-- > 0) step(task, EventKind::load, Range{++address_}.data());
  }

  void step(Task& task, EventKind kind, const void* object) {
    Event event = event_at(kind, {this, object});
    dispatcher_.step(task, event);
  }

  bool wait(Task& task, Instant timeout = never) {
    const Instant deadline = timeout == never ? never : world_.now() + timeout;
    return dispatcher_.await(task, {Awaited::futex, this, nullptr, deadline}, EventKind::wake,
                             this);
  }

  static constexpr Instant millisecond = VirtualWorld::second / 1000;

  Scripted script_;
  VirtualWorld world_;
  Dispatcher dispatcher_{world_, *this};
  std::string standstill_;
  bool circling_ = false;

 private:
  static void run_client() {
    Dispatcher& dispatcher = current->dispatcher_;
    Task& task = current->tasks_.at(dispatcher.running().id);
    dispatcher.begin_operation(task);
    current->bodies_.at(task.id)(task);
    dispatcher.end_operation(task);
    dispatcher.finish_client(task);
    if (!dispatcher.any_client_busy()) setcontext(&current->test_);
    dispatcher.leave(task);
  }

  void transfer(Task& from, Task& to) override {
    swapcontext(&contexts_.at(from.id), &contexts_.at(to.id));
  }
  [[noreturn]] void report_standstill(Ending ending) override {
    standstill_ = ending == Ending::deadlock ? "deadlock" : "livelock";
    setcontext(&test_);
    std::abort();
  }
  bool goes_in_circles(TaskId /*task*/) override { return circling_; }
  void host(Task& /*task*/) override {}
  void prepare(Task& /*task*/) override {}
  [[nodiscard]] pid_t carrier_of(const Task& /*task*/) const override { return 0; }
  std::uint32_t record_stack() override { return 0; }
  void sample_state(const Task& /*task*/) override {}
  bool has_lock_cycle() override { return false; }
  void note_progress() override {}
  void note_switch(const Task& /*from*/) override {}

  static inline Dispatching* current = nullptr;
  SharedRecord shared_ = SharedRecord::create({.events = 1U << 16U});
  std::array<Task, 2> tasks_;
  std::array<Body, 2> bodies_;
  std::array<ucontext_t, 2> contexts_{};
  std::deque<std::vector<char>> stacks_;
  ucontext_t test_{};
  std::uintptr_t address_ = 0;
};

TEST_F(Dispatching, TheStrategyOrdersTheStepsButNotACallAndItsFirstStep) {
  script_.digits = "0101";
  run([&](Task& task) { load(task, 2); }, [&](Task& task) { load(task, 2); });
  EXPECT_EQ(schedule(), "0:(l 1:(l 0:l) 1:l)");
}

TEST_F(Dispatching, TheStrategySeesWhatEachTaskIsAboutToDo) {
  script_.digits = "01";
  int object = 0;
  Event seen;
  run(
      [&](Task& task) {
        load(task, 1);
        step(task, EventKind::store, &object);
      },
      [&](Task& /*task*/) { seen = script_.last_pending[0]; });
  EXPECT_EQ(seen.kind, EventKind::store);
  EXPECT_EQ(seen.address, address_of(&object));
}

TEST_F(Dispatching, AWaiterRunsOnlyOnceItIsNotified) {
  run([&](Task& task) { EXPECT_TRUE(wait(task)); },
      [&](Task& task) {
        load(task, 2);
        dispatcher_.queue().notify(this, 1);
        load(task, 1);
      });
  EXPECT_EQ(schedule(), "0:( 1:(ll 0:K) 1:l)");
}

TEST_F(Dispatching, WaitsThatNothingEndsAreADeadlock) {
  run([&](Task& task) { wait(task); }, [&](Task& task) { wait(task); });
  EXPECT_EQ(standstill_, "deadlock");
}

TEST_F(Dispatching, AStarvedTaskGetsItsTurnInFairMode) {
  bool done = false;
  run(
      [&](Task& task) {
        while (!done) load(task, 1);
      },
      [&](Task& /*task*/) { done = true; });
  EXPECT_EQ(standstill_, "");
}

TEST_F(Dispatching, ALongCallStaysDirectedIfItsOrdinaryAccessesAreSteps) {
  for (const bool plain_accesses : {false, true}) {
    bool is_directed = false;
    run(
        [&](Task& task) {
          load(task, 50'000);
          is_directed = dispatcher_.is_directed();
        },
        [&](Task& /*task*/) {}, {.plain_accesses = plain_accesses});
    EXPECT_EQ(is_directed, plain_accesses);
  }
}

TEST_F(Dispatching, TasksThatOnlyGoInCirclesAreALivelock) {
  circling_ = true;
  const auto spin = [&](Task& task) {
    for (;;) load(task, 1);
  };
  run(spin, spin);
  EXPECT_EQ(standstill_, "livelock");
}

TEST_F(Dispatching, ShortTimeoutsExpireEarlyButOnlySoManyInAnOperation) {
  int early = 0;
  bool other_ran = false;
  run(
      [&](Task& task) {
        while (!wait(task, 10 * millisecond) && !other_ran) ++early;
      },
      [&](Task& /*task*/) { other_ran = true; });
  EXPECT_EQ(early, 8);
}

TEST_F(Dispatching, ALongTimeoutOutlastsAMillionStepsOfWork) {
  run([&](Task& task) { EXPECT_TRUE(wait(task, 1000 * millisecond)); },
      [&](Task& task) {
        load(task, 1'000'000);
        dispatcher_.queue().notify(this, 1);
      });
  EXPECT_EQ(standstill_, "");
}

TEST_F(Dispatching, ALongTimeoutExpiresOnceItsTimeHasPassed) {
  bool expired = false;
  std::size_t steps = 0;
  run([&](Task& task) { expired = !wait(task, 100 * millisecond); },
      [&](Task& task) {
        while (!expired) {
          load(task, 1);
          ++steps;
        }
      });
  EXPECT_NEAR(static_cast<double>(steps), 4e6, 1e5);
}

TEST_F(Dispatching, ASuspendedTaskWaitsForTheOtherClients) {
  run([&](Task& task) { load(task, 1); }, [&](Task& task) { load(task, 2); },
      {.may_suspend = true});
  EXPECT_EQ(schedule(), "0:(X 1:(ll) 0:Rl)");
  EXPECT_TRUE(dispatcher_.suspension().was_survived());
}

}  // namespace
}  // namespace hindsight
