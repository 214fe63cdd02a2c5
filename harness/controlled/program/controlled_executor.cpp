#include "harness/controlled/program/controlled_executor.hpp"

#include "harness/controlled/runtime/runtime.hpp"
#include "harness/controlled/strategies/search.hpp"
#include "harness/worker/base/endings.hpp"

namespace hindsight {
namespace {

/// One task runs at a time, so a counter orders calls and returns exactly. No switch comes between
/// a call and its first step, or its last step and its return, so the intervals are the tightest.
struct LogicalStamps {
  static inline Time now = 0;

  static Time call() {
    Event& event = runtime.dispatcher.begin_operation(*controlled_task, EventKind::call);
    event.after = static_cast<std::uint64_t>(now);
    return now++;
  }

  static Time ret() {
    runtime.dispatcher.end_operation(*controlled_task);
    return now++;
  }
};

class ControlledExecutor final : public Executor {
 public:
  ControlledExecutor(Subject& subject, SharedRecord& shared, const WorkerJob& job)
      : subject_(subject), shared_(shared), search_(make_search(job, shared.tally().search)) {}

  void start_scenario(std::uint64_t number) override { search_->start_scenario(number); }

  std::optional<std::string> run_round(std::uint64_t seed) override {
    const Attempt attempt = search_->next_attempt();
    runtime.start_round(attempt.strategy, attempt.style, seed);
    LogicalStamps::now = 0;
    clients_ = shared_.calls().threads();
    const ControlScope structure(&runtime.first_task());
    enter(Phase::creating);
    subject_.start_thread(0);
    subject_.create(seed, clients_);

    enter(Phase::setup);
    run_lane(setup_lane, Stop::skip_to_closing);

    enter(Phase::clients);
    run_clients();

    enter(Phase::validating);
    std::optional<std::string> complaint = subject_.validate();

    enter(Phase::closing);
    run_lane(closing_lane, Stop::now);
    return complaint;
  }

  void destroy_instance() override {
    const ControlScope structure(&runtime.first_task());
    enter(Phase::destroying);
    subject_.destroy();
    subject_.stop_thread(0);
  }

  RoundOutcome finish_round() override {
    const SearchOutcome review =
        search_->review({shared_.trace().events(), runtime.dispatcher.choices()});
    const bool was_cut_short =
        shared_.stop().load(std::memory_order_relaxed) >= Stop::skip_to_closing;
    if (review.divergence && !was_cut_short) runtime.report_unrepeatable(*review.divergence);
    settle_held_counts(review.counts);
    runtime.monitor.count_tested(shared_.tally(), review.counts);
    return {review.counts, review.scenario_done};
  }

 private:
  void enter(Phase phase) { shared_.progress().phase.store(phase, std::memory_order_release); }

  void run_lane(std::size_t lane, Stop stop_at) {
    record_lane<LogicalStamps>(subject_.callee(), shared_, shared_.calls().lanes()[lane], stop_at);
  }

  void run_clients() {
    // With one client nothing runs concurrently, and that includes maintenance.
    const std::uint32_t threads = clients_ + (clients_ > 1 && subject_.maintains() ? 1 : 0);
    for (std::uint32_t thread = 1; thread < threads; ++thread) {
      runtime.threads.start_harness_thread(static_cast<TaskId>(thread), run_helper, this);
    }
    Dispatcher& dispatcher = runtime.dispatcher;
    dispatcher.start_clients(clients_);
    run_client(0);
    runtime.threads.await_harness_threads();
    dispatcher.end_clients();
  }

  void run_client(std::uint32_t thread) {
    run_lane(first_client_lane + thread, Stop::skip_to_closing);
    runtime.dispatcher.finish_client(*controlled_task);
  }

  void run_maintenance(Task& task) {
    Dispatcher& dispatcher = runtime.dispatcher;
    bool again = false;
    do {
      dispatcher.begin_operation(task, EventKind::maintain,
                                 /*yielding=*/std::exchange(again, true));
      const std::uint64_t writes = dispatcher.writes_by_others(task);
      const bool found_work = subject_.maintain();
      task.just_chosen = task.in_operation = false;
      if (!found_work && dispatcher.any_client_busy()) again = !dispatcher.await_work(task, writes);
    } while (dispatcher.any_client_busy());
  }

  static void* run_helper(void* executor) {
    auto& self = *static_cast<ControlledExecutor*>(executor);
    Task& task = *controlled_task;
    self.subject_.start_thread(task.id);
    task.id < self.clients_ ? self.run_client(task.id) : self.run_maintenance(task);
    self.subject_.stop_thread(task.id);
    return nullptr;
  }

  Subject& subject_;
  SharedRecord& shared_;
  std::unique_ptr<Search> search_;
  std::uint32_t clients_ = 0;
};

}  // namespace

std::unique_ptr<Executor> make_controlled_executor(Subject& subject, SharedRecord& shared,
                                                   const WorkerJob& job) {
  return std::make_unique<ControlledExecutor>(subject, shared, job);
}

}  // namespace hindsight
