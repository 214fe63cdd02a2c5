#include "harness/supervisor/reports/memory_order_report.hpp"

#include <fmt/format.h>

#include "checkers/base/text.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

/// In the order of Weakness.
constexpr std::array<std::string_view, weakness_count> weak_choice_nouns{
    "", "stale read", "overtaken store", "spurious CAS failure"};

/// "2 stale reads, 1 overtaken store", or nothing.
std::string weak_choices_text(const std::array<std::uint64_t, weakness_count>& counts) {
  std::vector<std::string> parts;
  for (std::size_t kind = 1; kind < counts.size(); ++kind) {
    if (counts.at(kind) > 0) parts.push_back(counted(counts.at(kind), weak_choice_nouns.at(kind)));
  }
  return joined(parts, ", ");
}

std::string need_text(const Schedule& schedule, const OrderAdvice& advice) {
  if (!has_weakness(schedule.path))
    return "This failure needs no stale read: its round is sequentially consistent.";
  const std::string text = "This round has " + weak_choices_text(count_weaknesses(schedule.path));
  if (advice.fails_without_weak_memory)
    return text + ", but the scenario also fails without weak memory.";
  if (advice.passed_without_weak_memory == 0)
    return text + ". The scenario was not searched without weak memory.";
  return fmt::format("{}. Without weak memory, the scenario passed {}.", text,
                     counted(advice.passed_without_weak_memory, "schedule"));
}

std::string change_text(const OrderChange& change, Palette palette) {
  const std::string through = change.through.empty() ? "" : " (at " + change.through + ")";
  std::string text =
      fmt::format("    {}  {}: {}\n", palette.paint(Tone::strong, printable(change.frame.place())),
                  printable(change.step + through),
                  palette.paint(Tone::strong, change.from + " -> " + change.to));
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
      "With {}, the scenario passed {}. As it is, about 1 in {} fails. {}That is evidence and not "
      "proof: it covers this scenario alone, so run again once you have made the change.",
      is_one ? "that" : "those", counted(advice.schedules_passed, "schedule"),
      with_commas(advice.schedules_to_failure),
      advice.is_smallest ? "" : "The search was cut short, so less may do. ");
  return text + "  " + wrapped(evidence, 2);
}

std::string_view why_no_advice(OrderAdvice::Outcome outcome) {
  switch (outcome) {
    case OrderAdvice::Outcome::no_order_helps:
      return "The scenario still failed with each memory order that it used raised to seq_cst.";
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

std::string advice_text(const Finding& finding, const DetectorOptions& detectors, Palette palette) {
  const SavedRound& round = finding.round;
  if (!round.schedule) return "";
  std::string text;
  if (round.schedule->config.weak_memory || detectors.weak_memory)
    text = "  " + wrapped(need_text(*round.schedule, finding.advice), 2) + "\n\n";
  if (finding.advice.outcome == OrderAdvice::Outcome::found)
    return text + changes_text(finding.advice, palette) + "\n\n";
  const std::string_view why = why_no_advice(finding.advice.outcome);
  return why.empty() ? text : text + "  " + wrapped(why, 2) + "\n\n";
}

std::string orders_text(const RunResult& result) {
  const DetectorOptions& detectors = result.detectors;
  if (result.weak_places == 0 && !detectors.weak_memory) return "";
  const std::string places =
      result.weak_places == 0
          ? "no place that ran uses an order weaker than seq_cst"
          : fmt::format("{} use{} an order weaker than seq_cst",
                        counted(result.weak_places, "place"), result.weak_places == 1 ? "s" : "");
  if (!detectors.weak_memory)
    return places + "; to test such orders, run with --weak-memory --races";
  const std::string choices = weak_choices_text(result.totals.weak_choices);
  return fmt::format(
      "{}; the rounds had {}{}", places, choices.empty() ? "no stale read" : choices,
      detectors.races || result.weak_places == 0
          ? ""
          : ". Ordinary reads are never stale, so add --races to test what those orders protect");
}

}  // namespace hindsight
