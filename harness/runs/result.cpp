#include "harness/runs/result.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "checkers/text.hpp"

namespace hindsight {

void add_count(NamedCounts& counts, std::string_view name, std::uint64_t amount) {
  const auto found = std::find_if(counts.begin(), counts.end(),
                                  [&](const auto& count) { return count.first == name; });
  (found != counts.end() ? *found : counts.emplace_back(name, 0)).second += amount;
}

void Coverage::add(const Board& board, std::string_view scheduler) {
  const Tally& tally = board->tally;
  rounds += tally.rounds.get();
  undecided += tally.undecided.get();
  operations += tally.operations.get();
  overlapped += tally.overlapped.get();
  results += tally.results.get();
  most_threads = std::max(most_threads, tally.most_threads.get());
  most_keys = std::max(most_keys, tally.most_keys.get());
  for (std::size_t kind = 0; kind < by_kind.size(); ++kind) {
    by_kind.at(kind) += tally.by_kind.at(kind).get();
  }
  add_count(rounds_by_scheduler, scheduler, tally.rounds.get());

  const CounterTable& table = board->counters;
  for (std::size_t id = 0; id < std::min<std::size_t>(table.declared, counter_limit); ++id) {
    std::uint64_t total = 0;
    for (const auto& row : table.counts) total += row.at(id).get();
    add_count(counters, table.names.at(id).get(), total);
  }
}

std::optional<std::string> Coverage::why_inconclusive(bool concurrent) const {
  if (undecided * 2 > rounds) {
    return fmt::format("the checker could not decide {} of {}; try fewer threads or more keys",
                       with_commas(undecided), counted(rounds, "round"));
  }
  if (results == 0) return "no operation returned a result in the time given";
  if (concurrent && overlapped == 0) {
    return "no operation overlapped another thread's, so nothing concurrent was tested; give it "
           "more time, operations or cores";
  }
  return std::nullopt;
}

}  // namespace hindsight
