#include "harness/supervisor/stages/result.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <numeric>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

/// Combines each count of `total` with its like in `more`, which nothing may be writing to.
template <template <class> class Counts, class Count, class Combine>
void combine_counts(Counts<std::uint64_t>& total, const Counts<Count>& more, Combine combine) {
  static_assert(sizeof more == sizeof total);
  using Row = std::array<std::uint64_t, sizeof total / sizeof(std::uint64_t)>;
  Row row{};
  std::memcpy(row.data(), &more, sizeof row);
  std::ranges::transform(row, std::bit_cast<Row>(total), row.begin(), combine);
  total = std::bit_cast<Counts<std::uint64_t>>(row);
}

template <class Counts>
void add_counts(RunTotals& totals, const Counts& more) {
  combine_counts<Sums>(totals, more, std::plus());
  combine_counts<Maxima>(totals, more, std::ranges::max);
}

}  // namespace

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

RunTotals RunTotals::of(const SharedRecord& shared) {
  const Tally& tally = shared.tally();
  RunTotals totals;
  add_counts(totals, tally);
  totals.unseen_library = tally.unseen_library.get();
  totals.scenarios_exhausted = tally.search.scenarios.get();
  totals.bounds_done = tally.search.bounds.get();
  totals.spins_cut = tally.search.spins_cut.get();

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
  add_counts(*this, more);
  scenarios_exhausted += more.scenarios_exhausted;
  bounds_done = std::max(bounds_done, more.bounds_done);
  spins_cut += more.spins_cut;
  if (unseen_library.empty()) unseen_library = more.unseen_library;
  for (const auto& [name, count] : more.counters) add_count(counters, name, count);
  rose_alone.insert(more.rose_alone.begin(), more.rose_alone.end());
  rose_concurrently.insert(more.rose_concurrently.begin(), more.rose_concurrently.end());
}

NamedCounts RunTotals::rounds_by_scheduler() const {
  NamedCounts counts;
  for (const SchedulerKind& kind : scheduler_kinds) {
    if (rounds_under(kind) > 0) counts.emplace_back(kind.name, rounds_under(kind));
  }
  return counts;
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
