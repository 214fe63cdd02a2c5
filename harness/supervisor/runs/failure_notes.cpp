#include "harness/supervisor/runs/failure_notes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "checkers/base/text.hpp"
#include "workloads/plan.hpp"
#include "workloads/presence_rules.hpp"

namespace hindsight {
namespace {

struct Size {
  std::size_t keys = 0;  ///< That were ever added, or the most values that a collection held.
  std::size_t additions = 0;
};

Size size_reached(const History& history, std::span<const Operation> operations) {
  const Model& model = *history.model;
  Size size;
  std::set<Atom> keys;
  std::size_t held = 0;
  for (const Operation& op : operations) {
    if (only_observes(model, op)) continue;
    const auto add = [&](Atom key) {
      ++size.additions;
      keys.insert(key);
      size.keys = std::max(size.keys, model.is_collection() ? ++held : keys.size());
    };
    if (Step{op.kind}.may_add()) {
      add(op.key);
    } else if (op.kind == OpKind::write_batch || op.kind == OpKind::push_many) {
      for (const ListedEntry& item : history.lists[op.batch()]) {
        if (item.value != Atom::null) add(item.key);
      }
    } else {
      held -= std::min<std::size_t>(held, op.kind == OpKind::pop_many ? op.most() : 1);
    }
  }
  return size;
}

bool has_overlap(std::span<const Operation> by_call) {
  return std::ranges::adjacent_find(by_call, [](const Operation& a, const Operation& b) {
           return a.pending || a.ret > b.call;
         }) != by_call.end();
}

/// Its calls, if it was shrunk to one thread's. Each is then one that the failure needs.
std::optional<Scenario> shrunk_to_one_thread(const Finding& finding) {
  const SavedRound& round = finding.round;
  if (round.origin.value().shrunk_from == 0 || round.scenario.value().threads.size() != 1)
    return std::nullopt;
  return Scenario{round.scenario->setup, round.scenario->threads};
}

}  // namespace

std::optional<std::string> note_on_presence(const Finding& finding, const Capabilities& can) {
  const std::optional<Scenario> scenario = shrunk_to_one_thread(finding);
  if (!scenario) return std::nullopt;
  for (const auto& [limit, name, deed] :
       {std::tuple{&Capabilities::present_erases, "present_erases", "erases a key that is absent"},
        std::tuple{&Capabilities::unique_inserts, "unique_inserts",
                   "inserts a key that is present"}}) {
    if (can.*limit || can.promises.is_cache()) continue;
    Capabilities limited = can;
    limited.*limit = true;
    Scenario kept = *scenario;
    keep_presence_rules(kept, limited, {});
    if (kept == *scenario) continue;
    return fmt::format(
        "it failed on one thread, which {}. If the structure forbids that, its adapter should "
        "state {}",
        deed, name);
  }
  return std::nullopt;
}

std::optional<std::string> note_on_key_range(const Finding& finding, const Capabilities& can) {
  const std::optional<Scenario> scenario = shrunk_to_one_thread(finding);
  if (!scenario || !can.keys.contains(smallest_datum)) return std::nullopt;
  for (const std::int64_t key : keys_used(*scenario)) {
    if (KeyRange{}.contains(key)) continue;
    return fmt::format(
        "it failed on one thread with key {}, and not with small keys. If the structure does not "
        "accept that key, its adapter should state a {}",
        key, key < smallest_datum ? "higher lowest_key" : "lower highest_key");
  }
  return std::nullopt;
}

std::optional<std::string> note_on_size(const Finding& finding, const Capabilities& can) {
  const History& history = finding.round.history;
  std::vector<Operation> operations = history.operations;
  if (const auto& witness = finding.witness; witness && witness->impossible) {
    const Time wrong = operations.at(witness->origins.at(*witness->impossible)).call;
    std::erase_if(operations, [&](const Operation& op) { return op.call > wrong; });
  }
  std::ranges::sort(operations, {}, &Operation::call);
  const Size size = size_reached(history, operations);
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
