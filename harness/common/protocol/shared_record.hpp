// The memory that a worker shares with its supervisor. Everything about the current round is
// recorded here as it happens, so that it outlives a crash.
//
// clang-format off
//   Part      Written by                   When                   Read by the other side
//   stop      the supervisor               at any time            before each call
//   progress  the worker's thread 0        as the round goes on   at any time
//   calls     see CallRecord                                      lanes at any time, others at rest
//   trace     see TraceRecord                                     likewise
//   tally     the worker                   mostly after a round   counts at any time
//   counters  any thread, in its own row   in the structure       at rest
//   coverage  the running task             in the hooks           at rest
//   ending    the first thread to end it   once                   at rest
// clang-format on
//
// The worker is *at rest* once it has ended, or while it waits for a reply. A const SharedRecord
// can only be read. A structure's wild write can reach any of it, so readers check each index.
#pragma once

#include <atomic>
#include <cstdint>

#include "harness/common/protocol/call_record.hpp"
#include "harness/common/protocol/coverage_record.hpp"
#include "harness/common/protocol/failure_kinds.hpp"
#include "harness/common/protocol/tally.hpp"
#include "harness/common/protocol/trace_record.hpp"
#include "harness/common/system/descriptor.hpp"

namespace hindsight {

/// The supervisor's request. Each level includes the ones before it.
enum class Stop : std::uint8_t { no, after_round, skip_to_closing, now };

enum class Phase : std::uint8_t {
  loading,
  starting_process,
  preparing,  ///< The lanes are being rewritten and mean nothing.
  creating,
  setup,
  clients,
  validating,
  closing,
  checking,
  destroying,
  stopping_process,
};

struct RoundProgress {
  std::atomic<Phase> phase;
  SharedCount executions;  ///< Rounds begun, whether or not they count.
  SharedCount round;       ///< The number of the scenario.
  SharedCount instance_seed;
  std::uint8_t scheduler;     ///< Of this round, as an index into `scheduler_kinds`.
  bool is_deep;               ///< Its set-up is from a script.
  bool from_checkpoint;       ///< Or else judged without its set-up.
  SharedCount threads_ended;  ///< Real ones, in the rounds before this one.
  SharedCount heartbeat;      ///< Rises in fair mode, which records no events. Any task writes it.
  SharedCount model_calls;  ///< Rises as the user's sequential model is entered, and as it is left.

  [[nodiscard]] bool is_in_model() const { return model_calls.get() % 2 == 1; }
};

/// Why the worker ended, by its own account.
enum class Ending : std::uint8_t {
  none,
  finished,
  violation,
  invariant,
  exception,
  exited,  ///< The structure called exit.
  signalled,
  out_of_stack,
  deadlock,
  livelock,
  endless_spin,
  detected,        ///< A detector found what `finding` says.
  doubtful,        ///< A detector has found something, but cannot be sure.
  uncontrollable,  ///< The structure does something that a controlled scheduler cannot follow.
  refused,         ///< Bad input, such as a plug-in that does not load or a setting out of range.
  broken,          ///< The harness itself could not go on.
  own_fault,       ///< The harness crashed.
};

inline constexpr int no_thread = -1;

struct EndingRecord {
  std::atomic<Ending> reason;  ///< Written last.
  FailureKind finding;
  int thread;  ///< Or no_thread.
  FixedText<4096> message;
};

/// How many of each thing a SharedRecord has room for.
struct RecordSize {
  std::size_t records = 0;
  std::size_t entries = 0;
  std::size_t events = 0;
  std::size_t allocations = 0;
  std::size_t accesses = 0;
  std::size_t frames = 0;
  std::size_t text = 0;
  std::size_t listings = 0;
};

class SharedRecord {
 public:
  /// Pages cost nothing until they are touched.
  static SharedRecord create(const RecordSize& size);
  static SharedRecord attach(Descriptor file);

  SharedRecord(const SharedRecord&) = delete;
  SharedRecord& operator=(const SharedRecord&) = delete;
  ~SharedRecord();

  [[nodiscard]] int descriptor() const { return file_.get(); }

  std::atomic<Stop>& stop() { return header_->stop; }
  [[nodiscard]] const std::atomic<Stop>& stop() const { return header_->stop; }
  RoundProgress& progress() { return header_->progress; }
  [[nodiscard]] const RoundProgress& progress() const { return header_->progress; }
  CallRecord& calls() { return calls_; }
  [[nodiscard]] const CallRecord& calls() const { return calls_; }
  TraceRecord& trace() { return trace_; }
  [[nodiscard]] const TraceRecord& trace() const { return trace_; }
  Tally& tally() { return header_->tally; }
  [[nodiscard]] const Tally& tally() const { return header_->tally; }
  CounterTable& counters() { return header_->counters; }
  [[nodiscard]] const CounterTable& counters() const { return header_->counters; }
  CoverageRecord& coverage() { return header_->coverage; }
  [[nodiscard]] const CoverageRecord& coverage() const { return header_->coverage; }
  EndingRecord& ending() { return header_->ending; }
  [[nodiscard]] const EndingRecord& ending() const { return header_->ending; }

 private:
  /// Starts as all zero bytes, and is never constructed. The arrays follow it.
  struct Header {
    RecordSize size;
    alignas(128) std::atomic<Stop> stop;
    alignas(128) RoundProgress progress;
    Tally tally;
    TraceRecord::Header trace;
    EndingRecord ending;
    CallRecord::Header calls;
    CounterTable counters;
    CoverageRecord coverage;
  };

  static std::size_t bytes_for(const RecordSize& size);
  SharedRecord(Descriptor file, const RecordSize& size);

  Descriptor file_;
  std::size_t bytes_;
  Header* header_ = nullptr;
  CallRecord calls_;
  TraceRecord trace_;
};

}  // namespace hindsight
