// How fast a map's plug-in runs a workload with nothing generated, recorded or checked meanwhile.
// Arguments: PLUGIN THREADS OPERATIONS KEYS ROUNDS. Prints operations a second.
#include <dlfcn.h>
#include <fmt/format.h>

#include <chrono>
#include <string>

#include "checkers/models/table.hpp"
#include "harness/worker/executors/recording.hpp"
#include "harness/worker/executors/team.hpp"
#include "workloads/generator.hpp"

namespace hindsight {
namespace {

void apply_all(const hindsight_structure& structure, void* instance, const Steps& steps) {
  for (const Step& step : steps) {
    hindsight_call call{step.key, step.expect, step.value, step.version};
    structure.apply(instance, structure_operation(step.kind).abi_code, &call);
  }
}

double operations_per_second(const hindsight_structure& structure, const Workload& workload,
                             std::uint32_t rounds) {
  Capabilities can{.model = parse_structure_model(structure.model)};
  can.operations.bits = can.with_results.bits = static_cast<std::uint32_t>(structure.operations);
  Generator generator(workload, can, 1);
  Team team(
      workload.threads, /*persists=*/true, [](std::uint32_t) {}, [](std::uint32_t) {});
  team.grow_to(workload.threads);
  const hindsight_config config{};
  Scenario scenario;
  std::chrono::duration<double> spent{};
  for (std::uint32_t round = 0; round < rounds; ++round) {
    generator.generate(round, scenario);
    void* const instance = structure.create(&config);
    apply_all(structure, instance, scenario.setup);
    const auto start = std::chrono::steady_clock::now();
    team.run(workload.threads, [&](std::uint32_t thread) {
      apply_all(structure, instance, scenario.threads[thread]);
    });
    spent += std::chrono::steady_clock::now() - start;
    structure.destroy(instance);
  }
  return 1.0 * rounds * workload.threads * workload.operations / spent.count();
}

}  // namespace
}  // namespace hindsight

int main(int argc, char** argv) try {
  using namespace hindsight;
  void* const plugin = argc == 6 ? dlopen(argv[1], RTLD_NOW) : nullptr;
  if (plugin == nullptr) return EXIT_FAILURE;
  const auto number = [&](int index) {
    return static_cast<std::uint32_t>(std::stoul(argv[index]));
  };
  const hindsight_link* link = *static_cast<hindsight_link**>(dlsym(plugin, "hindsight_links"));
  fmt::print("{:.0f}\n", operations_per_second(
                             *link->structure,
                             {WorkloadKind::uniform, number(2), number(3), number(4)}, number(5)));
} catch (const std::exception&) {
  return EXIT_FAILURE;
}
