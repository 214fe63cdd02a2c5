#include "harness/supervisor/campaigns/planner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <unordered_map>
#include <unordered_set>

#include "checkers/formats/diagnostics.hpp"
#include "harness/supervisor/campaigns/remarks.hpp"
#include "harness/supervisor/campaigns/selection.hpp"
#include "harness/supervisor/runs/auto_scheduler.hpp"
#include "harness/supervisor/runs/run.hpp"
#include "harness/supervisor/stages/stage.hpp"
#include "harness/supervisor/system/digest.hpp"
#include "harness/supervisor/system/interrupts.hpp"

namespace hindsight {
namespace {

std::string column_of(const RunOptions& options, std::uint32_t threads, const Settings& settings) {
  std::string column = fmt::format(
      "{} {}",
      options.scenarios.empty()
          ? std::string(name_of(options.workload.kind))
          : "scenario=" +
                shell_word(
                    std::filesystem::path(options.scenarios.front().path).filename().string()),
      options.scheduler != nullptr ? options.scheduler->name : "auto");
  if (threads != 0) column += fmt::format(" threads={}", threads);
  for (const auto& [name, value] : settings)
    column += fmt::format(" {}={}", shell_word(name), shell_word(value));
  return column;
}

class CampaignPlanner {
 public:
  CampaignPlanner(Matrix matrix, Terminal& terminal)
      : diagnostics_(matrix.file), selected_(select_for_campaign(matrix, terminal)) {
    const auto now = std::chrono::system_clock::now().time_since_epoch();
    campaign_.plan = {.name = printable(matrix.name),
                      .started = static_cast<std::uint64_t>(now / std::chrono::microseconds(1)),
                      .seeds = matrix.seeds};
    for (const std::string& word : matrix.shared_words)
      campaign_.plan.options.push_back(shell_word(word));
    campaign_.matrix = std::move(matrix);
    for (const Structure& structure : selected_.structures)
      campaign_.code.try_emplace(structure.plugin.get(), *structure.plugin);
    shared_key_ = digest(packed(campaign_.matrix.shared_words));
    obstacles_.resize(selected_.structures.size());
  }

  Campaign plan() && {
    const Matrix& matrix = campaign_.matrix;
    // Each factor is bounded, but their product might overflow an integer.
    const double jobs = static_cast<double>(selected_.structures.size() * matrix.variants.size()) *
                        static_cast<double>(matrix.settings.size() * matrix.seeds.size());
    if (jobs > campaign_job_limit) {
      diagnostics_.fail(0,
                        fmt::format("its {} jobs are past the limit of {}",
                                    with_commas(static_cast<std::uint64_t>(std::min(jobs, 1e19))),
                                    with_commas(campaign_job_limit)));
    }
    for (const AtLine<Settings>& settings : matrix.settings) add_cells(settings_taken(settings));
    require_each_structure_runs();
    for (const std::string& plugin : selected_.untested)
      remarks_.add("a plug-in from which 'structures' selects nothing is not tested", plugin);
    campaign_.plan.remarks = remarks_.lines();
    campaign_.structures = std::move(selected_.structures);
    return std::move(campaign_);
  }

 private:
  /// By structure: those of the settings that it reads, or nothing if it refuses them.
  using Taken = std::vector<std::optional<Settings>>;

  Taken settings_taken(const AtLine<Settings>& given) {
    Taken taken(selected_.structures.size(), given.value);
    if (given.value.empty()) return taken;
    std::set<std::string> known;
    std::string refusal;
    for (std::size_t i = 0; i < selected_.structures.size(); ++i) {
      const Structure& structure = selected_.structures[i];
      if (!structure.problem.empty()) continue;
      const Answer answer = probe_settings(structure, given.value,
                                           campaign_.matrix.variants.front().options.hang_timeout);
      if (interrupted()) throw InputError("interrupted");
      if (answer.refused) {
        refusal = fmt::format("{}: {}", structure.name, answer.problem);
        leave_out(i, answer.problem);
        taken[i].reset();
      } else if (answer.message) {
        known.insert(answer.message->settings_read.begin(), answer.message->settings_read.end());
        taken[i] = only_those_read(given.value, answer.message->settings_read, structure);
      } else {  // it crashed or hung, which its jobs will report
        for (const auto& [name, value] : given.value) known.insert(name);
      }
    }
    for (const auto& [name, value] : given.value) {
      if (known.contains(name)) continue;
      diagnostics_.fail(given.line, refusal.empty() ? why_setting_is_unread(name, known) : refusal);
    }
    return taken;
  }

