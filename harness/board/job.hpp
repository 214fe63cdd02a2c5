// What a supervisor asks of a worker, and what the worker says back. Both go over a socket as
// CBOR, which unlike JSON carries any path. They are private: a worker comes from the same build.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "workloads/capabilities.hpp"
#include "workloads/workload.hpp"

namespace hindsight {

/// The worker's descriptors, after standard output and error.
inline constexpr int worker_channel = 3;
inline constexpr int worker_board = 4;

using Settings = std::map<std::string, std::string>;

enum class Task : std::uint8_t {
  describe,  ///< Report the plug-in's structures.
  probe,     ///< Build one instance, and report which settings it read.
  generate,  ///< Run rounds of the workload.
  repeat,    ///< Run the scenario on the board again and again.
};

struct Job {
  Task task = Task::describe;
  std::string plugin;
  std::string structure;
  Settings settings;
  std::uint32_t cores = 1;
  Workload workload;
  bool sequential = false;  ///< Give each round's operations to one thread.
  std::uint64_t seed = 0;   ///< With `repeat`, every instance's own.
  std::uint64_t first_round = 0;
  std::uint64_t rounds = 0;
};

struct StructureInfo {
  std::string name;
  std::string description;
  Capabilities can;
  std::string problem;  ///< Why it cannot be run, or empty.
};

struct WorkerMessage {
  std::vector<StructureInfo> structures;
  std::vector<std::string> settings_read;
  /// The checker gave up on the round that is on the board. The worker waits for one byte.
  bool undecided = false;
};

std::string encode(const Job& job);
std::string encode(const WorkerMessage& message);

// Each removes the first message from `received`, if all of it has arrived.
std::optional<Job> take_job(std::string& received);
std::optional<WorkerMessage> take_message(std::string& received);

}  // namespace hindsight
