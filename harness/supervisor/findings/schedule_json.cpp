#include "harness/supervisor/findings/schedule_json.hpp"

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

/// Each is stored only if it is set. The detectors are stored once, with the round's origin.
constexpr std::array rare_flags{std::pair{"long_timeouts", &RoundConfig::long_timeouts},
                                std::pair{"by_place", &RoundConfig::by_place},
                                std::pair{"keeps_x86_order", &RoundConfig::keeps_x86_order},
                                std::pair{"late_returns", &RoundConfig::late_returns},
                                std::pair{"spurious_wakeups", &RoundConfig::spurious_wakeups},
                                std::pair{"skips_teardown", &RoundConfig::skips_teardown},
                                std::pair{"fair_setup", &RoundConfig::fair_setup}};

/// In the order of Weakness.
constexpr std::array<std::string_view, weakness_count> weakness_names{
    "", "stale-read", "overtaken-store", "spurious-failure", "early-load"};

void read_weaknesses(const JsonFields& schedule, Path& path) {
  for (const JsonFields& choice : schedule.objects("weak_choices")) {
    const auto* name =
        std::find(weakness_names.begin() + 1, weakness_names.end(), choice.text("kind"));
    if (name == weakness_names.end())
      throw InputError("unknown kind of weak choice " + in_quotes(choice.text("kind")));
    const std::uint64_t event = choice.whole("event", no_event);
    if (event >= path.size())
      throw InputError("a weak choice is of a step that the schedule lacks");
    path[event].weakness = static_cast<Weakness>(name - weakness_names.begin());
    path[event].option = static_cast<std::uint8_t>(choice.whole("option", 255));
  }
}

MemoryModel read_memory_model(const JsonFields& schedule) {
  const std::string name =
      schedule.text("memory_model", schedule.flag("weak_memory") ? "c++20" : "sequential");
  const auto* kind = std::ranges::find(memory_model_kinds, name, &MemoryModelKind::name);
  if (kind == memory_model_kinds.end()) throw InputError("unknown memory model " + in_quotes(name));
  return kind->model;
}

/// A *turn* is a run of steps by one thread: its number, and a letter for each.
Json turns_of(const Path& path) {
  Json turns = Json::array();
  for (const PathStep& step : path) {
    if (turns.empty() || turns.back()[0] != step.task) turns.push_back({step.task, ""});
    turns.back()[1].get_ref<std::string&>() += static_cast<char>(step.kind);
  }
  return turns;
}

bool is_turn(const Json& item) {
  if (!item.is_array() || item.size() != 2 || !item[0].is_number_unsigned() || !item[1].is_string())
    return false;
  const auto& letters = item[1].get_ref<const std::string&>();
  return item[0].get<std::uint64_t>() < task_limit &&
         std::none_of(letters.begin(), letters.end(),
                      [](char c) { return name_of(EventKind{c}).empty(); });
}

}  // namespace

Json schedule_json(const Schedule& schedule) {
  Json fields{{"plain_accesses", schedule.config.plain_accesses},
              {"reuse_memory", schedule.config.reuse_memory}};
  if (schedule.version > 1) fields["rules"] = schedule.version;
  for (const auto& [name, flag] : rare_flags) {
    if (schedule.config.*flag) fields[name] = true;
  }
  if (schedule.config.memory_model == MemoryModel::cxx20) {
    fields["weak_memory"] = true;
  } else if (schedule.config.is_weak()) {
    fields["memory_model"] = kind_of(schedule.config.memory_model).name;
  }
  fields["turns"] = turns_of(schedule.path);
  for (std::size_t event = 0; event < schedule.path.size(); ++event) {
    const PathStep& step = schedule.path[event];
    if (step.weakness == Weakness::none) continue;
    fields["weak_choices"].push_back(
        {{"event", event},
         {"kind", weakness_names.at(static_cast<std::size_t>(step.weakness))},
         {"option", step.option}});
  }
  return fields;
}

Schedule read_schedule(const JsonFields& fields) {
  const auto version = static_cast<std::uint32_t>(fields.whole("rules", Schedule::current_version));
  Schedule schedule{.config = {.memory_model = read_memory_model(fields),
                               .plain_accesses = fields.flag("plain_accesses"),
                               .reuse_memory = fields.flag("reuse_memory")},
                    .version = std::max(version, 1U)};
  for (const auto& [name, flag] : rare_flags) schedule.config.*flag = fields.flag(name);
  for (const Json& item : fields.list("turns")) {
    if (!is_turn(item)) {
      throw InputError("the schedule has " + abbreviated(json_line(item)) +
                       ", which is not a turn");
    }
    for (const char letter : item[1].get_ref<const std::string&>())
      schedule.path.push_back({item[0].get<TaskId>(), EventKind{letter}});
  }
  read_weaknesses(fields, schedule.path);
  return schedule;
}

}  // namespace hindsight