  Settings only_those_read(Settings settings, const std::vector<std::string>& read,
                           const Structure& structure) {
    std::erase_if(settings, [&](const auto& setting) {
      if (std::find(read.begin(), read.end(), setting.first) != read.end()) return false;
      remarks_.add(fmt::format("a structure that does not read {} runs without it",
                               in_quotes(setting.first)),
                   structure.name);
      return true;
    });
    return settings;
  }

  void leave_out(std::size_t structure, const std::string& reason) {
    obstacles_[structure] = reason;
    remarks_.add("cells are left out: " + reason, selected_.structures[structure].name);
  }

  void add_cells(const Taken& taken) {
    for (std::size_t variant = 0; variant < campaign_.matrix.variants.size(); ++variant) {
      const auto& [options, conflict] = campaign_.matrix.variants[variant];
      if (!conflict.empty()) {
        remarks_.add("cells are left out: " + conflict,
                     column_of(options, options.workload.threads, {}));
        continue;
      }
      for (std::size_t i = 0; i < selected_.structures.size(); ++i) {
        if (const auto& settings = taken[i]) add_cell({i, variant, 0, *settings}, options);
      }
    }
  }

  void add_cell(CellSetup setup, const RunOptions& options) {
    const Structure& structure = selected_.structures[setup.structure];
    // A campaign must not pass without a scheduler that it asks for. So a cell that lacks the
    // instrumented build stays in, and its jobs report that as an error.
    const bool must_stay =
        structure.plugin->hooked.empty() && why_scheduler_cannot_run(structure, options);
    if (const auto reason = why_cannot_run(structure, options); reason && !must_stay)
      return leave_out(setup.structure, *reason);
    setup.threads = std::min(options.workload.threads, structure.can.usable_threads());
    if (setup.threads < options.workload.threads) {
      remarks_.add(fmt::format("a structure that allows only {} gets no more",
                               counted(setup.threads, "thread")),
                   structure.name);
    }
    std::vector<std::string> identity{shared_key_, structure.name,
                                      campaign_.code.at(structure.plugin.get()).key(),
                                      column_of(options, setup.threads, {})};
    for (const ScenarioFile& file : options.scenarios) identity.push_back(digest(*file.text));
    for (const auto& [name, value] : setup.settings) identity.insert(identity.end(), {name, value});
    MatrixCell cell{printable(structure.name), column_of(options, setup.threads, setup.settings),
                    digest(packed(identity)).substr(0, 16)};
    if (!keys_.insert(cell.key).second) return;
    // Two different names can look alike once made printable, so a repeated label gets a number.
    const std::size_t uses = ++labels_[cell.structure + " " + cell.column];
    if (uses > 1) cell.column += fmt::format(" #{}", uses);
    campaign_.plan.cells.push_back(std::move(cell));
    campaign_.setups.push_back(std::move(setup));
  }

  void require_each_structure_runs() const {
    std::vector<bool> runs(selected_.structures.size());
    for (const CellSetup& setup : campaign_.setups) runs[setup.structure] = true;
    for (std::size_t i = 0; i < selected_.structures.size(); ++i) {
      if (runs[i]) continue;
      diagnostics_.fail(
          selected_.lines[i],
          fmt::format("no job of {} can run: {}", selected_.structures[i].name, obstacles_[i]));
    }
  }

  Diagnostics diagnostics_;
  CampaignSelection selected_;
  Campaign campaign_;
  std::string shared_key_;
  Remarks remarks_;
  std::vector<std::string> obstacles_;  // by structure: why its last cell was left out
  std::unordered_set<std::string> keys_;
  std::unordered_map<std::string, std::size_t> labels_;
};

}  // namespace

Campaign plan_campaign(Matrix matrix, Terminal& terminal) {
  return CampaignPlanner(std::move(matrix), terminal).plan();
}

}  // namespace hindsight
