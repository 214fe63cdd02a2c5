#include "harness/supervisor/findings/shrunk_twin.hpp"

#include <fstream>
#include <nlohmann/json.hpp>
#include <set>

#include "checkers/base/text.hpp"
#include "harness/common/system/files.hpp"
#include "harness/supervisor/findings/json_fields.hpp"

namespace hindsight {
namespace {

namespace fs = std::filesystem;

constexpr std::uintmax_t largest_twin = std::uintmax_t{64} << 20U;

bool comes_from(const fs::path& file, const RoundOrigin& origin) {
  std::error_code failed;
  if (!fs::is_regular_file(file, failed) || fs::file_size(file, failed) > largest_twin)
    return false;
  std::string line;
  std::getline(std::ifstream(file), line);
  // A folder may hold thousands of failures, and a search is quicker than parsing.
  if (line.find(std::to_string(origin.instance_seed)) == std::string::npos) return false;
  const Json header = Json::parse(line, nullptr, /*allow_exceptions=*/false);
  if (!header.is_object()) return false;
  try {
    const JsonFields fields(header);
    const JsonFields run = fields.object("run");
    return fields.text("structure") == origin.structure &&
           fields.object("plugin").text("build") == origin.build &&
           run.text("scheduler") == origin.scheduler && run.whole("seed") == origin.seed &&
           run.whole("round") == origin.round &&
           run.whole("instance_seed") == origin.instance_seed &&
           run.object("settings").all_texts() == origin.settings;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

std::optional<fs::path> find_shrunk_twin(const fs::path& file, const SavedRound& round) {
  if (!round.origin || !round.failure || round.origin->shrunk_from != 0) return std::nullopt;
  const auto may_be_twin = [stem = safe_file_name(round.origin->structure)](const fs::path& path) {
    const std::string name = path.filename();
    return name.starts_with(stem + "-shrunk-") || name.starts_with(stem + "-traced-");
  };
  if (may_be_twin(file)) return std::nullopt;
  std::set<fs::path> candidates;  // in order of name, so the shrunk ones come first
  std::error_code failed;
  for (fs::directory_iterator entry(file.has_parent_path() ? file.parent_path() : ".", failed);
       !failed && entry != fs::directory_iterator(); entry.increment(failed)) {
    if (may_be_twin(entry->path()))
      candidates.insert(file.parent_path() / entry->path().filename());
  }
  for (const fs::path& candidate : candidates) {
    if (comes_from(candidate, *round.origin)) return candidate;
  }
  return std::nullopt;
}

}  // namespace hindsight
