#include "harness/supervisor/findings/evidence.hpp"

#include <algorithm>

#include "checkers/base/text.hpp"
#include "checkers/check/checker.hpp"
#include "checkers/check/parallel.hpp"

namespace hindsight {

std::optional<Witness> witness_against(const History& history, std::uint32_t cores) {
  using namespace std::chrono_literals;
  const CheckResult check = Checker(spread_over_cores(cores))
                                .check(history, {.deadline = CheckLimits::Clock::now() + 5min});
  if (check.verdict != Verdict::violation) return std::nullopt;
  return find_witness(history, check, {.deadline = CheckLimits::Clock::now() + 5s});
}

Witness witness_from(const WitnessOutline& outline, std::string sentence, const History& history) {
  Witness witness{.history = {.model = history.model, .atoms = history.atoms},
                  .origins = outline.operations,
                  .sentence = std::move(sentence)};
  for (const std::size_t index : outline.operations) {
    if (index >= history.operations.size())
      throw InputError("the witness has an operation that the history lacks");
    if (std::ranges::count(outline.impossible, index) > 0)
      witness.impossible = witness.history.operations.size();
    Operation& op = witness.history.operations.emplace_back(history.operations[index]);
    if (std::ranges::count(outline.unfinished, index) == 0) continue;
    op.pending = true;
    op.result = Atom::missing;
    op.ret = op.call;
  }
  return witness;
}

}  // namespace hindsight
