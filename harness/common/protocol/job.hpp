// What a supervisor asks of a worker, and what the worker says back. Both go over a socket as
// CBOR, which unlike JSON carries any path. They are private: a worker comes from the same build.
#pragma once

#include <csignal>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "harness/common/protocol/schedule.hpp"
#include "harness/common/protocol/schedulers.hpp"
#include "harness/common/protocol/stronger_order.hpp"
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

/// How far controlled rounds go beyond the workload's own scenarios.
struct Depth {
  std::uint32_t most_keys = 0;       ///< Of a script.
  std::uint32_t largest_script = 0;  ///< Its size, or 0 for no scripts.
  bool checkpoints = true;
  /// For a repeated scenario: the failure that is sought comes before validate() and the
  /// destructor.
  bool may_skip_teardown = false;
  /// A round with a longer set-up does without validate(), and under control the destructor.
  std::uint32_t longest_torn_down = ~std::uint32_t{0};
  /// After a long set-up, those two get only a moment: see slow_teardown.hpp.
  bool hurries_teardown = false;
};

/// What the runtime of a controlled worker needs.
struct Control {
  /// What the user asks for. For a repeated scenario, also what its failure was found with.
  RoundConfig config;
  MemoryModels memory_models;  ///< Those that a search draws from.
  Path path;                   ///< For a stored schedule.
  // What earlier workers have learnt: see controlled/memory_model/load_addresses.hpp.
  std::vector<std::uint64_t> fixed_loads;
  std::vector<std::uint64_t> varying_loads;
  std::uint32_t preemptions = 0;
  std::vector<std::string> suppressions;
  std::vector<StrongerOrder> stronger_orders;
  /// A fence or an atomic instruction in the plug-in that has no hook, in words. Or empty.
  std::string hidden_instruction;
  std::string switched_off;  ///< A part of the search: see controlled/search/parts.hpp.
  bool explain = false;      ///< Record a stack with each event, which is slow.
  bool portable = false;     ///< Control real threads rather than fibers.
};

/// With no supervisor, the worker says how it ended, and stops in a debugger at a failure.
struct Foreground {
  bool is_on = false;
  std::uint64_t seconds = 0;
  int status_without_failure = 0;
};

/// Run rounds.
struct RoundsJob {
  const SchedulerKind* scheduler = schedulers::native;
  Workload workload;
  std::uint64_t seed = 0;
  bool repeats = false;  ///< The scenario in the shared record, in place of the workload's.
  std::uint64_t instance_seed = 0;  ///< If it repeats.
  bool is_auto =
      false;  ///< Every controlled source of rounds takes part, not only the scheduler's.
  std::uint64_t first_scenario = 0;
  std::uint64_t scenario_stride = 1;  ///< Workers that run together take turns at the numbers.
  std::uint64_t rounds = 0;
  std::uint32_t cores = 1;
  bool pushes_fail = false;  ///< See Capabilities.
  bool fills_heap = false;   ///< On real threads too, a new block holds junk.
  bool is_survey = false;    ///< No result is judged: see CodeKnowledge.
  Depth depth;
  Control control;
  Foreground foreground;
};

/// Report the plug-in's structures.
struct DescribeJob {};

/// Build one instance, and report which settings it read.
struct ProbeJob {
  std::uint64_t seed = 0;
};

/// Check a history of a user's own object, with the model that the plug-in has.
struct JudgeJob {
  std::uint64_t instance_seed = 0;
  std::uint32_t threads = 0;
  std::string history;  ///< As a file has it.
};

struct WorkerJob {
  std::string plugin;
  std::string structure;
  Settings settings;
  std::variant<DescribeJob, ProbeJob, JudgeJob, RoundsJob> work;

  /// Null for any other work.
  [[nodiscard]] const RoundsJob* rounds() const { return std::get_if<RoundsJob>(&work); }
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
