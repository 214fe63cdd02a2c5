#include "harness/supervisor/campaigns/campaign_page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "checkers/base/text.hpp"
#include "harness/supervisor/campaigns/campaign_report.hpp"
#include "harness/supervisor/coverage/coverage_text.hpp"
#include "harness/supervisor/reports/markup.hpp"
#include "harness/supervisor/reports/page/shell.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

constexpr std::size_t most_missing_on_a_page = 1000;

std::string totals_html(const RunTotals& totals) {
  if (totals.rounds == 0) return "";
  std::string html =
      fmt::format("<small>{}<br>{}<br>{} overlapped</small>", counted(totals.rounds, "round"),
                  counted(totals.operations, "operation"), markup_text(overlap_text(totals)));
  const std::string untested = totals.untested();
  if (untested.empty()) return html;
  return html + "<small class=\"untested\">not tested: " + markup_text(untested) + "</small>";
}

/// The notes of the cell's jobs, each once, folded away.
std::string notes_html(const CampaignSummary& summary, std::size_t cell) {
  const CampaignPlan& plan = summary.plan();
  std::set<std::string_view> notes;
  for (std::size_t job = cell; job < plan.jobs(); job += plan.cells.size())
    notes.insert(summary.notes(job).begin(), summary.notes(job).end());
  if (notes.empty()) return "";
  std::string html = "<details><summary>" + counted(notes.size(), "note") + "</summary>";
  for (const std::string_view note : notes)
    html += "<p>" + markup_text(as_sentence(std::string(note))) + "</p>";
  return html + "</details>";
}

