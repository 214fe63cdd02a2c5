// What a supervisor asks of a worker, and what the worker says back. Both go over a socket as
// CBOR, which unlike JSON carries any path. They are private: a worker comes from the same build.
#pragma once

#include <csignal>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "harness/common/protocol/detectors.hpp"
#include "harness/common/protocol/events.hpp"
#include "harness/common/protocol/schedulers.hpp"
#include "workloads/capabilities.hpp"
#include "workloads/workload.hpp"

namespace hindsight {

/// The worker's descriptors, after standard output and error.
inline constexpr int worker_channel = 3;
inline constexpr int worker_record = 4;

/// Asks a controlled worker what it is doing. Ignored until the worker is ready for it, and not one
/// that structures use.
inline constexpr int stall_signal = SIGURG;

using Settings = std::map<std::string, std::string>;

enum class JobKind : std::uint8_t {
  describe,  ///< Report the plug-in's structures.
  probe,     ///< Build one instance, and report which settings it read.
  generate,  ///< Run rounds of the workload.
  repeat,    ///< Run the scenario in the shared record again and again.
  judge,     ///< Check a history of a user's own object, with the model that the plug-in has.
};

/// How far controlled rounds go beyond the workload's own scenarios.
struct Depth {
  std::uint32_t most_keys = 0;    ///< In a deep round. 0 for no deep rounds.
  std::uint64_t work_before = 0;  ///< By the run's earlier stages: see Tally::work.
  bool checkpoints = true;
  /// With `repeat`: the failure that is sought comes before validate() and the destructor.
  bool may_skip_teardown = false;
  std::uint64_t deep_work_before = 0;  ///< The part of `work_before` that deep rounds did.
  /// A round with a longer set-up does without validate(), and under control the destructor.
  std::uint32_t longest_torn_down = ~std::uint32_t{0};
  /// After a long set-up, those two get only a moment: see slow_teardown.hpp.
  bool hurries_teardown = false;
};

struct WorkerJob {
  JobKind kind = JobKind::describe;
  const SchedulerKind* scheduler = schedulers::native;
  std::string plugin;
  std::string structure;
  Settings settings;
  std::uint32_t cores = 1;
  Workload workload;
  bool sequential = false;  ///< Give each round's operations to one thread.
  std::uint64_t seed = 0;
  std::uint64_t instance_seed = 0;  ///< With `repeat`.
  std::uint64_t first_scenario = 0;
  std::uint64_t scenario_stride = 1;  ///< Workers that run together take turns at the numbers.
  std::uint64_t rounds = 0;
  bool pushes_fail = false;  ///< See Capabilities.
  bool fills_heap = false;   ///< On real threads too, a new block holds junk.
  std::string history;       ///< With `judge`, as a file has it.

  std::uint32_t preemptions = 0;
  Depth depth;
  Schedule schedule;
  DetectorOptions detectors;
  std::string memory_model = "sequential";
  std::vector<StrongerOrder> stronger_orders;
  /// Under weak memory, an object file in the plug-in that is not instrumented, if there is one.
  std::string unhooked_object;
  bool explain = false;   ///< Record a stack with each event, which is slow.
  bool portable = false;  ///< Control real threads rather than fibers.

  /// There is no supervisor: the worker says how it ended, and stops in a debugger at a failure.
  bool foreground = false;
  std::uint64_t foreground_seconds = 0;
  int status_without_failure = 0;
};

struct StructureInfo {
  std::string name;
  std::string description;
  Capabilities can;
  std::string problem;  ///< Why it cannot be run, or empty.
  /// Of the adapter's members that may have been meant as operations, a sentence. Or empty.
  std::string near_misses;
};

/// A witness without its history, from which it can be drawn again. It counts operations from 0.
struct WitnessOutline {
  std::vector<std::size_t> operations;  ///< Empty if there is no witness.
  std::vector<std::size_t> unfinished;  ///< Those of them whose results it stands without.
  std::vector<std::size_t> impossible;  ///< One of them, or none.
};

struct WorkerMessage {
  std::vector<StructureInfo> structures;
  std::vector<std::string> settings_read;
  /// The checker gave up on the round that is in the shared record. The worker waits for one byte.
  bool undecided = false;

  // Of `judge`.
  WitnessOutline witness;
  std::string sentence;
};

std::string encode(const WorkerJob& job);
std::string encode(const WorkerMessage& message);

// Each removes the first message from `received`, if all of it has arrived.
std::optional<WorkerJob> take_job(std::string& received);
std::optional<WorkerMessage> take_message(std::string& received);

}  // namespace hindsight
