#include "harness/supervisor/reports/memory_order_report.hpp"

#include <fmt/format.h>

#include "checkers/base/text.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

/// In the order of Weakness.
constexpr std::array<std::string_view, weakness_count> weak_choice_nouns{
    "", "stale read", "overtaken store", "spurious CAS failure", "early load"};

/// "2 stale reads, 1 overtaken store", or nothing.
std::string weak_choices_text(const std::array<std::uint64_t, weakness_count>& counts) {
  std::vector<std::string> parts;
  for (std::size_t kind = 1; kind < counts.size(); ++kind) {
    if (counts.at(kind) > 0) parts.push_back(counted(counts.at(kind), weak_choice_nouns.at(kind)));
  }
  return joined(parts, ", ");
}

std::string titles_of(MemoryModels models) {
  std::vector<std::string> titles = machines_among(models, &MemoryModelKind::title);
  if (titles.size() <= 1) return joined(titles, "");
  const std::string last = std::move(titles.back());
  titles.pop_back();
  return joined(titles, ", ") + " and " + last;
}

std::string change_text(const OrderChange& change, Palette palette) {
  const std::string through = change.through.empty() ? "" : " (at " + change.through + ")";
  const bool adds_fence = change.from == OrderChange::no_fence;
  const std::string edit = adds_fence ? "add " + with_article(change.to) + " fence before it"
                                      : change.from + " -> " + change.to;
  std::string text =
      fmt::format("    {}  {}: {}\n", palette.paint(Tone::strong, printable(change.frame.place())),
                  printable(change.step + through), palette.paint(Tone::strong, printable(edit)));
  const std::string source = source_text(change.source);
  if (source.empty()) return text;
  return text + "      " +
         palette.paint(Tone::faint, "| " + abbreviated(source, report_width - 11)) + "\n";
}

std::string changes_text(const OrderAdvice& advice, Palette palette) {
  const bool is_one = advice.changes.size() == 1;
  std::string text = fmt::format("  Advice: strengthen {}.\n", is_one ? "this" : "these");
  for (const OrderChange& change : advice.changes) text += change_text(change, palette);
  const std::string evidence = fmt::format(
      "With {}, the scenario passed {}, on the machines and in C++20. As it is, about 1 in {} "
      "fails. {}That is evidence and not "
      "proof: it covers this scenario alone, so run again once you have made the change.",
      is_one ? "that" : "those", counted(advice.schedules_passed, "schedule"),
      with_commas(advice.schedules_to_failure),
      advice.is_smallest ? "" : "The search was cut short, so less may do. ");
  return text + "  " + wrapped(evidence, 2);
}

std::string_view why_no_advice(OrderAdvice::Outcome outcome) {
  switch (outcome) {
    case OrderAdvice::Outcome::no_order_helps:
      return "The scenario still failed with each memory order that it used raised to seq_cst, and "
             "with fences beside its stale reads.";
    case OrderAdvice::Outcome::did_not_recur:
      return "There is no advice on memory orders, since a short search did not find the failure "
             "again.";
    case OrderAdvice::Outcome::out_of_time:
      return "There was no time for advice on memory orders; try 'replay' with a longer "
             "--shrink-time.";
    default: return "";
  }
}

}  // namespace

std::string machines_text(const Schedule& schedule, const OtherMachines& others) {
  const MemoryModel model = schedule.memory_model();
  if (model == MemoryModel::sequential)
    return "Any machine can show this: its round is sequentially consistent.";
  const std::string choices = weak_choices_text(count_weaknesses(schedule.path));
  const MemoryModels passed = others.passes_under & MemoryModels::plainer_than(model);
  const std::string evidence =
      passed.empty() ? ""
                     : fmt::format(" Under {}, the scenario passed {}.", titles_of(passed),
                                   counted(others.schedules_passed, "schedule"));
  if (model == MemoryModel::x86_64) {
    return fmt::format("It was shown on {}. This round has {}.{}",
                       titles_of(others.fails_under | memory_models::x86_64), choices, evidence);
  }
  if (memory_models::armv8.has(model)) {
    return fmt::format(
        "It was shown {}on ARMv8{}. This round has {}.{} To test for x86-64 alone, give "
        "--machine x86-64.",
        passed.has(MemoryModel::x86_64) ? "only " : "",
        model == MemoryModel::armv8_ldapr
            ? ", with acquire loads as LDAPR, which compilers use for newer processors"
            : "",
        choices, evidence);
  }
  return fmt::format(
      "{} Only C++20 is known to allow it. This round has {}.{} To test "
      "what machines do, leave out --weak-memory.",
      passed == memory_models::machines ? "No machine showed this."
                                        : "It was not sought on every machine.",
      choices, evidence);
}

std::string advice_text(const SavedRound& round, Palette palette) {
  if (!round.schedule) return "";
  const std::string text =
      "  " + wrapped(machines_text(*round.schedule, round.other_machines), 2) + "\n\n";
  if (round.advice.outcome == OrderAdvice::Outcome::found)
    return text + changes_text(round.advice, palette) + "\n\n";
  const std::string_view why = why_no_advice(round.advice.outcome);
  return why.empty() ? text : text + "  " + wrapped(why, 2) + "\n\n";
}

std::string orders_text(const RunTotals& totals) {
  NamedCounts rounds;
  for (const MemoryModelKind& kind : memory_model_kinds) {
    const std::uint64_t count = totals.by_memory_model.at(static_cast<std::size_t>(kind.model));
    if (count > 0) add_count(rounds, kind.title, count);
  }
  std::vector<std::string> parts;
  for (const auto& [title, count] : rounds) parts.push_back(title + " " + with_commas(count));
  const std::string choices = weak_choices_text(totals.weak_choices);
  return fmt::format("{}; the rounds had {}", joined(parts, ", "),
                     choices.empty() ? "no stale read" : choices);
}

}  // namespace hindsight
