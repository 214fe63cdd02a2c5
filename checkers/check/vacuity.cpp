#include "checkers/check/vacuity.hpp"

#include <algorithm>

#include "checkers/models/guarded_models.hpp"

namespace hindsight {

std::optional<std::string> why_nothing_was_checked(const History& history,
                                                   const DroppedCalls& dropped) {
  const std::vector<Operation>& operations = history.operations;
  if (std::ranges::any_of(operations, [&](const Operation& op) {
        return !op.pending && history.model->could_be_impossible(op, history.promises);
      }))
    return std::nullopt;
  if (operations.empty() && dropped.failed + dropped.unfinished_reads == 0) {
    return "nothing was checked: the file has no operations. Make sure that the test ran, and that "
           "this is the history it wrote";
  }
  if (std::ranges::all_of(operations, &Operation::pending)) {
    return "nothing was checked: every call failed or never returned. Find out why, and record the "
           "history again";
  }
  return "nothing was checked: no call that succeeded read anything back, so a lost write would "
         "not "
         "show. End the test with a read, and retry it until it succeeds";
}

bool is_only_successful_register_writes(const History& history, const DroppedCalls& dropped) {
  const auto is_finished_write = [](const Operation& op) {
    return op.kind == OpKind::put && !op.pending;
  };
  return history.model == &models::cas_register && !history.operations.empty() &&
         dropped.failed + dropped.unfinished_reads == 0 &&
         std::ranges::all_of(history.operations, is_finished_write);
}

}  // namespace hindsight
