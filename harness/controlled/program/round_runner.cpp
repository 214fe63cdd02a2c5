#include "harness/controlled/program/round_runner.hpp"

#include "harness/controlled/runtime/runtime.hpp"

namespace hindsight {
namespace {

// What costs time but is no access, in units of work.
constexpr std::uint64_t work_per_round = 300;
constexpr std::uint64_t work_per_call = 30;
constexpr std::uint64_t work_per_choice = 4;
constexpr std::uint64_t bulk_bytes_per_work = 32;
constexpr std::uint64_t bytes_per_unit_of_work = 128;

/// One task runs at a time, so a counter orders calls and returns exactly. No switch comes between
/// a call and its first step, or its last step and its return, so the intervals are the tightest.
struct LogicalStamps {
  static inline Time now = 0;
  static inline std::uint64_t calls = 0;

  static Time call() {
    Event call{.kind = EventKind::call};
    Event& begun = runtime.dispatcher.begin_operation(*controlled_task, call);
    begun.after = static_cast<std::uint64_t>(now);
    runtime.monitor.note_boundary(*controlled_task, EventKind::call);
    ++calls;
    return now++;
  }

  static Time ret() {
    runtime.dispatcher.end_operation(*controlled_task);
    runtime.monitor.note_boundary(*controlled_task, EventKind::ret);
    return now++;
  }
};

}  // namespace

void RoundRunner::enter(Phase phase) {
  shared_.progress().phase.store(phase, std::memory_order_release);
}

void RoundRunner::run_lane(std::size_t lane, Stop stop_at, std::size_t most) {
  record_lane<LogicalStamps>(subject_.callee(), shared_, shared_.calls().lanes()[lane], stop_at,
                             most);
}

void RoundRunner::start_afresh(const Attempt& attempt, std::uint64_t seed) {
  other_work_ += runtime.heap.round_memory().front().size / 16;
  runtime.reset(attempt.strategy, attempt.config, seed);
  shared_.progress().from_checkpoint = false;
  LogicalStamps::now = 0;
  clients_ = shared_.calls().threads();
  const ControlScope structure(runtime.first_task);
  enter(Phase::creating);
  subject_.start_thread(0);
  subject_.create(seed, clients_);
  shared_.trace().set_instance(address_of(subject_.callee().instance));
}

void RoundRunner::set_up(const Attempt& attempt, std::uint64_t seed, bool shares_setup) {
  Lane& lane = shared_.calls().lanes()[setup_lane];
  const bool wants_checkpoint = shares_setup && uses_checkpoints_;
  if (wants_checkpoint && runtime.memory.has_checkpoint() &&
      checkpoint_.reuse_memory == attempt.config.reuse_memory) {
    const std::size_t bytes = runtime.restore(attempt.strategy, attempt.config, seed,
                                              std::exchange(is_new_scenario_, false));
    other_work_ += bytes / bytes_per_unit_of_work;
    shared_.progress().from_checkpoint = true;
    subject_.revive(checkpoint_.instance);
    LogicalStamps::now = checkpoint_.clock;
    lane.progress.store(2 * checkpoint_.setup_length, std::memory_order_relaxed);
    if (checkpoint_.setup_length == lane.count) return;
    runtime.memory.drop_checkpoint();
  } else {
    start_afresh(attempt, seed);
  }
  {
    const ControlScope structure(runtime.first_task);
    enter(Phase::setup);
    run_lane(setup_lane, Stop::skip_to_closing);
  }
  const bool is_whole = lane.progress.load(std::memory_order_relaxed) == 2 * lane.count;
  // A set-up that was cut short leaves other contents than the checkpoint was to have.
  if (!is_whole) shared_.progress().from_checkpoint = false;
  if (wants_checkpoint && is_whole) try_checkpoint(lane.count, attempt.config);
}

void RoundRunner::try_checkpoint(std::uint32_t setup_length, const RoundConfig& config) {
  if (Subject::uses_folder() || !runtime.save()) return;
  checkpoint_ = {setup_length, config.reuse_memory, subject_.callee().instance, LogicalStamps::now};
}

std::uint32_t RoundRunner::scout(const Attempt& attempt, std::uint64_t seed, Scout& scout,
                                 std::uint64_t allowance) {
  const std::uint64_t before = work_so_far();
  start_afresh(attempt, seed);
  const std::uint64_t start = work_so_far();
  // Undoing the script is dear, but building such an instance again would be dearer.
  if (uses_checkpoints_ && start - before > allowance) try_checkpoint(0, attempt.config);
  Lane& lane = shared_.calls().lanes()[setup_lane];
  const ControlScope structure(runtime.first_task);
  enter(Phase::setup);
  runtime.dispatcher.set_listener(&scout);
  std::uint32_t done = 0;
  while (done < lane.count && work_so_far() - start < allowance &&
         shared_.stop().load(std::memory_order_relaxed) < Stop::skip_to_closing) {
    scout.start_operation(done++);
    run_lane(setup_lane, Stop::now, 1);
  }
  runtime.dispatcher.set_listener(nullptr);
  return lane.count = lane.progress.load(std::memory_order_relaxed) / 2;
}

std::optional<std::string> RoundRunner::finish_calls(bool may_skip_teardown) {
  const ControlScope structure(runtime.first_task);
  enter(Phase::clients);
  run_clients();

  const bool is_due =
      !may_skip_teardown || !runtime.memory.has_checkpoint() || work_so_far() >= next_teardown_;
  tears_down_ = is_due && !runtime.dispatcher.config().skips_teardown;
  std::optional<std::string> complaint;
  if (tears_down_) {
    const std::uint64_t start = work_so_far();
    enter(Phase::validating);
    complaint = subject_.validate();
    teardown_work_ = work_so_far() - start;
  }

  enter(Phase::closing);
  run_lane(closing_lane, Stop::now);
  return complaint;
}

void RoundRunner::tear_down() {
  if (!tears_down_) return;
  const std::uint64_t start = work_so_far();
  const ControlScope structure(runtime.first_task);
  enter(Phase::destroying);
  subject_.destroy();
  subject_.stop_thread(0);
  // A destructor writes to most pages, and each of those faults, so it gets a small share.
  if (runtime.memory.has_checkpoint())
    teardown_work_ += runtime.heap.round_memory().front().size / 8;
  next_teardown_ = work_so_far() + 4 * (teardown_work_ + work_so_far() - start);
}

std::uint64_t RoundRunner::work_so_far() const {
  return runtime.dispatcher.visits() + work_per_call * LogicalStamps::calls +
         runtime.monitor.bulk_bytes() / bulk_bytes_per_work + other_work_;
}

std::uint64_t RoundRunner::take_work() {
  other_work_ += work_per_round + work_per_choice * runtime.dispatcher.choices();
  return work_so_far() - std::exchange(work_taken_, work_so_far());
}

void RoundRunner::run_clients() {
  runtime.monitor.settle();  // since a round from a checkpoint knows nothing of the set-up's stores
  // With one client nothing runs concurrently, and that includes maintenance.
  const std::uint32_t threads = clients_ + (clients_ > 1 && subject_.maintains() ? 1 : 0);
  for (std::uint32_t thread = 1; thread < threads; ++thread) {
    runtime.threads.start_harness_thread(static_cast<TaskId>(thread), run_helper, this);
  }
  Dispatcher& dispatcher = runtime.dispatcher;
  dispatcher.start_clients(clients_, shared_.calls().lanes()[setup_lane].count);
  run_client(0);
  runtime.threads.await_harness_threads();
  dispatcher.end_clients();
}

void RoundRunner::run_client(std::uint32_t thread) {
  run_lane(first_client_lane + thread, Stop::skip_to_closing);
  runtime.dispatcher.finish_client(*controlled_task);
}

void RoundRunner::run_maintenance(Task& task) {
  Dispatcher& dispatcher = runtime.dispatcher;
  bool again = false;
  do {
    Event step{.kind = EventKind::maintain};
    dispatcher.begin_operation(task, step, /*yielding=*/std::exchange(again, true));
    const std::uint64_t writes = dispatcher.writes_by_others(task);
    const bool found_work = subject_.maintain();
    task.just_chosen = task.in_operation = false;
    if (!found_work && dispatcher.any_client_busy()) again = !dispatcher.await_work(task, writes);
  } while (dispatcher.any_client_busy());
}

void* RoundRunner::run_helper(void* runner) {
  auto& self = *static_cast<RoundRunner*>(runner);
  Task& task = *controlled_task;
  self.subject_.start_thread(task.id);
  task.id < self.clients_ ? self.run_client(task.id) : self.run_maintenance(task);
  self.subject_.stop_thread(task.id);
  return nullptr;
}

}  // namespace hindsight
