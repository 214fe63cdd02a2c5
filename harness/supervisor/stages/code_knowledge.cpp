#include "harness/supervisor/stages/code_knowledge.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "harness/supervisor/plugins/instrumentation.hpp"
#include "harness/supervisor/stages/trial.hpp"

namespace hindsight {
namespace {

/// Enough to learn of the loads that most calls make.
constexpr Budget survey_budget{std::chrono::milliseconds(500), 600};
constexpr Budget second_search_budget{std::chrono::milliseconds(500), 20'000};

}  // namespace

StageResult CodeKnowledge::run(const RunOptions& options, Stage stage,
                               const StageListener& listener) {
  prepare(options, stage);
  StageResult result = run_stage(structure_, options, stage, listener);
  learn(result);
  for (const MemoryModelKind& kind : memory_model_kinds) {
    if (!stage.repeats && (memory_models::x86_64 | memory_models::like_arm).has(kind.model))
      machine_rounds_ += result.totals.by_memory_model.at(static_cast<std::size_t>(kind.model));
  }
  if (result.diagnosis.outcome != Outcome::failed || !result.round->schedule ||
      !has_weakness(result.round->schedule->path))
    return result;
  read_code();
  result.was_ruled_out = rules_out(*result.round);
  if (!result.was_ruled_out) return result;
  result.diagnosis = {};
  result.round->failure.reset();
  if (!stage.repeats) seek_again(options, result);
  return result;
}

/// The failure may not need what was forbidden, and may be too rare to meet twice.
void CodeKnowledge::seek_again(const RunOptions& options, StageResult& result) {
  const MemoryModels model{result.round.value().memory_model()};
  StageResult again = run(
      options, stage_for(*result.round, {.scheduler = schedulers::random, .memory_models = model},
                         second_search_budget));
  if (again.diagnosis.outcome != Outcome::failed) return;
  again.round->origin = result.round->origin;
  result.round = std::move(again.round);
  result.diagnosis = again.diagnosis;
  result.from_checkpoint = again.from_checkpoint;
  result.was_ruled_out = false;
}

void CodeKnowledge::prepare(const RunOptions& options, Stage& stage) {
  if (!stage.scheduler->is_controlled() || !stage.scheduler->is_offered()) return;
  const MemoryModels asked =
      stage.memory_models.empty() ? options.detectors.memory_models() : stage.memory_models;
  if (asked != memory_models::sequential) read_code();
  if (stage.repeats && !(asked & memory_models::like_arm).empty()) survey(options);
  withheld_ = withheld_ | (asked & forbidden());
  stage.memory_models = asked.without(forbidden());
  if (stage.memory_models.empty()) stage.memory_models = memory_models::sequential;
  stage.keeps_x86_order = is_for_x86();
  has_kept_x86_order_ |= is_for_x86() && !(stage.memory_models & memory_models::armv8).empty();
  stage.is_fixed_load = &is_fixed_load_;
}

/// One scenario cannot tell which loads are fixed, so some rounds of the usual workload run first.
/// Only what they teach counts, and no failure of theirs does.
void CodeKnowledge::survey(const RunOptions& options) {
  if (machine_rounds_ >= survey_budget.rounds) return;
  machine_rounds_ = survey_budget.rounds;
  learn(run_stage(structure_,
                  {.seed = options.seed,
                   .settings = options.settings,
                   .detectors = {.use_after_free = options.detectors.use_after_free},
                   .hang_timeout = options.hang_timeout},
                  {.scheduler = schedulers::random,
                   .budget = survey_budget,
                   .abandon_when_due = true,
                   .memory_models = memory_models::x86_64,
                   .is_survey = true}));
}

void CodeKnowledge::learn(const StageResult& result) {
  ran_assembly_ = ran_assembly_ || result.marks.ran_assembly;
  for (const auto& [place, is_fixed] : result.marks.load_verdicts)
    is_fixed_load_.try_emplace(place, true).first->second &= is_fixed;
}

void CodeKnowledge::read_code() {
  if (signs_) return;
  signs_ = portability_signs_in(*structure_.plugin);
  hidden_ordering_ = hidden_ordering_in(structure_.plugin->hooked).any();
}

bool CodeKnowledge::is_for_x86() const {
  return signs_ && (ran_assembly_ || !signs_->architecture_test.empty());
}

MemoryModels CodeKnowledge::forbidden() const {
  if (!hidden_ordering_.empty()) return memory_models::weak;
  return is_for_x86() && !signs_->compiler_barrier.empty() ? memory_models::like_arm
                                                           : MemoryModels{};
}

std::string CodeKnowledge::why_for_x86() const {
  const std::string& test = signs_.value().architecture_test;
  return test.empty() ? "it runs x86-64 assembly" : "its source tests the architecture at " + test;
}

std::string CodeKnowledge::why_withheld() const {
  if (withheld_.empty()) return "";
  if (!hidden_ordering_.empty())
    return fmt::format("the plug-in has {}, and that may order threads where no hook sees it",
                       hidden_ordering_);
  return fmt::format("{}, and the compiler barrier at {} may stand where ARM would get a fence",
                     why_for_x86(), signs_->compiler_barrier);
}

bool CodeKnowledge::rules_out(const SavedRound& failed) const {
  if (!failed.schedule) return false;
  const MemoryModel model = failed.schedule->memory_model();
  if (forbidden().has(model)) return true;
  if (memory_models::like_arm.has(model) && is_for_x86() &&
      !failed.schedule->config.keeps_x86_order)
    return true;
  if (!failed.trace || failed.trace->libraries.empty()) return false;
  return std::ranges::any_of(failed.trace->events, [&](const Event& event) {
    if (event.weakness != Weakness::early_load) return false;
    const auto load = is_fixed_load_.find(event.pc - failed.trace->libraries.front().code_start);
    return load != is_fixed_load_.end() && !load->second;
  });
}

}  // namespace hindsight
