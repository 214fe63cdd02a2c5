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
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PromiseTable, stated, weak, alone, best_effort, weak_order,
                                   weak_empty, weak_full, any_order, any_empty, capacity)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(KeyRange, lowest, highest)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Capabilities, model, operations, with_results, single_writer,
                                   max_keys, max_threads, max_additions, keep_threads, promises,
                                   unique_inserts, present_erases, keys, max_producers,
                                   max_consumers)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Workload, kind, threads, operations, keys, scale)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(RoundConfig, keeps_x86_order, memory_model, checks_heap,
                                   checks_races, may_suspend, plain_accesses, reuse_memory,
                                   long_timeouts, by_place, late_returns, spurious_wakeups,
                                   skips_teardown, fair_setup)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(MemoryModels, bits)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Depth, most_keys, largest_script, checkpoints, may_skip_teardown,
                                   longest_torn_down, hurries_teardown)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(StrongerOrder, place, role, from, to)

/// A path may have a million steps, so it goes as its bytes.
void to_json(nlohmann::json& json, const Path& path) {
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(path.data());
  json = nlohmann::json::binary({bytes, bytes + path.size() * sizeof(PathStep)});
}

void from_json(const nlohmann::json& json, Path& path) {
  path.resize(json.get_binary().size() / sizeof(PathStep));
  std::ranges::copy(json.get_binary(), reinterpret_cast<std::uint8_t*>(path.data()));
}

void to_json(nlohmann::json& json, const SchedulerKind* scheduler) {
  json = scheduler->name;
}

void from_json(const nlohmann::json& json, const SchedulerKind*& scheduler) {
  scheduler = scheduler_named(json.get<std::string>());
}

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Control, config, memory_models, path, fixed_loads, varying_loads,
                                   preemptions, suppressions, stronger_orders, hidden_instruction,
                                   switched_off, explain, portable)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Foreground, is_on, seconds, status_without_failure)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(RoundsJob, scheduler, workload, seed, repeats, instance_seed,
                                   is_auto, first_scenario, scenario_stride, rounds, cores,
                                   pushes_fail, fills_heap, is_survey, depth, control, foreground)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ProbeJob, seed)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(JudgeJob, instance_seed, threads, history)

void to_json(nlohmann::json& json, const WorkerJob& job) {
  json = {{"plugin", job.plugin}, {"structure", job.structure}, {"settings", job.settings}};
  if (const auto* probe = std::get_if<ProbeJob>(&job.work)) json["probe"] = *probe;
  if (const auto* judge = std::get_if<JudgeJob>(&job.work)) json["judge"] = *judge;
  if (job.rounds() != nullptr) json["rounds"] = *job.rounds();
}

void from_json(const nlohmann::json& json, WorkerJob& job) {
  job = {json.at("plugin"), json.at("structure"), json.at("settings")};
  if (json.contains("probe")) job.work = json["probe"].get<ProbeJob>();
  if (json.contains("judge")) job.work = json["judge"].get<JudgeJob>();
  if (json.contains("rounds")) job.work = json["rounds"].get<RoundsJob>();
}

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
