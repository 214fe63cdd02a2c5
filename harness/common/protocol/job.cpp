#include "harness/common/protocol/job.hpp"

#include <nlohmann/json.hpp>

#include "checkers/models/table.hpp"
#include "checkers/models/users_object.hpp"

/// A model is known by its address, which differs between programs, so it travels by name, or
/// by its declaration if it is a user's own.
template <>
struct nlohmann::adl_serializer<const hindsight::Model*> {
  static void to_json(json& name, const hindsight::Model* model) {
    name = model != nullptr ? json(model->name) : json();
    if (model != nullptr && model->is_users_object()) name = json::parse(model->declaration);
  }
  static void from_json(const json& name, const hindsight::Model*& model) {
    model = name.is_string() ? hindsight::parse_structure_model(name.get<std::string>()) : nullptr;
    if (name.is_object()) model = hindsight::users_object(hindsight::Json::parse(name.dump()));
  }
};

namespace hindsight {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(OpSet, bits)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PromiseTable, stated, weak, alone, weak_order, weak_empty,
                                   weak_full, capacity)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Capabilities, model, operations, with_results, single_writer,
                                   max_keys, max_threads, max_additions, keep_threads, promises,
                                   unique_inserts, max_producers, max_consumers)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Workload, kind, threads, operations, keys, scale)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(RoundStyle, plain_accesses, reuse_memory, assembly_steps,
                                   long_timeouts, by_place, weak_memory, late_returns,
                                   spurious_wakeups, skips_teardown)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Depth, most_keys, work_before, checkpoints, may_skip_teardown,
                                   deep_work_before, longest_torn_down, hurries_teardown)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Turn, task, events)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(WeakChoice, event, kind, option)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(StrongerOrder, place, role, from, to)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Schedule, style, turns, weak_choices)

void to_json(nlohmann::json& json, const SchedulerKind* scheduler) {
  json = scheduler->name;
}

void from_json(const nlohmann::json& json, const SchedulerKind*& scheduler) {
  scheduler = scheduler_named(json.get<std::string>());
}

void to_json(nlohmann::json& json, const DetectorOptions& options) {
  json = {{"suppressions", options.suppressions}};
  for (const DetectorKind& kind : detector_kinds) json[kind.field] = kind.is_flagged(options);
}

void from_json(const nlohmann::json& json, DetectorOptions& options) {
  json.at("suppressions").get_to(options.suppressions);
  for (const DetectorKind& kind : detector_kinds) kind.set_flagged(options, json.at(kind.field));
}

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(WorkerJob, kind, scheduler, memory_model, plugin, structure,
                                   settings, cores, workload, sequential, seed, instance_seed,
                                   first_scenario, scenario_stride, rounds, preemptions, depth,
                                   schedule, detectors, explain, portable, foreground,
                                   foreground_seconds, status_without_failure, stronger_orders,
                                   unhooked_object, pushes_fail, fills_heap, history)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(StructureInfo, name, description, can, problem, near_misses)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(WitnessOutline, operations, unfinished, impossible)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(WorkerMessage, structures, settings_read, undecided, witness,
                                   sentence)

namespace {

std::string framed(const nlohmann::json& value) {
  std::string body;
  nlohmann::json::to_cbor(value, body);
  const auto size = static_cast<std::uint32_t>(body.size());
  return std::string(reinterpret_cast<const char*>(&size), sizeof size) + body;
}

std::optional<nlohmann::json> take_frame(std::string& received) {
  std::uint32_t size = 0;
  if (received.copy(reinterpret_cast<char*>(&size), sizeof size) < sizeof size ||
      received.size() - sizeof size < size) {
    return std::nullopt;
  }
  const std::string body = received.substr(sizeof size, size);
  received.erase(0, sizeof size + size);
  return nlohmann::json::from_cbor(body);
}

}  // namespace

std::string encode(const WorkerJob& job) {
  return framed(job);
}

std::string encode(const WorkerMessage& message) {
  return framed(message);
}

std::optional<WorkerJob> take_job(std::string& received) {
  const auto frame = take_frame(received);
  return frame ? std::optional(frame->get<WorkerJob>()) : std::nullopt;
}

std::optional<WorkerMessage> take_message(std::string& received) {
  const auto frame = take_frame(received);
  return frame ? std::optional(frame->get<WorkerMessage>()) : std::nullopt;
}

}  // namespace hindsight
