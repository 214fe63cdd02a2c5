#include "harness/supervisor/cli/campaign_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "harness/supervisor/campaigns/campaign_fields.hpp"
#include "harness/supervisor/campaigns/stored_json.hpp"
#include "harness/supervisor/campaigns/subjects.hpp"
#include "harness/supervisor/cli/quantities.hpp"
#include "harness/supervisor/cli/run_options.hpp"
#include "harness/supervisor/cli/running.hpp"
#include "harness/supervisor/system/locations.hpp"

namespace hindsight {
namespace {

namespace fs = std::filesystem;

/// The options of `run` that are not the same for all jobs, or do not decide their results.
const std::set<std::string_view> unshared_options{"workload", "scheduler", "threads", "seed",
                                                  "set",      "out",       "json",    "coverage",
                                                  "junit",    "scenario"};

std::string campaign_path(const std::string& name) {
  std::error_code ignored;
  const bool is_file = fs::exists(name, ignored) && !fs::is_directory(name, ignored);
  if (is_file || name == "-" || name.find_first_of("/.") != std::string::npos) return name;
  std::vector<std::string> ready;
  for (const auto& entry : fs::directory_iterator(support_folder() / "campaigns", ignored)) {
    if (ready.emplace_back(entry.path().stem()) == name) return entry.path();
  }
  std::sort(ready.begin(), ready.end());
  throw InputError(unknown_name("campaign or file", name, ready));
}

std::vector<std::string> campaign_field_names() {
  std::vector<std::string> names{"structures", "plugins",  "workloads", "schedulers",
                                 "scenarios",  "settings", "seeds",     "hindsight"};
  for (const Option& option : options_of_run()) names.emplace_back(option.name);
  return names;
}

/// The options as they would be typed, sorted. The plan keeps these, to show and to compare.
std::vector<std::string> words_for(const OptionValues& options) {
  std::vector<std::string> words;
  for (const auto& [name, values] : options) {
    for (const std::string& value : values)
      words.push_back(fmt::format("--{}{}{}", name, value.empty() ? "" : "=", value));
  }
  std::sort(words.begin(), words.end());
  return words;
}

class CampaignReader {
 public:
  CampaignReader(const std::string& path, const LocatedJson& root, const Diagnostics& diagnostics)
      : path_(path),
        // A pipe is in no folder, so its paths are relative to ours.
        folder_(path != "-" && fs::is_regular_file(path) ? fs::path(path).parent_path() : ""),
        diagnostics_(diagnostics),
        fields_(root, campaign_field_names(), diagnostics) {}

  [[nodiscard]] CampaignFile read() const {
    const OptionValues shared = shared_options();
    Matrix matrix{.file = path_,
                  .name = path_ == "-" ? "stdin" : fs::path(path_).stem().string(),
                  .settings = settings(),
                  .seeds = seeds(),
                  .shared_words = words_for(shared),
                  .fixes_cores = fields_.find("jobs") != nullptr};
    read_subjects(fields_, folder_, diagnostics_, matrix);
    matrix.variants = variants(shared);
    return {std::move(matrix), path_in("out", RunOptions{}.out), fields_.is_true("json"),
            path_in("coverage", {}), path_in("junit", {})};
  }

 private:
  using AxisValues = std::vector<std::string>;

  [[nodiscard]] fs::path path_in(const char* name, const fs::path& fallback) const {
    const LocatedJson* field = fields_.find(name);
    return field != nullptr ? folder_ / fields_.text(*field, name).value : fallback;
  }

  /// Throws, naming the field, unless `run` would accept the value for that option.
  void require_valid(const std::string& option, std::string_view field,
                     const AtLine<std::string>& value) const {
    try {
      given_run_options(Arguments(OptionValues{{option, {value.value}}}));
    } catch (const BadValue& error) {
      diagnostics_.fail(value.line, error.under_name(in_quotes(field)));
    }
  }

  [[nodiscard]] OptionValues shared_options() const {
    OptionValues shared;
    for (const Option& option : options_of_run()) {
      const LocatedJson* field = fields_.find(option.name);
      if (field == nullptr || unshared_options.contains(option.name)) continue;
      if (option.value_name == nullptr) {
        if (fields_.is_true(option.name)) shared[option.name] = {""};
        continue;
      }
      for (AtLine<std::string> value : option.repeatable
                                           ? fields_.texts(option.name)
                                           : LocatedTexts{fields_.text(*field, option.name)}) {
        require_valid(option.name, option.name, value);
        if (field->name == "save-history") value.value = folder_ / value.value;
        shared[option.name].push_back(std::move(value.value));
      }
    }
    // Results stay current when a list is reordered, so its order must not reach the jobs.
    for (auto& [name, values] : shared) std::ranges::sort(values);
    return shared;
  }

  /// The field that gives an axis: by its own name, or by that of run's option. Or null.
  [[nodiscard]] const LocatedJson* axis_field(std::string_view plural,
                                              std::string_view option) const {
    const LocatedJson* many = fields_.find(plural);
    const LocatedJson* one = fields_.find(option);
    if (many != nullptr && one != nullptr && many != one)
      diagnostics_.fail(one->line, fmt::format("give '{}' or '{}', not both", plural, option));
    const LocatedJson* field = many != nullptr ? many : one;
    if (field != nullptr && fields_.items(field->name).empty())
      diagnostics_.fail(field->line,
                        in_quotes(field->name) + " is empty, so there would be no job");
    return field;
  }

