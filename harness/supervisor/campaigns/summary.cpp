#include "harness/supervisor/campaigns/summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "harness/supervisor/coverage/coverage_text.hpp"
#include "harness/supervisor/runs/assessment.hpp"

namespace hindsight {

void JobSummary::add(const JobSummary& more) {
  jobs += more.jobs;
  verdicts.add(more.verdicts);
  totals.add(more.totals);
}

RunVerdict JobSummary::verdict() const {
  return std::max(verdicts.worst(), missing() > 0 ? RunVerdict::unknown : RunVerdict::pass);
}

std::string JobSummary::text() const {
  if (missing() == 0) return verdicts.text();
  return fmt::format("{}{}{} missing", verdicts.text(), verdicts.total() > 0 ? ", " : "",
                     with_commas(missing()));
}

CampaignSummary::CampaignSummary(const CampaignPlan& plan, Shard shard)
    : plan_(plan),
      shard_(shard),
      cells_(plan.cells.size()),
      seconds_(plan.jobs()),
      notes_(plan.jobs()),
      coverage_lines_(plan.jobs()) {
  for (std::size_t job = shard.index; job < plan.jobs(); job += shard.count) {
    ++cells_[plan.cell_index(job)].jobs;
    ++total_.jobs;
  }
}

void CampaignSummary::record(std::size_t job, JobResult result) {
  // A result that an earlier version stored has the counters, but not this note.
  const std::optional<std::string> idle = note_on_idle_counters(result.totals);
  if (idle && result.verdict != RunVerdict::fail && std::ranges::count(result.notes, *idle) == 0)
    result.notes.push_back(*idle);
  notes_[job] = &*note_lists_.insert(result.notes).first;
  coverage_lines_[job] = &*note_lists_.insert(coverage_lines(result.coverage)).first;
  coverage_[plan_.cell(job).structure].add(std::exchange(result.coverage, {}));

  JobSummary score{.totals = std::exchange(result.totals, {})};
  score.verdicts.add(result.verdict);
  cells_[plan_.cell_index(job)].add(score);
  score.totals.counters.clear();
  total_.add(score);
  seconds_[job] = static_cast<float>(result.seconds);
  if (result.verdict == RunVerdict::pass) {
    for (const std::string& note : result.notes) {
      // Another job may move the counters that this one did not, so `remarks` goes by their sums.
      if (note != idle) notes_of_passes_.add(note, plan_.cell(job).structure);
    }
  } else {
    std::string().swap(result.stored);
    problems_.emplace(job, std::move(result));
  }
}

std::vector<std::pair<std::string, JobSummary>> CampaignSummary::structures() const {
  std::vector<std::pair<std::string, JobSummary>> rows;
  std::map<std::string_view, std::size_t> places;
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    if (cells_[i].jobs == 0) continue;
    const auto [place, is_new] = places.emplace(plan_.cells[i].structure, rows.size());
    if (is_new) rows.emplace_back(place->first, JobSummary{});
    rows[place->second].second.add(cells_[i]);
  }
  return rows;
}

std::vector<std::size_t> CampaignSummary::missing() const {
  std::vector<std::size_t> jobs;
  for (std::size_t job = shard_.index; job < plan_.jobs(); job += shard_.count) {
    if (!seconds_[job]) jobs.push_back(job);
  }
  return jobs;
}

std::vector<ProblemGroup> CampaignSummary::problem_groups() const {
  std::map<std::tuple<int, std::string, std::string>, ProblemGroup> sorted;
  for (const auto& [job, result] : problems_) {
    const ProblemGroup empty{plan_.cell(job).structure, result.verdict,
                             result.verdict == RunVerdict::fail ? result.cause : result.message};
    const std::tuple order(-static_cast<int>(result.verdict), empty.structure, empty.cause);
    sorted.try_emplace(order, empty).first->second.jobs.push_back(job);
  }
  std::vector<ProblemGroup> groups;
  groups.reserve(sorted.size());
  for (auto& [order, group] : sorted) groups.push_back(std::move(group));
  return groups;
}

const std::vector<std::string>& CampaignSummary::notes(std::size_t job) const {
  static const std::vector<std::string> none;
  return notes_[job] != nullptr ? *notes_[job] : none;
}

const std::vector<std::string>& CampaignSummary::coverage_of_job(std::size_t job) const {
  static const std::vector<std::string> none;
  return coverage_lines_[job] != nullptr ? *coverage_lines_[job] : none;
}

Coverage CampaignSummary::total_coverage() const {
  Coverage total;
  for (const auto& [structure, its_own] : coverage_) total.add(its_own);
  return total;
}

std::vector<std::string> CampaignSummary::remarks() const {
  std::vector<std::string> all = notes_of_passes_.lines();
  all.insert(all.begin(), plan_.remarks.begin(), plan_.remarks.end());
  for (const auto& [name, score] : structures()) {
    const std::string untested = score.totals.untested();
    if (score.verdict() == RunVerdict::pass && !untested.empty())
      all.push_back(fmt::format("not tested in {}: {}", name, untested));
  }
  return all;
}

}  // namespace hindsight
