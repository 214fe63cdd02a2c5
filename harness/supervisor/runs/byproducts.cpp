#include "harness/supervisor/runs/byproducts.hpp"

#include <fmt/format.h>

#include "checkers/base/text.hpp"
#include "harness/common/system/files.hpp"
#include "harness/supervisor/findings/round_file.hpp"

namespace hindsight {
namespace {

constexpr std::size_t most_undecided_files = 10;

std::string_view last_line(std::string_view text) {
  while (text.ends_with('\n')) text.remove_suffix(1);
  return text.substr(text.rfind('\n') + 1);
}

}  // namespace

void Byproducts::collect(StageResult& stage) {
  printed_bytes_ += stage.output_bytes;
  if (!stage.output.empty()) printed_ = stage.output;
  if (stage.diagnosis.outcome == Outcome::finished) last_round_ = std::move(stage.round);
}

void Byproducts::save_undecided(const std::function<SavedRound()>& read_round) {
  if (undecided_files_.size() < most_undecided_files)
    undecided_files_.push_back(context_.save(read_round(), "undecided-"));
}

void Byproducts::deliver(RunResult& result) const {
  Terminal& terminal = context_.terminal;
  const bool failed = !result.findings.empty();
  if (printed_bytes_ > 0 && !failed) {
    terminal.note(fmt::format("{} printed {}, ending with: {}", printable(result.structure),
                              counted(printed_bytes_, "byte"),
                              printable(abbreviated(last_line(printed_), 200))));
  }
  if (!undecided_files_.empty()) {
    terminal.warn(fmt::format(
        "{}: the checker could not decide {}. Saved for 'hindsight check':\n  {}", result.structure,
        counted(result.totals.undecided, "round"), joined(undecided_files_, "\n  ")));
  }
  if ((!failed && !last_round_) || context_.options.save_history.empty()) return;
  try {
    replace_file(context_.options.save_history,
                 round_text(failed ? result.findings.front().round : *last_round_));
  } catch (const InputError& error) {
    terminal.error(error.what());
    if (failed) return;
    result.verdict = RunVerdict::error;
    result.message = error.what();
  }
}

}  // namespace hindsight
