#include "checkers/witness/weaker_promises.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <map>

#include "checkers/base/text.hpp"
#include "checkers/check/checker.hpp"
#include "checkers/models/guarded_models.hpp"

namespace hindsight {
namespace {

/// One promise, and the ever weaker ones that could stand in its place.
struct Ladder {
  std::string subject;
  std::vector<PromiseKind> rungs;  ///< The first is the one that was made.
  std::function<void(PromiseTable&, PromiseKind)> make;
  std::size_t rung = rungs.size() - 1;
};

/// What has snapshots, or keeps its contents when it is reopened, means to lose nothing.
bool may_be_cache(const History& history) {
  const OpSet stated = history.promises.stated;
  return history.model == &models::map && !stated.has(OpKind::snapshot) &&
         !stated.has(OpKind::reopen);
}

std::vector<Ladder> ladders_of(const History& history) {
  std::vector<Ladder> ladders;
  const auto add = [&](std::string subject, std::vector<PromiseKind> rungs, PromiseKind made,
                       const auto& make) {
    std::erase(rungs, PromiseKind::alone);
    rungs.erase(rungs.begin(), std::ranges::find(rungs, made));
    if (rungs.size() > 1) ladders.push_back({std::move(subject), std::move(rungs), make});
  };
  OpSet called;
  for (const Operation& op : history.operations) called.add(op.kind);
  // To be a cache excuses the most, so it comes last, and is given up first.
  std::vector<Signature> operations(history.model->operations.begin(),
                                    history.model->operations.end());
  std::stable_partition(operations.begin(), operations.end(),
                        [](const Signature& operation) { return operation.kind != OpKind::get; });
  for (const Signature& operation : operations) {
    const OpKind kind = operation.kind;
    if (!called.has(kind) || (kind == OpKind::get && !may_be_cache(history))) continue;
    add(std::string(operation.name), promises_about(operation), history.promises.about(kind),
        [kind](PromiseTable& table, PromiseKind promise) { table.make(kind, promise); });
  }
  // Likewise, a torn batch is blamed on its own promise before one about the whole collection.
  for (const CollectionPromise& promise : history.model->promises) {
    add(fmt::format("'{}'", promise.name), promise.choices(), promise.in(history.promises),
        [&](PromiseTable& table, PromiseKind kind) { promise.make(table, kind); });
  }
  return ladders;
}

/// Whether a check that met this limit may be decided under a stronger promise.
bool comes_of_a_promise(Limit limit) {
  return limit == Limit::producers || limit == Limit::silent_inserts ||
         limit == Limit::pending_batches;
}

/// Moves each ladder from its weakest rung to the strongest that the history allows. `check` judges
/// the history by the rungs as they are. False unless it is known to keep those that it ends on.
bool strengthen(std::vector<Ladder>& ladders, const std::function<CheckResult()>& check) {
  const CheckResult weakest = check();
  bool is_kept = weakest.verdict == Verdict::linearizable;
  if (!is_kept && !comes_of_a_promise(weakest.limit)) return false;
  // Every best-effort promise is given up before any weak one is.
  for (const PromiseKind given_up : {PromiseKind::best_effort, PromiseKind::weak}) {
    for (std::size_t i = ladders.size(); i-- > 0;) {
      Ladder& ladder = ladders[i];
      if (ladder.rung == 0 || ladder.rungs[ladder.rung] != given_up) continue;
      --ladder.rung;
      const CheckResult result = check();
      if (result.verdict == Verdict::violation) ++ladder.rung;
      // To stop at this rung would name a promise that may not be broken.
      if (result.verdict == Verdict::unknown && !comes_of_a_promise(result.limit)) return false;
      if (result.verdict != Verdict::violation) is_kept = result.verdict == Verdict::linearizable;
    }
  }
  return is_kept;
}

/// Several weaker promises together may excuse what one other does alone, and that is the likelier
/// cause.
void prefer_one_weak_promise(std::vector<Ladder>& ladders,
                             const std::function<CheckResult()>& check) {
  if (std::ranges::count_if(ladders, [](const Ladder& ladder) { return ladder.rung > 0; }) < 2)
    return;
  std::vector<Ladder> several = ladders;
  for (Ladder& ladder : ladders) ladder.rung = 0;
  for (Ladder& ladder : ladders) {
    if (ladder.rungs[1] != PromiseKind::weak) continue;
    ladder.rung = 1;
    if (check().verdict == Verdict::linearizable) return;
    ladder.rung = 0;
  }
  ladders = std::move(several);
}

std::string sentence_for(const std::vector<Ladder>& ladders) {
  std::map<std::pair<PromiseKind, PromiseKind>, std::vector<std::string>> subjects;
  for (const Ladder& ladder : ladders) {
    if (ladder.rung > 0)
      subjects[{ladder.rungs.front(), ladder.rungs[ladder.rung]}].push_back(ladder.subject);
  }
  std::vector<std::string> clauses;
  clauses.reserve(subjects.size());
  for (const auto& [change, names] : subjects) {
    clauses.push_back(fmt::format("the promise that {} {} {}, and would keep a {} one",
                                  joined(names, " and "), names.size() == 1 ? "is" : "are",
                                  name_of(change.first), name_of(change.second)));
  }
  return "These results break " + joined(clauses, ". They also break ");
}

}  // namespace

std::string name_weaker_promises(const History& history, const CheckLimits& limits) {
  std::vector<Ladder> ladders = ladders_of(history);
  if (ladders.empty() || history.bytes() > limits.bytes / 2) return "";
  History weakened = history;
  CheckLimits left = limits;
  left.bytes -= history.bytes();
  // Weaker promises allow more orders, so these checks can be far harder than the one that failed.
  left.steps = std::min<std::uint64_t>(left.steps, 2'000'000 + 2000 * history.operations.size());
  Checker checker;
  const auto check = [&] {
    if (std::ranges::all_of(ladders, [](const Ladder& ladder) { return ladder.rung == 0; }))
      return CheckResult{Verdict::violation};
    weakened.promises = history.promises;
    for (const Ladder& ladder : ladders) {
      if (ladder.rung > 0) ladder.make(weakened.promises, ladder.rungs[ladder.rung]);
    }
    return checker.check(weakened, left);
  };
  if (!strengthen(ladders, check)) return "";
  prefer_one_weak_promise(ladders, check);
  return sentence_for(ladders);
}

}  // namespace hindsight
