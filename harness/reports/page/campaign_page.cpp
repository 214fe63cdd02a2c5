#include "harness/reports/page/campaign_page.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "checkers/text.hpp"
#include "harness/reports/campaign_report.hpp"
#include "harness/reports/markup.hpp"
#include "harness/reports/page/shell.hpp"
#include "harness/terminal/layout.hpp"

namespace hindsight {
namespace {

constexpr std::size_t most_missing_on_a_page = 1000;

std::string coverage_html(const Coverage& coverage) {
  if (coverage.rounds == 0) return "";
  std::string html =
      fmt::format("<small>{}<br>{}<br>{} overlapped</small>", counted(coverage.rounds, "round"),
                  counted(coverage.operations, "operation"), markup_text(overlap_text(coverage)));
  const std::string untested = coverage.untested();
  if (untested.empty()) return html;
  return html + "<small class=\"untested\">not tested: " + markup_text(untested) + "</small>";
}

/// `link` leads to what did not pass, or is empty.
std::string cell_html(const JobScore& score, const std::string& link) {
  std::vector<std::string> counts;
  for (const auto& [name, count] : score.coverage.counters)
    counts.push_back(name + " " + with_commas(count));
  return fmt::format(R"(<td class="{}" title="{}">{}{}</td>)", verdict_word(score.verdict()),
                     markup_text(joined(counts, ", ")),
                     link.empty() ? "<b>" + score.text() + "</b>"
                                  : fmt::format(R"(<a href="#{}">{}</a>)", link, score.text()),
                     coverage_html(score.coverage));
}

std::string matrix_html(const Standings& standings, const std::vector<SetbackGroup>& groups) {
  const CampaignPlan& plan = standings.plan();
  std::vector<std::string> links(plan.cells.size());
  for (const std::size_t job : standings.missing()) links[plan.cell_index(job)] = "missing";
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
      html += cell_html(standings.cells()[cell], links[cell]);
      ++next;
    }
    html += "</tr>\n";
  }
  return html + "</tbody></table></div>\n";
}

std::string setback_html(const Standings& standings, const SetbackGroup& group, std::size_t number,
                         const FailurePages& pages, std::string_view program) {
  std::string html = fmt::format(
      "<section id=\"cause-{0}\"><h3><span class=\"tag {1}\">{1}</span> {2}: {3} "
      "<small>{4}</small></h3>\n<ul>\n",
      number, verdict_word(group.verdict), markup_text(group.structure), markup_text(group.cause),
      counted(group.jobs.size(), "job"));
  for (const std::size_t job : group.jobs) {
    const JobResult& result = standings.setbacks().at(job);
    const std::string name = markup_text(standings.plan().job_name(job));
    const auto page = pages.find(job);
    html += page == pages.end()
                ? "<li>" + name
                : fmt::format(R"(<li><a href="{}">{}</a>)", relative_url(page->second), name);
    if (group.verdict == RunVerdict::fail)
      html += " <span class=\"message\">" + markup_text(as_sentence(result.message)) + "</span>";
    html += "</li>\n";
  }
  const std::string replay = replay_line(standings.setbacks().at(group.jobs.front()), program);
  return html + "</ul>\n" + (replay.empty() ? "" : "<pre>" + markup_text(replay) + "</pre>") +
         "</section>\n";
}

std::string missing_html(const Standings& standings) {
  std::vector<std::size_t> jobs = standings.missing();
  if (jobs.empty()) return "";
  const std::size_t total = jobs.size();
  jobs.resize(std::min(total, most_missing_on_a_page));
  std::string html = fmt::format(
      "<section id=\"missing\"><h2>Missing <small>{} with no result.</small></h2>\n<ul>\n",
      counted(total, "job"));
  for (const std::size_t job : jobs)
    html += "<li>" + markup_text(standings.plan().job_name(job)) + "</li>\n";
  if (jobs.size() < total) html += "<li>and " + with_commas(total - jobs.size()) + " more</li>\n";
  return html + "</ul></section>\n";
}

std::string campaign_header_html(const Standings& standings) {
  const JobScore& total = standings.total();
  std::string html = fmt::format(
      "<header><h1><span class=\"tag {0}\">{0}</span> {1}</h1>\n"
      "<p id=\"sentences\">Of {2}, {3}.</p>\n<p class=\"faint\">{4} and {5}. Last started at {6} "
      "UTC. <code>{7}</code></p>\n",
      verdict_word(total.verdict()), markup_text(standings.plan().name), counted(total.jobs, "job"),
      total.text(), counted(total.coverage.rounds, "round"),
      counted(total.coverage.operations, "operation"), start_text(standings.plan()),
      markup_text(joined(standings.plan().options, " ")));
  for (const std::string& remark : standings.remarks())
    html += "<p class=\"remark\">" + markup_text(as_sentence(remark)) + "</p>\n";
  return html + "</header>\n";
}

}  // namespace

std::string campaign_html(const Standings& standings, const FailurePages& pages,
                          std::string_view program) {
  const std::vector<SetbackGroup> groups = standings.setback_groups();
  std::string causes = groups.empty() ? "" : "<h2>By cause</h2>\n";
  for (std::size_t i = 0; i < groups.size(); ++i)
    causes += setback_html(standings, groups[i], i + 1, pages, program);
  return fmt::format(
      "{}<title>{} {}</title>\n</head>\n<body>\n{}<main>\n{}{}{}</main>\n</body>\n</html>\n",
      campaign_page_head, verdict_word(standings.total().verdict()),
      markup_text(standings.plan().name), campaign_header_html(standings),
      matrix_html(standings, groups), causes, missing_html(standings));
}

}  // namespace hindsight
