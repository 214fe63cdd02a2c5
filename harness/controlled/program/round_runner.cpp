#include "harness/controlled/program/round_runner.hpp"

#include "harness/controlled/runtime/runtime.hpp"
#include "harness/controlled/search/parts.hpp"

namespace hindsight {
namespace {

// What costs time but is no access, in units of work.
constexpr std::uint64_t work_per_round = 1500;
constexpr std::uint64_t work_per_call = 90;
constexpr std::uint64_t work_per_question = 10;
constexpr std::uint64_t bytes_per_work = 64;
constexpr std::uint64_t work_per_page = 300;
constexpr std::uint64_t work_per_touch = 6;
constexpr std::uint64_t work_per_opening = 8000;  // with making, closing and deleting the file

/// Several small rounds take this much, and less is not worth keeping to one instance for.
constexpr std::uint64_t work_of_dear_constructor = 20'000;

/// One task runs at a time, so a counter orders calls and returns exactly. No switch comes between
/// a call and its first step, or its last step and its return, so the intervals are the tightest.
struct LogicalStamps {
  static inline Time now = 0;
  static inline std::uint64_t calls = 0;

  [[gnu::always_inline]] static Time call() {
    if (Event* begun = runtime.dispatcher.begin_operation(*controlled_task))
      begun->after = static_cast<std::uint64_t>(now);
    runtime.monitor.note_boundary(*controlled_task, EventKind::call);
    ++calls;
    return now++;
  }

