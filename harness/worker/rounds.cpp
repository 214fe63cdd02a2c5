#include "harness/worker/rounds.hpp"

#include "checkers/checker.hpp"
#include "harness/board/transcript.hpp"
#include "harness/executors/endings.hpp"
#include "harness/worker/channel.hpp"
#include "workloads/generator.hpp"
#include "workloads/soak.hpp"

namespace hindsight {
namespace {

/// Enough for all but the hardest rounds, which are cheaper to skip than to decide.
CheckLimits limits_for(const History& history) {
  return {.bytes = std::size_t{1} << 30U, .steps = 50'000'000 + 1000 * history.operations.size()};
}

class Rounds {
 public:
  Rounds(const Job& job, const Capabilities& can, const Board& board, Executor& executor)
      : job_(job),
        board_(board),
        executor_(executor),
        generator_(job.workload, can, job.seed),
        transcript_(can),
        soak_(job.task == Task::generate && job.workload.kind == WorkloadKind::soak) {
    if (job.task == Task::repeat) scenario_ = board.scenario();
  }

  void run() {
    for (std::uint64_t done = 0; done < job_.rounds; ++done) {
      if (done > 0 && board_->stop.load(std::memory_order_relaxed) != Stop::no) break;
      as_harness([&] { prepare(job_.first_round + done); });
      const std::optional<std::string> complaint = executor_.run_round(board_->instance_seed.get());
      as_harness([&] { judge(complaint); });
      if (!soak_) executor_.destroy_instance();
    }
    executor_.destroy_instance();
  }

 private:
  void prepare(std::uint64_t round) {
    board_->phase.store(Phase::preparing);
    board_->round.set(round);
    if (job_.task == Task::repeat) {
      board_->instance_seed.set(job_.seed);
    } else {
      board_->instance_seed.set(Random(~job_.seed, soak_ ? 0 : round).next());
      generator_.generate(round, scenario_);
      if (job_.sequential) make_sequential(scenario_);
    }
    if (soak_) board_.post_initial(contents_after(transcript_.closing_reads()));
    board_.post(scenario_);
  }

  void judge(const std::optional<std::string>& complaint) {
    board_->phase.store(Phase::checking, std::memory_order_release);
    transcript_.read(board_);
    const History& history = transcript_.history();
    const Verdict verdict = checker_.check(history, limits_for(history)).verdict;
    if (verdict == Verdict::violation) end_worker(Ending::violation);
    if (complaint) end_worker(Ending::invariant, *complaint);

    board_->tally.rounds.add(1);
    if (verdict == Verdict::linearizable) return count_coverage(history);
    board_->tally.undecided.add(1);
    send({.undecided = true});
    await_reply();
  }

  void count_coverage(const History& history) {
    Tally& tally = board_->tally;
    for (const Operation& op : history.operations) {
      tally.by_kind[static_cast<std::size_t>(op.kind)].add(1);
      tally.results.add(op.result != Atom::missing ? 1 : 0);
    }
    tally.operations.add(history.operations.size());
    tally.overlapped.add(transcript_.overlapped());
    tally.most_threads.raise_to(scenario_.threads.size());
    tally.most_keys.raise_to(scenario_.closing.size());
  }

  const Job& job_;
  const Board& board_;
  Executor& executor_;
  Generator generator_;
  Scenario scenario_;
  Transcript transcript_;
  Checker checker_;
  bool soak_;
};

}  // namespace

void run_rounds(const Job& job, const Capabilities& can, const Board& board, Executor& executor) {
  Rounds(job, can, board, executor).run();
}

}  // namespace hindsight
