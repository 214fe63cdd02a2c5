#include <fmt/format.h>

#include <set>

#include "checkers/base/text.hpp"
#include "checkers/models/table.hpp"
#include "checkers/search/algorithm.hpp"
#include "harness/supervisor/findings/machines.hpp"
#include "harness/supervisor/stages/stage.hpp"
#include "harness/supervisor/system/locations.hpp"
#include "packaging/manual/generated.hpp"

namespace hindsight {
namespace {

template <class Items, class Name>
std::string names_in(const Items& items, const Name& name) {
  std::vector<std::string> names;
  names.reserve(std::size(items));
  for (const auto& item : items) names.emplace_back(name(item));
  return joined(names, " ");
}

std::string values_of(const Option& option) {
  const std::string_view name = option.name;
  const auto its_name = [](const auto& item) { return item.name; };
  if (name == "workload") return names_in(all_workloads(), its_name);
  if (name == "model")
    return names_in(all_models(), [](const Model* model) { return model->name; });
  if (name == "checker") return "auto " + names_in(algorithm_names, std::identity());
  if (name == "format") return "auto jsonl edn jepsen-json jepsen-log call-return intervals";
  if (name == "machine")
    return joined(machines_among(memory_models::machines, &MemoryModelKind::machine), " ");
  if (name == "trace") return "short full";
  if (name == "scheduler") {
    std::string names = "auto";
    for (const SchedulerKind& kind : scheduler_kinds) {
      if (kind.is_offered()) names += " " + std::string(kind.name);
    }
    return names;
  }
  const std::string value = option.value_name;
  return value == "FILE" || value == "DIR" ? value : "ANY";
}

std::string ready_campaigns() {
  std::set<std::string> names;
  for (const auto& file : std::filesystem::directory_iterator(support_folder() / "campaigns")) {
    names.insert(file.path().stem());
  }
  return names_in(names, std::identity());
}

}  // namespace

std::string bash_facts(const std::vector<Command>& commands) {
  std::string cases;
  const auto add = [&](const std::string& question, std::string_view answer) {
    cases += fmt::format("    {}) echo {} ;;\n", shell_word(question), shell_word(answer));
  };
  add("commands", names_in(commands, [](const Command& command) { return command.name; }));
  add("campaign names", ready_campaigns());
  const auto spelled = [](const Option& option) { return fmt::format("--{}", option.name); };
  for (const Command& command : commands) {
    add(fmt::format("{} operands", command.name), command.operands);
    add(fmt::format("{} options", command.name), names_in(command.options, spelled));
    for (const Option& option : command.options) {
      if (option.value_name == nullptr) continue;
      add(fmt::format("{} {}", command.name, spelled(option)), values_of(option));
    }
  }
  return "_hindsight_fact() {\n  case $1 in\n" + cases + "  esac\n}\n";
}

}  // namespace hindsight