  [[gnu::always_inline]] static Time ret() {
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
  const auto thread =
      static_cast<std::uint32_t>(std::max(lane, first_client_lane) - first_client_lane);
  record_lane<LogicalStamps>(subject_.callee(thread), shared_, shared_.calls().lanes()[lane],
                             stop_at, most);
}

/// A page that a round writes first costs a fault, but a mapping may be mostly untouched.
void RoundRunner::count_new_pages(std::uint64_t work_before) {
  const auto [blocks, pages] = runtime.heap.round_memory();
  const std::size_t bytes = pages.size + (blocks.size > mebibyte ? blocks.size : 0);
  const std::size_t added = bytes - std::min(bytes, std::exchange(counted_bytes_, bytes));
  other_work_ += work_per_page * std::min(added / page_size(), work_so_far() - work_before);
}

void RoundRunner::build(const Attempt& attempt) {
  const std::uint64_t start = work_so_far();
  runtime.reset(attempt.strategy, attempt.config, recipe_.seed);
  LogicalStamps::now = 0;
  counted_bytes_ = 0;
  {
    const ControlScope structure(runtime.first_task);
    enter(Phase::creating);
    subject_.start_thread(0);
    subject_.create(recipe_.seed, recipe_.threads);
  }
  shared_.trace().set_instance(address_of(subject_.handles().instance));
  shared_.tally().built_bytes.raise_to(runtime.heap.round_memory().front().size);
  count_new_pages(start);
  const std::uint64_t work = work_so_far() - start;
  building_work_ =
      work > work_of_dear_constructor && !is_switched_off("kept instances") && try_checkpoint(0)
          ? work
          : 0;
}

void RoundRunner::start(const Attempt& attempt, std::uint64_t seed, std::uint64_t setup) {
  recipe_ = {seed, shared_.calls().threads(), attempt.config.reuse_memory};
  touches_ = attempt.touches;
  const bool resumes = runtime.can_restore(attempt.config, Subject::folder()) &&
                       checkpoint_.recipe == recipe_ &&
                       (checkpoint_.setup == 0 || checkpoint_.setup == setup) &&
                       runtime.restore(attempt.strategy, attempt.config, seed,
                                       std::exchange(is_new_scenario_, false));
  shared_.progress().from_checkpoint = resumes;
  skipped_setup_ = resumes && checkpoint_.setup != 0;
  if (resumes) {
    other_work_ += runtime.take_cost() / bytes_per_work;
    subject_.revive(checkpoint_.handles);
    LogicalStamps::now = checkpoint_.clock;
    counted_bytes_ = checkpoint_.counted_bytes;
  } else {
    build(attempt);
  }
  if (attempt.config.fair_setup) runtime.dispatcher.renew_fair_setup();
}

void RoundRunner::set_up(const Attempt& attempt, std::uint64_t seed, std::uint64_t setup) {
  Lane& lane = shared_.calls().lanes()[setup_lane];
  start(attempt, seed, setup);
  if (skipped_setup_) return lane.progress.store(2 * lane.count, std::memory_order_relaxed);
  const std::uint64_t before = work_so_far();
  {
    const ControlScope structure(runtime.first_task);
    enter(Phase::setup);
    run_lane(setup_lane, Stop::skip_to_closing);
  }
  count_new_pages(before);
  if (std::exchange(last_setup_, setup) != setup) work_on_setup_ = 0;
  work_on_setup_ += work_so_far() - before;
  // A checkpoint here replaces the one after the constructor, so the set-up must first have cost
  // more.
  if (setup != 0 && lane.is_finished() && work_on_setup_ >= building_work_) try_checkpoint(setup);
}

bool RoundRunner::try_checkpoint(std::uint64_t setup) {
  if (!uses_checkpoints_) return false;
  runtime.memory.drop_checkpoint();
  const bool is_saved = runtime.save(Subject::folder());
  other_work_ += runtime.take_cost() / bytes_per_work;
  if (!is_saved) return false;
  checkpoint_ = {recipe_, setup, subject_.handles(), LogicalStamps::now, counted_bytes_};
  return true;
}

std::uint32_t RoundRunner::scout(const Attempt& attempt, std::uint64_t seed, PlaceLog& places,
                                 std::uint64_t allowance) {
  start(attempt, seed, 0);
  const std::uint64_t before = work_so_far();
  Lane& lane = shared_.calls().lanes()[setup_lane];
  const std::span<const Record> records = shared_.calls().records(lane);
  const ControlScope structure(runtime.first_task);
  enter(Phase::setup);
  runtime.monitor.set_place_log(&places);
  for (std::uint32_t call = 0;
       call < lane.count && work_so_far() - before < allowance &&
       shared_.stop().load(std::memory_order_relaxed) < Stop::skip_to_closing;
       call += static_cast<std::uint32_t>(first_call(records.subspan(call)).size())) {
    places.start_call(call);
    places.note(1 + static_cast<Place>(records[call].step.call()));  // for a call that runs no hook
    run_lane(setup_lane, Stop::now, 1);
  }
  runtime.monitor.set_place_log(nullptr);
  count_new_pages(before);
  return lane.count = lane.progress.load(std::memory_order_relaxed) / 2;
}

std::optional<std::string> RoundRunner::finish_calls(bool may_skip_teardown) {
  const ControlScope structure(runtime.first_task);
  enter(Phase::clients);
  runtime.end_setup();
  runtime.monitor.set_touch_log(touches_);
  run_clients();
  runtime.monitor.set_touch_log(nullptr);
  if (touches_ != nullptr) other_work_ += work_per_touch * touches_->touches().size();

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
  subject_.release_snapshots(0);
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
    teardown_work_ += work_per_page * (runtime.heap.round_memory().front().size / page_size());
  next_teardown_ = work_so_far() + races_per_overhead * (teardown_work_ + work_so_far() - start);
}

std::uint64_t RoundRunner::work_so_far() const {
  return runtime.dispatcher.visits() + work_per_call * LogicalStamps::calls +
         runtime.monitor.bulk_bytes() / bytes_per_work +
         work_per_opening * runtime.leftovers.openings + other_work_;
}

std::uint64_t RoundRunner::take_work() {
  other_work_ += work_per_round + runtime.dispatcher.choices() +
                 work_per_question * runtime.dispatcher.questions();
  return work_so_far() - std::exchange(work_taken_, work_so_far());
}

void RoundRunner::run_clients() {
  runtime.monitor.settle();  // since a round from a checkpoint knows nothing of the set-up's stores
  // With one client nothing runs concurrently, and that includes maintenance.
  const std::uint32_t threads =
      recipe_.threads + (recipe_.threads > 1 && subject_.maintains() ? 1 : 0);
  for (std::uint32_t thread = 1; thread < threads; ++thread) {
    runtime.threads.start_harness_thread(static_cast<TaskId>(thread), run_helper, this);
  }
  Dispatcher& dispatcher = runtime.dispatcher;
  dispatcher.start_clients(recipe_.threads, shared_.calls().lanes()[setup_lane].count);
  run_client(0);
  runtime.threads.await_harness_threads();
  dispatcher.end_clients();
}

void RoundRunner::run_client(std::uint32_t thread) {
  run_lane(first_client_lane + thread, Stop::skip_to_closing);
  if (thread != 0) subject_.release_snapshots(thread);
  runtime.dispatcher.finish_client(*controlled_task);
}

void RoundRunner::run_maintenance(Task& task) {
  Dispatcher& dispatcher = runtime.dispatcher;
  bool again = false;
  do {
    dispatcher.begin_maintenance(task, /*yielding=*/std::exchange(again, true));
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
  self.subject_.enter_instance(task.id);
  task.id < self.recipe_.threads ? self.run_client(task.id) : self.run_maintenance(task);
  self.subject_.leave_instance(task.id);
  self.subject_.stop_thread(task.id);
  return nullptr;
}

}  // namespace hindsight
