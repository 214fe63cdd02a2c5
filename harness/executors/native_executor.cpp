#include "harness/executors/native_executor.hpp"

#include <system_error>

#include "checkers/base/text.hpp"
#include "harness/executors/endings.hpp"
#include "harness/executors/start_gate.hpp"
#include "harness/executors/team.hpp"

namespace hindsight {
namespace {

using namespace std::chrono_literals;

class NativeExecutor final : public Executor {
 public:
  NativeExecutor(Subject& subject, const Board& board, std::uint32_t cores)
      : subject_(subject),
        board_(board),
        record_(cycle_counter_is_trusted() ? record_lane<FencedStamps<CycleCounter>>
                                           : record_lane<FencedStamps<SteadyClock>>),
        gate_(cores) {
    subject_.start_thread(0);
    team_.emplace(
        cores,
        [this](std::uint32_t thread) {
          watch_for_exit();
          subject_.start_thread(thread);
        },
        [this](std::uint32_t thread) { subject_.stop_thread(thread); });
  }

  ~NativeExecutor() override {
    team_.reset();
    subject_.stop_thread(0);
  }

  std::optional<std::string> run_round(std::uint64_t seed) override {
    clients_ = board_->threads;
    // With one client nothing runs concurrently, and that includes maintenance.
    const std::uint32_t threads = clients_ + (clients_ > 1 && subject_.maintains() ? 1 : 0);
    enter(Phase::creating);
    grow_team(threads);
    if (!subject_.has_instance()) subject_.create(seed, clients_);

    enter(Phase::setup);
    record_(subject_.callee(), board_, board_->lanes[setup_lane], Stop::skip_to_closing);

    enter(Phase::clients);
    gate_.reset(threads, seed + ++rounds_);
    finished_clients_.store(0, std::memory_order_relaxed);
    team_->run(threads, work_);

    enter(Phase::validating);
    std::optional<std::string> complaint = subject_.validate();

    enter(Phase::closing);
    record_(subject_.callee(), board_, board_->lanes[closing_lane], Stop::now);
    return complaint;
  }

  void destroy_instance() override {
    enter(Phase::destroying);
    subject_.destroy();
  }

 private:
  void enter(Phase phase) { board_->phase.store(phase, std::memory_order_release); }

  void grow_team(std::uint32_t threads) {
    try {
      team_->grow_to(threads);
    } catch (const std::system_error& error) {
      end_worker(Ending::broken,
                 "cannot start " + counted(threads, "thread") + ": " + error.what());
    }
  }

  void run_client(std::uint32_t thread) {
    Lane& lane = board_->lanes[first_client_lane + thread];
    // Thread 0 wrote these. Fetching them now keeps the misses out of the first operations.
    const std::span<Record> records = board_.records(lane);
    for (Record& record : records.first(std::min<std::size_t>(records.size(), 32))) record.call = 0;
    lane.progress.store(0, std::memory_order_relaxed);

    gate_.pass(thread);
    record_(subject_.callee(), board_, lane, Stop::skip_to_closing);
    if (subject_.maintains()) finished_clients_.fetch_add(1, std::memory_order_relaxed);
  }

  void run_maintenance() {
    const auto clients_finished = [&] {
      return finished_clients_.load(std::memory_order_relaxed) == clients_;
    };
    gate_.pass(clients_);
    int idle_steps = 0;
    do {
      idle_steps = subject_.maintain() ? 0 : idle_steps + 1;
      // Nothing tells us of a client's write without ordering the two threads, so we poll.
      if (idle_steps > 64) {
        std::this_thread::sleep_for(20us);
      } else {
        std::this_thread::yield();
      }
    } while (!clients_finished());
  }

  Subject& subject_;
  const Board& board_;
  void (*record_)(Callee, const Board&, Lane&, Stop);
  const Team::Work work_ = [this](std::uint32_t thread) {
    thread < clients_ ? run_client(thread) : run_maintenance();
  };
  std::uint64_t rounds_ = 0;
  std::uint32_t clients_ = 0;
  StartGate gate_;
  std::optional<Team> team_;
  alignas(128) std::atomic<std::uint32_t> finished_clients_{0};
};

}  // namespace

std::unique_ptr<Executor> make_native_executor(Subject& subject, const Board& board,
                                               std::uint32_t cores) {
  return std::make_unique<NativeExecutor>(subject, board, cores);
}

}  // namespace hindsight
