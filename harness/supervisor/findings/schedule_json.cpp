#include "harness/supervisor/findings/schedule_json.hpp"

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

/// Each is stored only if it is set.
constexpr std::array rare_styles{std::pair{"assembly_steps", &RoundStyle::assembly_steps},
                                 std::pair{"long_timeouts", &RoundStyle::long_timeouts},
                                 std::pair{"by_place", &RoundStyle::by_place},
                                 std::pair{"weak_memory", &RoundStyle::weak_memory},
                                 std::pair{"late_returns", &RoundStyle::late_returns},
                                 std::pair{"spurious_wakeups", &RoundStyle::spurious_wakeups},
                                 std::pair{"skips_teardown", &RoundStyle::skips_teardown}};

/// In the order of WeakChoice::Kind.
constexpr std::array<std::string_view, WeakChoice::kinds> weak_choice_names{
    "stale-read", "overtaken-store", "spurious-failure"};

std::vector<WeakChoice> read_weak_choices(const JsonFields& schedule) {
  std::vector<WeakChoice> choices;
  for (const JsonFields& choice : schedule.objects("weak_choices")) {
    const auto* name = std::ranges::find(weak_choice_names, choice.text("kind"));
    if (name == weak_choice_names.end())
      throw InputError("unknown kind of weak choice " + in_quotes(choice.text("kind")));
    choices.push_back({static_cast<std::uint32_t>(choice.whole("event", WeakStep::no_event)),
                       static_cast<WeakChoice::Kind>(name - weak_choice_names.begin()),
                       static_cast<std::uint8_t>(choice.whole("option", 255))});
  }
  if (choices.size() > most_weak_choices)
    throw InputError("the schedule has more weak choices than a round can make");
  return choices;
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
  Json turns = Json::array();
  for (const Turn& turn : schedule.turns) turns.push_back({turn.task, turn.events});
  Json fields{{"plain_accesses", schedule.style.plain_accesses},
              {"reuse_memory", schedule.style.reuse_memory}};
  if (schedule.version > 1) fields["rules"] = schedule.version;
  for (const auto& [name, flag] : rare_styles) {
    if (schedule.style.*flag) fields[name] = true;
  }
  fields["turns"] = std::move(turns);
  for (const WeakChoice& choice : schedule.weak_choices) {
    fields["weak_choices"].push_back(
        {{"event", choice.event},
         {"kind", weak_choice_names.at(static_cast<std::size_t>(choice.kind))},
         {"option", choice.option}});
  }
  return fields;
}

Schedule read_schedule(const JsonFields& fields) {
  const auto version = static_cast<std::uint32_t>(fields.whole("rules", Schedule::current_version));
  Schedule schedule{.style = {fields.flag("plain_accesses"), fields.flag("reuse_memory")},
                    .version = std::max(version, 1U)};
  for (const auto& [name, flag] : rare_styles) schedule.style.*flag = fields.flag(name);
  for (const Json& item : fields.list("turns")) {
    if (!is_turn(item)) {
      throw InputError("the schedule has " + abbreviated(json_line(item)) +
                       ", which is not a turn");
    }
    schedule.turns.push_back({item[0].get<TaskId>(), item[1].get<std::string>()});
  }
  schedule.weak_choices = read_weak_choices(fields);
  return schedule;
}

}  // namespace hindsight
