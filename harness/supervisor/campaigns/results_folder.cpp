#include "harness/supervisor/campaigns/results_folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <unordered_map>

#include "checkers/formats/diagnostics.hpp"
#include "harness/common/system/files.hpp"
#include "harness/supervisor/campaigns/matrix.hpp"
#include "harness/supervisor/campaigns/stored_json.hpp"
#include "harness/supervisor/findings/json_fields.hpp"

namespace hindsight {
namespace {

namespace fs = std::filesystem;

std::string cell_file_stem(const MatrixCell& cell) {
  return safe_file_name(cell.structure + " " + cell.column) + "-" + safe_file_name(cell.key);
}

std::string whole_file(const fs::path& file) {
  std::error_code ignored;
  if (fs::is_other(file, ignored)) throw InputError("it is not a regular file");
  std::optional<std::string> text = read_file(file);
  if (!text) throw InputError("cannot open it: " + error_text(errno));
  return std::move(*text);
}

/// Gives the file's text to `interpret`, and its name to any error.
template <class Interpret>
auto read_stored(const fs::path& file, const Interpret& interpret) {
  try {
    return interpret(whole_file(file));
  } catch (const NewerFormat& error) {
    throw NewerFormat(printable(file.string()) + ": " + error.what());
  } catch (const InputError& error) {
    Diagnostics(file.string()).fail(0, error.what());
  }
}

CampaignPlan read_stored_plan(const JsonFields& fields) {
  constexpr std::uint64_t year_9999 = 253'370'764'800'000'000;
  const auto printable_texts = [&](const char* name) {
    std::vector<std::string> texts = fields.texts(name);
    for (std::string& text : texts) text = printable(text);
    return texts;
  };
  CampaignPlan plan{.name = printable(fields.text("campaign")),
                    .started = fields.whole("started", year_9999),
                    .options = printable_texts("options"),
                    .remarks = printable_texts("remarks")};
  for (const Json& seed : fields.list("seeds")) {
    if (!seed.is_number_unsigned()) throw InputError("'seeds' must be whole numbers");
    plan.seeds.push_back(seed.get<std::uint64_t>());
  }
  for (const Json& cell : fields.list("cells")) {
    const auto is_text = [](const Json& part) { return part.is_string(); };
    if (!cell.is_array() || cell.size() != 3 || !std::all_of(cell.begin(), cell.end(), is_text))
      throw InputError("each of 'cells' must be three texts");
    const auto part = [&](std::size_t i) { return printable(cell[i].get<std::string>()); };
    plan.cells.push_back({part(0), part(1), part(2)});
  }
  if (plan.jobs() == 0 || plan.jobs() > campaign_job_limit)
    throw InputError("it must have from 1 to " + counted(campaign_job_limit, "job"));
  return plan;
}

}  // namespace

std::string job_file_stem(const CampaignPlan& plan, std::size_t job) {
  return fmt::format("{}-{}", cell_file_stem(plan.cell(job)), plan.seed(job));
}

void ResultsFolder::save_plan(const CampaignPlan& plan) const {
  Json json{{"hindsight", campaign_format_version},
            {"campaign", plan.name},
            {"started", plan.started},
            {"options", plan.options},
            {"remarks", plan.remarks},
            {"seeds", plan.seeds}};
  Json& cells = json["cells"];
  for (const MatrixCell& cell : plan.cells)
    cells.push_back(Json::array({cell.structure, cell.column, cell.key}));
  replace_file(plan_file(), json_line(json) + "\n");
}

bool ResultsFolder::lacks_plan() const {
  std::error_code error;
  return !fs::exists(plan_file(), error) && !error;
}

CampaignPlan ResultsFolder::load_plan() const {
  if (lacks_plan()) {
    Diagnostics(path_.string())
        .fail(0, "it holds no campaign's results; name the folder that was 'campaign --out'");
  }
  return read_stored(plan_file(), [](const std::string& text) {
    const Json json = parse_stored(text);
    return read_stored_plan(JsonFields(json));
  });
}

ResultsFolder::Listing ResultsFolder::list(const CampaignPlan& plan) const {
  std::unordered_map<std::string, std::size_t> cells;
  std::unordered_map<std::string, std::size_t> seeds;
  for (std::size_t i = 0; i < plan.cells.size(); ++i) cells[cell_file_stem(plan.cells[i])] = i;
  for (std::size_t i = 0; i < plan.seeds.size(); ++i)
    seeds[fmt::format("-{}.json", plan.seeds[i])] = i;

  Listing listing;
  std::error_code error;
  for (fs::directory_iterator entry(path_ / "jobs", error);
       !error && entry != fs::directory_iterator(); entry.increment(error)) {
    const std::string name = entry->path().filename();
    const std::size_t dash = name.rfind('-');
    if (dash == std::string::npos || !name.ends_with(".json")) continue;
    const auto cell = cells.find(name.substr(0, dash));
    const auto seed = seeds.find(name.substr(dash));
    if (cell == cells.end() || seed == seeds.end()) {
      ++listing.others;
    } else {
      listing.jobs.push_back(seed->second * plan.cells.size() + cell->second);
    }
  }
  if (error && error != std::errc::no_such_file_or_directory)
    Diagnostics((path_ / "jobs").string()).fail(0, "cannot read it: " + error.message());
  std::sort(listing.jobs.begin(), listing.jobs.end());
  // A file that is replaced while the folder is read may be listed twice.
  listing.jobs.erase(std::unique(listing.jobs.begin(), listing.jobs.end()), listing.jobs.end());
  return listing;
}

fs::path ResultsFolder::file_of(const CampaignPlan& plan, std::size_t job) const {
  return path_ / "jobs" / (job_file_stem(plan, job) + ".json");
}

JobResult ResultsFolder::read(const fs::path& file) const {
  return read_stored(
      file, [this](std::string text) { return read_job_result(std::move(text), failures()); });
}

void ResultsFolder::save(const CampaignPlan& plan, std::size_t job, const JobResult& result) const {
  const fs::path file = file_of(plan, job);
  try {
    if (result.verdict != RunVerdict::fail && read(file).verdict == RunVerdict::fail) return;
  } catch (const NewerFormat&) {
    throw;
  } catch (const InputError&) {  // usually, there is no such file yet
  }
  replace_file(file, result.stored);
}

std::optional<JobResult> ResultsFolder::load(const CampaignPlan& plan, std::size_t job,
                                             Terminal& terminal) const {
  try {
    return read(file_of(plan, job));
  } catch (const NewerFormat&) {
    throw;
  } catch (const InputError& error) {
    terminal.warn(fmt::format("{}; the job counts as not run", error.what()));
    return std::nullopt;
  }
}

}  // namespace hindsight
