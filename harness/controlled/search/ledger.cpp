#include "harness/controlled/search/ledger.hpp"

#include "harness/controlled/search/parts.hpp"

namespace hindsight {

Ledger::Ledger(const RoundsJob& job) {
  const bool has_scripts = job.depth.largest_script > 0;
  const bool has_workload = job.repeats || job.workload.kind != WorkloadKind::soak;
  std::uint64_t of_scripts = 0;
  for (const SourceKind& kind : round_sources) {
    const bool is_asked_for = job.is_auto ? kind.scheduler->is_controlled() &&
                                                !(has_scripts && kind.stands_in_for_races())
                                          : kind.scheduler == job.scheduler;
    const bool is_on = kind.needs_scripts() || (kind.source == Source::dives && has_scripts)
                           ? has_scripts
                           : is_asked_for && has_workload;
    if (!is_on || is_switched_off(kind.name)) continue;
    account(kind.source).weight = kind.weight;
    if (kind.scheduler == schedulers::conflicts) {
      of_scripts += kind.weight;
    } else if (!job.is_auto) {
      account(kind.source).weight =
          std::max<std::uint64_t>(of_scripts, 1);  // it was named, so it gets half
    }
  }
}

bool Ledger::is_behind(Source source, Source other) const {
  return account(source).is_behind(account(other));
}

bool Ledger::are_races_behind(Source other) const {
  Account races;
  for (const Source source : {Source::streams, Source::sweeps, Source::runs})
    races = {races.weight + account(source).weight, races.work + account(source).work};
  return races.is_behind(account(other));
}

Source Ledger::neediest(Source first, Source last) const {
  Source neediest = first;
  for (const SourceKind& kind : round_sources) {
    if (kind.source > first && kind.source <= last && kind.source != Source::dives &&
        is_behind(kind.source, neediest))
      neediest = kind.source;
  }
  return neediest;
}

}  // namespace hindsight