  /// Each different value, or one that is empty if the file leaves the option to its default.
  [[nodiscard]] AxisValues axis(std::string_view plural, const std::string& option) const {
    const LocatedJson* field = axis_field(plural, option);
    if (field == nullptr) return {""};
    AxisValues values;
    std::set<std::string> seen;
    for (AtLine<std::string> value : fields_.texts(field->name)) {
      if (option == "scenario") value.value = folder_ / value.value;
      if (!seen.insert(value.value).second) continue;
      require_valid(option, field->name, value);
      values.push_back(value.value);
    }
    return values;
  }

  /// `point` has a value from each axis, by option.
  static RunVariant variant(OptionValues options, const std::map<std::string, std::string>& point) {
    for (const auto& [option, value] : point) {
      if (!value.empty()) options[option] = {value};
    }
    const Arguments arguments(std::move(options));
    RunVariant made{given_run_options(arguments)};
    try {
      require_compatible(arguments, made.options);
    } catch (const InputError& error) {
      made.conflict = error.what();
    }
    return made;
  }

  [[nodiscard]] std::vector<RunVariant> variants(const OptionValues& shared) const {
    const AxisValues workloads = axis("workloads", "workload");
    const AxisValues schedulers = axis("schedulers", "scheduler");
    const AxisValues threads = axis("threads", "threads");
    const AxisValues scenarios = axis("scenarios", "scenario");
    // `run` refuses --preemptions for any other scheduler. So if there are exhaustive cells, only
    // they get it, and the others can still run.
    const std::string bounded(schedulers::exhaustive->name);
    OptionValues unbounded = shared;
    if (std::ranges::count(schedulers, bounded) > 0) unbounded.erase("preemptions");
    std::vector<RunVariant> all;
    for (const std::string& workload : workloads) {
      for (const std::string& scheduler : schedulers) {
        for (const std::string& count : threads) {
          for (const std::string& scenario : scenarios) {
            all.push_back(
                variant(scheduler == bounded ? shared : unbounded, {{"workload", workload},
                                                                    {"scheduler", scheduler},
                                                                    {"threads", count},
                                                                    {"scenario", scenario}}));
          }
        }
      }
    }
    if (std::none_of(all.begin(), all.end(), [](const auto& v) { return v.conflict.empty(); }))
      diagnostics_.fail(0, "no job can run: " + all.front().conflict);
    return all;
  }

  [[nodiscard]] std::vector<std::uint64_t> seeds() const {
    const LocatedJson* field = axis_field("seeds", "seed");
    if (field == nullptr) return {1};
    const bool is_count = field->name == "seeds" && field->kind != LocatedJson::Kind::list;
    std::vector<std::uint64_t> all;
    std::set<std::uint64_t> seen;
    for (const AtLine<std::string>& value : fields_.texts(field->name)) {
      try {
        if (is_count) {
          all.resize(parse_count(value.value, 1, campaign_job_limit));
          std::iota(all.begin(), all.end(), 1);
        } else if (const std::uint64_t seed = parse_seed(value.value); seen.insert(seed).second) {
          all.push_back(seed);
        }
      } catch (const InputError& error) {
        diagnostics_.fail(value.line, fmt::format("'{}' {}", field->name, error.what()));
      }
    }
    return all;
  }

  /// An object, or NAME=VALUE as `run` takes it.
  void add_settings(const LocatedJson& given, Settings& settings) const {
    if (given.kind == LocatedJson::Kind::text) {
      diagnostics_.at_line(given.line, [&] {
        for (const auto& [name, value] :
             given_settings(Arguments(OptionValues{{"set", {given.text}}})))
          settings[name] = value;
      });
      return;
    }
    if (given.kind != LocatedJson::Kind::object) {
      diagnostics_.fail(given.line, R"(settings are an object, such as {"capacity": 2}, not )" +
                                        what_it_is(given));
    }
    for (const LocatedJson& setting : given.items) {
      const bool is_plain =
          setting.kind == LocatedJson::Kind::boolean || setting.kind == LocatedJson::Kind::text;
      settings[setting.name] = is_plain ? setting.text : fields_.text(setting, setting.name).value;
    }
  }

  /// "set" is for all jobs, and each of "settings" adds to it.
  [[nodiscard]] std::vector<AtLine<Settings>> settings() const {
    AtLine<Settings> common;
    for (const LocatedJson* given : fields_.items("set")) {
      add_settings(*given, common.value);
      common.line = given->line;
    }
    std::vector<AtLine<Settings>> all;
    for (const LocatedJson* given : fields_.items("settings"))
      add_settings(*given, all.emplace_back(AtLine<Settings>{common.value, given->line}).value);
    return all.empty() ? std::vector{common} : all;
  }

  std::string path_;
  fs::path folder_;
  const Diagnostics& diagnostics_;
  CampaignFields fields_;
};

/// Checked before any other field. Otherwise a file from a later version would be refused for an
/// unknown field, and not for its version.
void require_written_version(const LocatedJson& root, const Diagnostics& diagnostics) {
  for (const LocatedJson& field : root.items) {
    if (field.name != "hindsight") continue;
    const bool is_whole = !field.text.empty() && field.text.size() < 10 &&
                          field.text.find_first_not_of("0123456789") == std::string::npos;
    diagnostics.at_line(field.line,
                        [&] { require_campaign_version(is_whole ? std::stoul(field.text) : 0); });
  }
}

}  // namespace

CampaignFile read_campaign_file(const std::string& name) {
  const std::string path = campaign_path(name);
  const Diagnostics diagnostics(path);
  const LocatedJson root = read_commented_json(path);
  if (root.kind != LocatedJson::Kind::object) {
    diagnostics.fail(root.line, R"(a campaign is an object, such as {"structures": ["link/*"]})");
  }
  require_written_version(root, diagnostics);
  return CampaignReader(path, root, diagnostics).read();
}

}  // namespace hindsight
