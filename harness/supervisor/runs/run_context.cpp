#include "harness/supervisor/runs/run_context.hpp"

#include "checkers/base/text.hpp"
#include "checkers/formats/writer.hpp"
#include "harness/common/system/files.hpp"
#include "harness/supervisor/findings/round_file.hpp"

namespace hindsight {

RunContext context_of(const Structure& structure, const RunOptions& options, Terminal& terminal,
                      CodeKnowledge& knowledge) {
  Trials trials{options, [&knowledge](const RunOptions& changed, const Stage& stage) {
                  return knowledge.run(changed, stage);
                }};
  trials.options.save_history.clear();
  const auto ask_model = [&](const SavedRound& round) {
    const JudgeJob judge{round.origin->instance_seed,
                         static_cast<std::uint32_t>(round.scenario->threads.size()),
                         history_text(round.history)};
    return ask_worker({structure.plugin->library, structure.name, options.settings, judge},
                      options.hang_timeout);
  };
  const auto save = [&](const SavedRound& round, std::string_view tag) {
    // A finding may have taken all night, so one full disk must not lose it.
    for (const std::filesystem::path& folder : {options.out, system_temporary_folder()}) {
      try {
        return save_round(round, folder, tag);
      } catch (const InputError& error) {
        terminal.warn(error.what());
      }
    }
    return std::filesystem::path();
  };
  return {structure, options, terminal, std::move(trials), ask_model, save};
}

}  // namespace hindsight
