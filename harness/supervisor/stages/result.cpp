#include "harness/supervisor/stages/result.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "checkers/base/text.hpp"

namespace hindsight {

void VerdictCounts::add(const VerdictCounts& more) {
  for (std::size_t i = 0; i < counts_.size(); ++i) counts_.at(i) += more.counts_.at(i);
}

std::uint64_t VerdictCounts::total() const {
  return std::accumulate(counts_.begin(), counts_.end(), std::uint64_t{0});
}

RunVerdict VerdictCounts::worst() const {
  for (const RunVerdict verdict : {RunVerdict::error, RunVerdict::fail, RunVerdict::unknown}) {
    if (of(verdict) > 0) return verdict;
  }
  return RunVerdict::pass;
}

std::string VerdictCounts::text() const {
  constexpr std::array words{"passed", "unknown", "failed", "could not be run"};
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < counts_.size(); ++i) {
    if (counts_.at(i) > 0) parts.push_back(with_commas(counts_.at(i)) + " " + words.at(i));
  }
  return joined(parts, ", ");
}

void add_count(NamedCounts& counts, std::string_view name, std::uint64_t amount) {
  const auto found = std::find_if(counts.begin(), counts.end(),
                                  [&](const auto& count) { return count.first == name; });
  (found != counts.end() ? *found : counts.emplace_back(name, 0)).second += amount;
}

RunTotals RunTotals::of(const SharedRecord& shared, std::string_view scheduler) {
  const Tally& tally = shared.tally();
  RunTotals totals{.rounds = tally.rounds.get(),
                   .undecided = tally.undecided.get(),
                   .operations = tally.operations.get(),
                   .overlapped = tally.overlapped.get(),
                   .results = tally.results.get(),
                   .most_threads = tally.most_threads.get(),
                   .most_keys = tally.most_keys.get(),
                   .instances_replaced = tally.instances_replaced.get(),
                   .unseen_library = std::string(shared.tally().unseen_library.get()),
                   .scenarios_exhausted = shared.tally().search.scenarios.get(),
                   .bounds_done = shared.tally().search.bounds.get(),
                   .spins_cut = shared.tally().search.spins_cut.get()};
  for (std::size_t kind = 0; kind < totals.by_kind.size(); ++kind) {
    totals.by_kind.at(kind) = tally.by_kind.at(kind).get();
  }
  std::ranges::transform(tally.tested, totals.tested.begin(), &SharedCount::get);
  std::ranges::transform(tally.weak_choices, totals.weak_choices.begin(), &SharedCount::get);
  totals.hidden_ordering = tally.hidden_ordering.get();
  totals.work = tally.work.get();
  totals.deep_work = tally.deep_work.get();
  totals.deep_rounds = tally.deep_rounds.get();
  totals.longest_setup = tally.longest_setup.get();
  totals.longest_sleep = tally.longest_sleep.get();
  if (totals.rounds > 0) add_count(totals.rounds_by_scheduler, scheduler, totals.rounds);

  const CounterTable& table = shared.counters();
  for (std::size_t id = 0; id < std::min<std::size_t>(table.declared, counter_limit); ++id) {
    std::uint64_t total = 0;
    for (const auto& row : table.counts) total += row.at(id).get();
    const std::string_view name = table.names.at(id).get();
    add_count(totals.counters, name, total);
    if (table.rose_alone.at(id)) totals.rose_alone.emplace(name);
    if (table.rose_concurrently.at(id)) totals.rose_concurrently.emplace(name);
  }
  return totals;
}

void RunTotals::add(const RunTotals& more) {
  for (const auto sum :
       {&RunTotals::rounds, &RunTotals::undecided, &RunTotals::operations, &RunTotals::overlapped,
        &RunTotals::results, &RunTotals::instances_replaced, &RunTotals::work,
        &RunTotals::deep_work, &RunTotals::deep_rounds, &RunTotals::scenarios_exhausted,
        &RunTotals::spins_cut}) {
    this->*sum += more.*sum;
  }
  for (const auto most : {&RunTotals::most_threads, &RunTotals::most_keys, &RunTotals::bounds_done,
                          &RunTotals::longest_setup, &RunTotals::longest_sleep}) {
    this->*most = std::max(this->*most, more.*most);
  }
  for (std::size_t kind = 0; kind < by_kind.size(); ++kind)
    by_kind.at(kind) += more.by_kind.at(kind);
  std::ranges::transform(tested, more.tested, tested.begin(), std::plus());
  for (const auto& [name, count] : more.rounds_by_scheduler)
    add_count(rounds_by_scheduler, name, count);
  if (unseen_library.empty()) unseen_library = more.unseen_library;
  std::ranges::transform(weak_choices, more.weak_choices, weak_choices.begin(), std::plus());
  if (hidden_ordering.empty()) hidden_ordering = more.hidden_ordering;
  for (const auto& [name, count] : more.counters) add_count(counters, name, count);
  rose_alone.insert(more.rose_alone.begin(), more.rose_alone.end());
  rose_concurrently.insert(more.rose_concurrently.begin(), more.rose_concurrently.end());
}

std::uint64_t RunTotals::rounds_under(const SchedulerKind& scheduler) const {
  for (const auto& [name, count] : rounds_by_scheduler) {
    if (name == scheduler.name) return count;
  }
  return 0;
}

std::string RunTotals::untested() const {
  std::vector<std::string> never;
  for (const auto& [name, count] : counters) {
    if (count == 0) never.push_back(printable(name));
  }
  return joined(never, ", ");
}

std::string RunTotals::untested_concurrently() const {
  std::vector<std::string> names;
  for (const auto& [name, count] : counters) {
    if (count > 0 && rose_alone.contains(name) && !rose_concurrently.contains(name))
      names.push_back(printable(name));
  }
  return joined(names, ", ");
}

std::optional<std::string> RunTotals::why_inconclusive(bool concurrent) const {
  if (undecided * 2 > rounds) {
    return fmt::format("the checker could not decide {} of {}; try fewer threads or more keys",
                       with_commas(undecided), counted(rounds, "round"));
  }
  if (results == 0) return "no operation returned a result in the time given";
  if (concurrent && overlapped == 0) {
    return "no operation overlapped another thread's, so nothing concurrent was tested; give it "
           "more time, operations or cores, or another scheduler";
  }
  return std::nullopt;
}

}  // namespace hindsight
