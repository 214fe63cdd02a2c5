#include "harness/supervisor/runs/failure_notes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "checkers/base/text.hpp"
#include "workloads/plan.hpp"

namespace hindsight {
namespace {

struct Size {
  std::size_t keys = 0;  ///< That were ever added, or the most values that a collection held.
  std::size_t additions = 0;
};

Size size_reached(const Model& model, std::span<const Operation> operations) {
  Size size;
  std::set<Atom> keys;
  std::size_t held = 0;
  for (const Operation& op : operations) {
    if (only_observes(model, op)) continue;
    if (Step{op.kind}.may_add()) {
      ++size.additions;
      keys.insert(op.key);
      size.keys = std::max(size.keys, model.signature(op.kind).takes_key() ? keys.size() : ++held);
    } else if (held > 0) {
      --held;
    }
  }
  return size;
}

bool has_overlap(std::span<const Operation> by_call) {
  return std::ranges::adjacent_find(by_call, [](const Operation& a, const Operation& b) {
           return a.pending || a.ret > b.call;
         }) != by_call.end();
}

}  // namespace

std::optional<std::string> note_on_size(const Finding& finding, const Capabilities& can) {
  const History& history = finding.round.history;
  std::vector<Operation> operations = history.operations;
  if (const auto& witness = finding.witness; witness && witness->impossible) {
    const Time wrong = operations.at(witness->origins.at(*witness->impossible)).call;
    std::erase_if(operations, [&](const Operation& op) { return op.call > wrong; });
  }
  std::ranges::sort(operations, {}, &Operation::call);
  const Size size = size_reached(*history.model, operations);
  if (size.additions <= most_keys_unasked || can.max_additions != addition_limit ||
      has_overlap(operations))
    return std::nullopt;
  return fmt::format(
      "it failed on one thread, after {} in {}. If the structure is a table of fixed size, its "
      "adapter should state {}max_additions if it never reuses a slot",
      history.model->describe_size(size.keys, "at once"), counted(size.additions, "addition"),
      size.keys > most_keys_unasked ? "max_keys, or " : "");
}

std::optional<std::string> note_on_ended_threads(const Failure& failure) {
  if (failure.threads_ended == 0) return std::nullopt;
  return fmt::format(
      "{} had come and gone before it failed. If the structure never gives a thread's slot back, "
      "its adapter should state keep_threads",
      counted(failure.threads_ended, "thread"));
}

}  // namespace hindsight
