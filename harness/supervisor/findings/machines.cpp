#include "harness/supervisor/findings/machines.hpp"

#include <nlohmann/json.hpp>
#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

#if defined(__x86_64__)
constexpr MemoryModels this_machine = memory_models::x86_64;
#else
constexpr MemoryModels this_machine = memory_models::armv8;
#endif

MemoryModels read_models(const JsonFields& fields, const char* name) {
  MemoryModels models;
  for (const std::string& machine : fields.texts(name))
    models = models | MemoryModels::of_machine(parse_machine(machine));
  return models;
}

}  // namespace

std::vector<std::string> machines_among(MemoryModels models,
                                        std::string_view MemoryModelKind::*text) {
  std::vector<std::string> machines;
  for (const MemoryModelKind& kind : memory_model_kinds) {
    if (models.has(kind.model) && !kind.machine.empty() &&
        (machines.empty() || machines.back() != kind.*text))
      machines.emplace_back(kind.*text);
  }
  return machines;
}

std::vector<std::string> machines_that_fail(const Schedule* schedule, const OtherMachines& others) {
  const MemoryModels models = schedule != nullptr
                                  ? others.fails_under | MemoryModels{schedule->memory_model()}
                                  : this_machine;
  return machines_among(models.has(MemoryModel::sequential) ? memory_models::sequential : models,
                        &MemoryModelKind::machine);
}

void write_machines(const Schedule* schedule, const OtherMachines& others, Json& failure) {
  if ((others.fails_under | others.passes_under).empty()) return;  // the schedule says it all
  failure["machines"] = machines_that_fail(schedule, others);
  if (others.passes_under.empty()) return;
  failure["passed"] = {{"machines", machines_among(others.passes_under, &MemoryModelKind::machine)},
                       {"schedules", others.schedules_passed}};
}

OtherMachines read_machines(const JsonFields& failure) {
  const JsonFields passed = failure.object("passed");
  return {read_models(failure, "machines"), read_models(passed, "machines"),
          passed.whole("schedules")};
}

std::string parse_machine(const std::string& name) {
  if (!MemoryModels::of_machine(name).empty()) return name;
  throw InputError(unknown_name(
      "machine", name, machines_among(memory_models::machines, &MemoryModelKind::machine)));
}

}  // namespace hindsight
