#include "harness/worker/executors/native_executor.hpp"

#include <system_error>
#include <utility>

#include "checkers/base/text.hpp"
#include "harness/worker/base/endings.hpp"
#include "harness/worker/executors/start_gate.hpp"
#include "harness/worker/executors/team.hpp"

namespace hindsight {
namespace {

using namespace std::chrono_literals;

/// Starting a thread costs more than a small round. So if no code of the structure's runs as a
/// thread starts or ends, its threads serve this many rounds. They must still come and go, since it
/// may give each a slot at its first call.
constexpr std::uint64_t rounds_per_unwatched_team = 64;

/// A structure that follows its threads sees the life cycle that it has under control: thread 0
/// starts before each instance and stops after it, and the others are new in each round.
class NativeExecutor final : public Executor {
 public:
  NativeExecutor(Subject& subject, const Capabilities& can, SharedRecord& shared,
                 const RoundsJob& job)
      : subject_(subject),
        shared_(shared),
        record_(cycle_counter_is_trusted() ? record_lane<FencedStamps<CycleCounter>>
                                           : record_lane<FencedStamps<SteadyClock>>),
        cores_(job.cores),
        longest_validated_(job.depth.longest_torn_down),
        keeps_threads_(can.keep_threads || !subject.follows_threads()),
        renews_team_(!can.keep_threads),
        stays_in_instance_(can.keep_threads && job.workload.kind == WorkloadKind::soak &&
                           !job.repeats),
        gate_(job.cores) {}

  std::optional<std::string> run_round(std::uint64_t seed) override {
    clients_ = shared_.calls().threads();
    // With one client nothing runs concurrently, and that includes maintenance.
    const std::uint32_t threads = clients_ + (clients_ > 1 && subject_.maintains() ? 1 : 0);
    shared_.progress().threads_ended.set(threads_ended_);
    enter(Phase::creating);
    if (!std::exchange(first_thread_started_, true)) subject_.start_thread(0);
    if (keeps_threads_) grow_team(threads);
    if (!subject_.has_instance()) subject_.create(seed, clients_);

    enter(Phase::setup);
    record_(subject_.callee(0), shared_, shared_.calls().lanes()[setup_lane], Stop::skip_to_closing,
            all_calls);

    enter(Phase::clients);
    grow_team(threads);
    gate_.reset(threads, seed + ++rounds_);
    finished_clients_.store(0, std::memory_order_relaxed);
    team_->run(threads, work_);
    if (stays_in_instance_) threads_in_instance_ = std::max(threads_in_instance_, threads);
    if (renews_team_ && (!keeps_threads_ || rounds_ % rounds_per_unwatched_team == 0)) {
      threads_ended_ += team_->added_threads();
      team_.reset();
    }

    enter(Phase::validating);
    std::optional<std::string> complaint;
    if (shared_.calls().lanes()[setup_lane].count <= longest_validated_)
      complaint = subject_.validate();

    enter(Phase::closing);
    record_(subject_.callee(0), shared_, shared_.calls().lanes()[closing_lane], Stop::now,
            all_calls);
    subject_.release_snapshots(0);
    return complaint;
  }

  void destroy_instance() override {
    enter(Phase::destroying);
    if (threads_in_instance_ > 1) {
      team_->run(std::exchange(threads_in_instance_, 1), [this](std::uint32_t thread) {
        if (thread != 0) subject_.leave_instance(thread);
      });
    }
    subject_.destroy();
    if (!keeps_threads_) stop_threads();
  }

  void stop_threads() override {
    team_.reset();
    if (std::exchange(first_thread_started_, false)) subject_.stop_thread(0);
  }

 private:
  void enter(Phase phase) { shared_.progress().phase.store(phase, std::memory_order_release); }

  void grow_team(std::uint32_t threads) {
    for (; threads_watched_ < threads; ++threads_watched_) watch_for_exit();
    if (!team_) {
      team_.emplace(
          cores_, keeps_threads_, [this](std::uint32_t thread) { subject_.start_thread(thread); },
          [this](std::uint32_t thread) { subject_.stop_thread(thread); });
    }
    try {
      team_->grow_to(threads);
    } catch (const std::system_error& error) {
      end_worker(Ending::broken,
                 "cannot start " + counted(threads, "thread") + ": " + error.what());
    }
  }

  void run_client(std::uint32_t thread) {
    Lane& lane = shared_.calls().lanes()[first_client_lane + thread];
    // Thread 0 wrote these. Fetching them now keeps the misses out of the first operations.
    const std::span<Record> records = shared_.calls().records(lane);
    for (Record& record : records.first(std::min<std::size_t>(records.size(), 32))) record.call = 0;
    lane.progress.store(0, std::memory_order_relaxed);

    gate_.pass(thread);
    record_(subject_.callee(thread), shared_, lane, Stop::skip_to_closing, all_calls);
    if (thread != 0) subject_.release_snapshots(thread);
    if (subject_.maintains()) finished_clients_.fetch_add(1, std::memory_order_relaxed);
  }

  void run_maintenance() {
    const auto clients_finished = [&] {
      return finished_clients_.load(std::memory_order_relaxed) == clients_;
    };
    gate_.pass(clients_);
    int idle_steps = 0;
    do {
      if (subject_.maintain()) {
        idle_steps = 0;
      } else {
        ++idle_steps;
      }
      // Nothing tells us of a client's write without ordering the two threads, so we poll.
      if (idle_steps > 64) {
        std::this_thread::sleep_for(20us);
      } else {
        std::this_thread::yield();
      }
    } while (!clients_finished());
  }

  Subject& subject_;
  SharedRecord& shared_;
  void (*record_)(Callee, SharedRecord&, Lane&, Stop, std::size_t);
  std::uint32_t cores_;
  std::uint32_t longest_validated_;  // set-up
  bool keeps_threads_;               // from one round to the next
  bool renews_team_;
  bool stays_in_instance_;                 // both it and the threads outlast a round
  std::uint32_t threads_in_instance_ = 1;  // between rounds
  const Team::Work work_ = [this](std::uint32_t thread) {
    if (thread >= threads_in_instance_) subject_.enter_instance(thread);
    thread < clients_ ? run_client(thread) : run_maintenance();
    if (thread != 0 && !stays_in_instance_) subject_.leave_instance(thread);
  };
  std::uint64_t rounds_ = 0;
  std::uint32_t clients_ = 0;
  bool first_thread_started_ = false;
  std::uint32_t threads_watched_ = 1;
  std::uint64_t threads_ended_ = 0;
  StartGate gate_;
  std::optional<Team> team_;
  alignas(128) std::atomic<std::uint32_t> finished_clients_{0};
};

}  // namespace

std::unique_ptr<Executor> make_native_executor(Subject& subject, const Capabilities& can,
                                               SharedRecord& shared, const RoundsJob& job) {
  return std::make_unique<NativeExecutor>(subject, can, shared, job);
}

}  // namespace hindsight