/// `link` leads to what did not pass, or is empty.
std::string cell_html(const CampaignSummary& summary, std::size_t cell, const std::string& link) {
  const JobSummary& score = summary.cells()[cell];
  std::vector<std::string> counts;
  for (const auto& [name, count] : score.totals.counters)
    counts.push_back(name + " " + with_commas(count));
  return fmt::format(R"(<td class="{}" title="{}">{}{}</td>)", verdict_word(score.verdict()),
                     markup_text(joined(counts, ", ")),
                     link.empty() ? "<b>" + score.text() + "</b>"
                                  : fmt::format(R"(<a href="#{}">{}</a>)", link, score.text()),
                     totals_html(score.totals) + notes_html(summary, cell));
}

std::string matrix_html(const CampaignSummary& summary, const std::vector<ProblemGroup>& groups) {
  const CampaignPlan& plan = summary.plan();
  std::vector<std::string> links(plan.cells.size());
  for (const std::size_t job : summary.missing()) links[plan.cell_index(job)] = "missing";
  for (std::size_t group = groups.size(); group > 0; --group) {  // the worst is set last
    for (const std::size_t job : groups[group - 1].jobs)
      links[plan.cell_index(job)] = fmt::format("cause-{}", group);
  }

  std::string html = "<h2>Matrix</h2>\n<div class=\"matrix\"><table>\n<thead><tr><td></td>";
  std::map<std::string_view, std::size_t> columns;
  std::map<std::string_view, std::map<std::size_t, std::size_t>> rows;  // by column, the cell
  for (std::size_t i = 0; i < plan.cells.size(); ++i) {
    const auto [column, is_new] = columns.emplace(plan.cells[i].column, columns.size());
    if (is_new) html += "<th scope=\"col\">" + markup_text(column->first) + "</th>";
    rows[plan.cells[i].structure][column->second] = i;
  }
  html += "</tr></thead>\n<tbody>\n";
  for (const auto& [structure, cells] : rows) {
    html += "<tr><th scope=\"row\">" + markup_text(structure) + "</th>";
    std::size_t next = 0;
    for (const auto& [column, cell] : cells) {
      for (; next < column; ++next) html += "<td></td>";
      html += cell_html(summary, cell, links[cell]);
      ++next;
    }
    html += "</tr>\n";
  }
  return html + "</tbody></table></div>\n";
}

std::string problem_html(const CampaignSummary& summary, const ProblemGroup& group,
                         std::size_t number, const FailurePages& pages, std::string_view program) {
  std::string html = fmt::format(
      "<section id=\"cause-{0}\"><h3><span class=\"tag {1}\">{1}</span> {2}: {3} "
      "<small>{4}</small></h3>\n<ul>\n",
      number, verdict_word(group.verdict), markup_text(group.structure), markup_text(group.cause),
      counted(group.jobs.size(), "job"));
  for (const std::size_t job : group.jobs) {
    const JobResult& result = summary.problems().at(job);
    const std::string name = markup_text(summary.plan().job_name(job));
    const auto page = pages.find(job);
    html += page == pages.end()
                ? "<li>" + name
                : fmt::format(R"(<li><a href="{}">{}</a>)", relative_url(page->second), name);
    if (group.verdict == RunVerdict::fail)
      html += " <span class=\"message\">" + markup_text(as_sentence(result.message)) + "</span>";
    html += "</li>\n";
  }
  const std::string replay = replay_line(summary.problems().at(group.jobs.front()), program);
  return html + "</ul>\n" + (replay.empty() ? "" : "<pre>" + markup_text(replay) + "</pre>") +
         "</section>\n";
}

std::string coverage_html(const CampaignSummary& summary) {
  std::string html;
  for (const auto& [structure, coverage] : summary.coverage()) {
    const std::vector<std::string> lines = coverage_lines(coverage);
    if (lines.empty()) continue;
    html += "<h3>" + markup_text(structure) + "</h3>\n";
    for (const std::string& line : lines) html += "<p>" + markup_text(as_sentence(line)) + "</p>\n";
  }
  if (html.empty()) return "";
  return "<div id=\"coverage\"><h2>Coverage <small>of each structure's jobs "
         "together</small></h2>\n" +
         html + "</div>\n";
}

std::string missing_html(const CampaignSummary& summary) {
  std::vector<std::size_t> jobs = summary.missing();
  if (jobs.empty()) return "";
  const std::size_t total = jobs.size();
  jobs.resize(std::min(total, most_missing_on_a_page));
  std::string html = fmt::format(
      "<section id=\"missing\"><h2>Missing <small>{} with no result.</small></h2>\n<ul>\n",
      counted(total, "job"));
  for (const std::size_t job : jobs)
    html += "<li>" + markup_text(summary.plan().job_name(job)) + "</li>\n";
  if (jobs.size() < total) html += "<li>and " + with_commas(total - jobs.size()) + " more</li>\n";
  return html + "</ul></section>\n";
}

std::string campaign_header_html(const CampaignSummary& summary) {
  const JobSummary& total = summary.total();
  std::string html = fmt::format(
      "<header><h1><span class=\"tag {0}\">{0}</span> {1}</h1>\n"
      "<p id=\"sentences\">Of {2}, {3}.</p>\n<p class=\"faint\">{4} and {5}. Last started at {6} "
      "UTC. <code>{7}</code></p>\n",
      verdict_word(total.verdict()), markup_text(summary.plan().name), counted(total.jobs, "job"),
      total.text(), counted(total.totals.rounds, "round"),
      counted(total.totals.operations, "operation"), start_text(summary.plan()),
      markup_text(joined(summary.plan().options, " ")));
  for (const std::string& remark : summary.remarks())
    html += "<p class=\"remark\">" + markup_text(as_sentence(remark)) + "</p>\n";
  return html + "</header>\n";
}

}  // namespace

std::string campaign_html(const CampaignSummary& summary, const FailurePages& pages,
                          std::string_view program) {
  const std::vector<ProblemGroup> groups = summary.problem_groups();
  std::string causes = groups.empty() ? "" : "<h2>By cause</h2>\n";
  for (std::size_t i = 0; i < groups.size(); ++i)
    causes += problem_html(summary, groups[i], i + 1, pages, program);
  return fmt::format(
      "{}<title>{} {}</title>\n</head>\n<body>\n{}<main>\n{}{}{}{}</main>\n</body>\n</html>\n",
      campaign_page_head, verdict_word(summary.total().verdict()), markup_text(summary.plan().name),
      campaign_header_html(summary), matrix_html(summary, groups), causes, missing_html(summary),
      coverage_html(summary));
}

}  // namespace hindsight
