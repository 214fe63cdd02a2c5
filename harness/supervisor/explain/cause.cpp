#include "harness/supervisor/explain/cause.hpp"

#include <fmt/format.h>

#include <array>

#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

struct Verb {
  std::string_view past;
  std::string_view participle;
  std::string_view plain;
};

Verb verb_for(const TracedStep& step) {
  switch (step.event.kind) {
    case EventKind::free: return {"freed", "freed", "free"};
    case EventKind::lock: return {"locked", "locked", "lock"};
    case EventKind::unlock: return {"unlocked", "unlocked", "unlock"};
    default: break;
  }
  if (!step.is_memory_access()) return {"used", "used", "use"};
  return step.changes() ? Verb{"changed", "changed", "change"} : Verb{"read", "read", "read"};
}

/// What another thread did in the pause, and how that met a step of the paused thread.
struct Clause {
  std::string subject;
  std::string deed;
  std::string relation;
};

Clause clause_for(const Conflict& conflict, bool is_before, const Interleaving& interleaving,
                  const StepWords& words) {
  const std::size_t own = is_before ? conflict.earlier : conflict.later;
  const std::size_t other = is_before ? conflict.later : conflict.earlier;
  const TracedStep& own_step = interleaving.steps[own];
  const TracedStep& other_step = interleaving.steps[other];
  const Verb verb = verb_for(own_step);
  const bool overwrites = other_step.changes() && (own_step.event.kind == EventKind::store ||
                                                   own_step.event.kind == EventKind::write);
  std::string relation = fmt::format("then {}", overwrites ? "overwrote" : verb.past);
  if (is_before) {
    relation = fmt::format("had {}", verb.participle);
  } else if (!other_step.changes()) {
    relation = fmt::format("had yet to {}", verb.plain);
  }
  // Of a word and a range that holds it, the word says more.
  const bool is_own_narrower =
      own_step.event.size < other_step.event.size && other_step.event.kind != EventKind::free;
  const std::string function = without_outer_scopes(words.frame(other).function);
  return {
      words.thread(other) + (function.empty() ? "" : ", in " + function + ","),
      fmt::format("{} {}", verb_for(other_step).past, words.field(is_own_narrower ? own : other)),
      relation};
}

}  // namespace

std::string describe_pause(const Pause& pause, const Interleaving& interleaving,
                           const StepWords& words) {
  const std::size_t last = pause.before.empty() ? pause.last_step : pause.before.front().earlier;
  const std::string thread = words.thread(last);
  std::vector<Clause> clauses;
  if (!pause.before.empty())
    clauses.push_back(clause_for(pause.before.front(), true, interleaving, words));
  if (!pause.after.empty())
    clauses.push_back(clause_for(pause.after.front(), false, interleaving, words));

  const Clause& first = clauses.at(0);
  const Clause& second = clauses.back();
  std::string meanwhile =
      fmt::format("{} {}, which {} {}", first.subject, first.deed, thread, first.relation);
  if (clauses.size() > 1 && second.deed == first.deed) {
    const bool repeats =
        first.relation.ends_with(second.relation.substr(second.relation.find(' ')));
    meanwhile += " and " + second.relation + (repeats ? " again" : "");
  } else if (clauses.size() > 1) {
    meanwhile += fmt::format(", and {}{}, which {} {}",
                             second.subject == first.subject ? "" : second.subject + " ",
                             second.deed, thread, second.relation);
  }
  const std::string place = words.frame(last).place();
  return as_sentence(fmt::format("{} paused{}. Meanwhile {}", thread,
                                 place.empty() ? "" : " after " + place, meanwhile));
}

std::string describe_weak_step(std::size_t step, const Interleaving& interleaving,
                               const StepWords& words) {
  const auto phrase = [&](std::size_t index, const std::string& object) {
    return fmt::format("{}'s {}{}{}", words.thread(index),
                       name_of(interleaving.steps[index].event.kind), object,
                       words.frame(index).line != 0 ? " at " + words.frame(index).place() : "");
  };
  const TracedStep& weak = interleaving.steps[step];
  const std::string subject = phrase(step, " of " + words.field(step));
  const std::string newer = weak.newer_store ? phrase(*weak.newer_store, "") : "a newer store";
  switch (weak.event.weakness) {
    case Weakness::stale_read:
      return as_sentence(fmt::format("{} was stale: it missed {}", subject, newer));
    case Weakness::early_load:
      return as_sentence(
          fmt::format("{} passed the loads before it, and so missed {}", subject, newer));
    case Weakness::overtaken_store:
      return as_sentence(
          fmt::format("{} was overtaken: it was ordered before {}, and so lost", subject, newer));
    default: break;
  }
  return as_sentence(subject + " failed spuriously, as compare_exchange_weak may");
}

std::string_view mark_of(Weakness weakness) {
  constexpr std::array<std::string_view, weakness_count> marks{"", "stale", "overtaken", "spurious",
                                                               "early"};
  return marks.at(static_cast<std::size_t>(weakness));
}

}  // namespace hindsight
