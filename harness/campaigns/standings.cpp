#include "harness/campaigns/standings.hpp"

#include <fmt/core.h>

#include <numeric>
#include <tuple>

namespace hindsight {

void JobScore::add(const JobScore& more) {
  jobs += more.jobs;
  for (std::size_t i = 0; i < by_verdict.size(); ++i) by_verdict.at(i) += more.by_verdict.at(i);
  coverage.add(more.coverage);
}

std::uint64_t JobScore::missing() const {
  return jobs - std::accumulate(by_verdict.begin(), by_verdict.end(), std::uint64_t{0});
}

RunVerdict JobScore::verdict() const {
  for (const RunVerdict worst : {RunVerdict::error, RunVerdict::fail, RunVerdict::unknown}) {
    if (count(worst) > 0) return worst;
  }
  return missing() > 0 ? RunVerdict::unknown : RunVerdict::pass;
}

std::string JobScore::text() const {
  std::vector<std::string> parts;
  const auto mention = [&](std::uint64_t number, std::string_view word) {
    if (number > 0) parts.push_back(fmt::format("{} {}", with_commas(number), word));
  };
  mention(count(RunVerdict::pass), "passed");
  mention(count(RunVerdict::fail), "failed");
  mention(count(RunVerdict::unknown), "unknown");
  mention(count(RunVerdict::error), "could not be run");
  mention(missing(), "missing");
  return joined(parts, ", ");
}

Standings::Standings(const CampaignPlan& plan, Shard shard)
    : plan_(plan), shard_(shard), cells_(plan.cells.size()), seconds_(plan.jobs()) {
  for (std::size_t job = shard.index; job < plan.jobs(); job += shard.count) {
    ++cells_[plan.cell_index(job)].jobs;
    ++total_.jobs;
  }
}

void Standings::record(std::size_t job, JobResult result) {
  JobScore score{.coverage = std::exchange(result.coverage, {})};
  score.by_verdict.at(static_cast<std::size_t>(result.verdict)) = 1;
  cells_[plan_.cell_index(job)].add(score);
  score.coverage.counters.clear();
  total_.add(score);
  seconds_[job] = static_cast<float>(result.seconds);
  if (result.verdict == RunVerdict::pass) {
    for (const std::string& note : result.notes) notes_.add(note, plan_.cell(job).structure);
  } else {
    std::string().swap(result.stored);
    setbacks_.emplace(job, std::move(result));
  }
}

std::vector<std::pair<std::string, JobScore>> Standings::structures() const {
  std::vector<std::pair<std::string, JobScore>> rows;
  std::map<std::string_view, std::size_t> places;
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    if (cells_[i].jobs == 0) continue;
    const auto [place, is_new] = places.emplace(plan_.cells[i].structure, rows.size());
    if (is_new) rows.emplace_back(place->first, JobScore{});
    rows[place->second].second.add(cells_[i]);
  }
  return rows;
}

std::vector<std::size_t> Standings::missing() const {
  std::vector<std::size_t> jobs;
  for (std::size_t job = shard_.index; job < plan_.jobs(); job += shard_.count) {
    if (!seconds_[job]) jobs.push_back(job);
  }
  return jobs;
}

std::vector<SetbackGroup> Standings::setback_groups() const {
  std::map<std::tuple<int, std::string, std::string>, SetbackGroup> sorted;
  for (const auto& [job, result] : setbacks_) {
    const SetbackGroup empty{plan_.cell(job).structure, result.verdict,
                             result.verdict == RunVerdict::fail ? result.cause : result.message};
    const std::tuple order(-static_cast<int>(result.verdict), empty.structure, empty.cause);
    sorted.try_emplace(order, empty).first->second.jobs.push_back(job);
  }
  std::vector<SetbackGroup> groups;
  groups.reserve(sorted.size());
  for (auto& [order, group] : sorted) groups.push_back(std::move(group));
  return groups;
}

std::vector<std::string> Standings::remarks() const {
  std::vector<std::string> all = notes_.lines();
  all.insert(all.begin(), plan_.remarks.begin(), plan_.remarks.end());
  return all;
}

}  // namespace hindsight
