#include "harness/cli/campaign_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "harness/campaigns/campaign_fields.hpp"
#include "harness/campaigns/stored_json.hpp"
#include "harness/campaigns/subjects.hpp"
#include "harness/cli/quantities.hpp"
#include "harness/cli/run_options.hpp"
#include "harness/cli/running.hpp"
#include "harness/system/locations.hpp"

namespace hindsight {
namespace {

namespace fs = std::filesystem;

/// The options of `run` that are not the same for all jobs, or do not decide their results.
const std::set<std::string_view> unshared_options{"workload", "scheduler", "threads", "seed",
                                                  "set",      "out",       "json"};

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
  std::vector<std::string> names{"structures", "plugins", "workloads", "schedulers",
                                 "settings",   "seeds",   "hindsight"};
  for (const Option& option : options_of_run()) names.emplace_back(option.name);
  return names;
}

class CampaignReader {
 public:
  CampaignReader(const std::string& path, const WrittenValue& root, const Diagnostics& diagnostics)
      : path_(path),
        // A pipe is in no folder, so its paths are relative to ours.
        folder_(path != "-" && fs::is_regular_file(path) ? fs::path(path).parent_path() : ""),
        diagnostics_(diagnostics),
        fields_(root, campaign_field_names(), diagnostics) {}

  [[nodiscard]] CampaignFile read() const {
    Matrix matrix{.file = path_,
                  .name = path_ == "-" ? "stdin" : fs::path(path_).stem().string(),
                  .settings = settings(),
                  .seeds = seeds(),
                  .shared_words = shared_words(),
                  .fixes_cores = fields_.find("jobs") != nullptr};
    read_subjects(fields_, folder_, diagnostics_, matrix);
    matrix.variants = variants(matrix.shared_words);
    const WrittenValue* out = fields_.find("out");
    return {std::move(matrix),
            out != nullptr ? folder_ / fields_.text(*out, "out").value : RunOptions{}.out,
            fields_.is_true("json")};
  }

 private:
  using Words = std::vector<std::string>;

  /// "--OPTION=VALUE", once `run` has accepted it. An error names the field, not the option.
  [[nodiscard]] std::string word(std::string_view option, std::string_view field,
                                 const AtLine<std::string>& value) const {
    std::string text = fmt::format("--{}={}", option, value.value);
    try {
      given_run_options(Arguments({text}, options_));
    } catch (const InputError& error) {
      std::string problem = error.what();
      if (problem.starts_with(fmt::format("--{}", option)))
        problem.replace(0, option.size() + 2, in_quotes(field));
      diagnostics_.fail(value.line, problem);
    }
    return text;
  }

  [[nodiscard]] Words shared_words() const {
    Words words;
    for (const Option& option : options_) {
      const WrittenValue* field = fields_.find(option.name);
      if (field == nullptr || unshared_options.contains(option.name)) continue;
      if (option.value_name == nullptr) {
        if (fields_.is_true(option.name)) words.push_back("--" + field->name);
        continue;
      }
      for (AtLine<std::string> value : option.repeatable
                                           ? fields_.texts(option.name)
                                           : LocatedTexts{fields_.text(*field, option.name)}) {
        if (field->name == "save-history") value.value = folder_ / value.value;
        words.push_back(word(option.name, option.name, value));
      }
    }
    std::sort(words.begin(), words.end());
    return words;
  }

  /// The field that gives an axis: by its own name, or by that of run's option. Or null.
  [[nodiscard]] const WrittenValue* axis_field(std::string_view plural,
                                               std::string_view option) const {
    const WrittenValue* many = fields_.find(plural);
    const WrittenValue* one = fields_.find(option);
    if (many != nullptr && one != nullptr && many != one)
      diagnostics_.fail(one->line, fmt::format("give '{}' or '{}', not both", plural, option));
    const WrittenValue* field = many != nullptr ? many : one;
    if (field != nullptr && fields_.items(field->name).empty())
      diagnostics_.fail(field->line,
                        in_quotes(field->name) + " is empty, so there would be no job");
    return field;
  }

  /// A word for each different value, or one empty word.
  [[nodiscard]] Words axis(std::string_view plural, std::string_view option) const {
    const WrittenValue* field = axis_field(plural, option);
    if (field == nullptr) return {""};
    Words words;
    std::set<std::string> seen;
    for (const AtLine<std::string>& value : fields_.texts(field->name)) {
      if (seen.insert(value.value).second) words.push_back(word(option, field->name, value));
    }
    return words;
  }

  [[nodiscard]] RunVariant variant(Words words, bool drops_bound) const {
    std::erase_if(words, [&](const std::string& text) {
      return text.empty() || (drops_bound && text.starts_with("--preemptions="));
    });
    const Arguments arguments(words, options_);
    RunVariant made{given_run_options(arguments)};
    try {
      require_compatible(arguments, made.options);
    } catch (const InputError& error) {
      made.conflict = error.what();
    }
    return made;
  }

  [[nodiscard]] std::vector<RunVariant> variants(const Words& shared) const {
    const Words workloads = axis("workloads", "workload");
    const Words schedulers = axis("schedulers", "scheduler");
    const Words threads = axis("threads", "threads");
    // The bound is for the exhaustive cells, if there are any, and no reason to leave others out.
    const std::string bounded = "--scheduler=exhaustive";
    const bool bound_is_used = std::count(schedulers.begin(), schedulers.end(), bounded) > 0;
    std::vector<RunVariant> all;
    for (const std::string& workload : workloads) {
      for (const std::string& scheduler : schedulers) {
        for (const std::string& count : threads) {
          Words words = shared;
          words.insert(words.end(), {workload, scheduler, count});
          all.push_back(variant(std::move(words), bound_is_used && scheduler != bounded));
        }
      }
    }
    if (std::none_of(all.begin(), all.end(), [](const auto& v) { return v.conflict.empty(); }))
      diagnostics_.fail(0, "no job can run: " + all.front().conflict);
    return all;
  }

  [[nodiscard]] std::vector<std::uint64_t> seeds() const {
    const WrittenValue* field = axis_field("seeds", "seed");
    if (field == nullptr) return {1};
    const bool is_count = field->name == "seeds" && field->kind != WrittenValue::Kind::list;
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
  void add_settings(const WrittenValue& given, Settings& settings) const {
    if (given.kind == WrittenValue::Kind::text) {
      diagnostics_.at_line(given.line, [&] {
        for (const auto& [name, value] : given_settings(Arguments({"--set", given.text}, options_)))
          settings[name] = value;
      });
      return;
    }
    if (given.kind != WrittenValue::Kind::object) {
      diagnostics_.fail(given.line, R"(settings are an object, such as {"capacity": 2}, not )" +
                                        what_it_is(given));
    }
    for (const WrittenValue& setting : given.items) {
      const bool is_plain =
          setting.kind == WrittenValue::Kind::boolean || setting.kind == WrittenValue::Kind::text;
      settings[setting.name] = is_plain ? setting.text : fields_.text(setting, setting.name).value;
    }
  }

  /// "set" is for all jobs, and each of "settings" adds to it.
  [[nodiscard]] std::vector<AtLine<Settings>> settings() const {
    AtLine<Settings> common;
    for (const WrittenValue* given : fields_.items("set")) {
      add_settings(*given, common.value);
      common.line = given->line;
    }
    std::vector<AtLine<Settings>> all;
    for (const WrittenValue* given : fields_.items("settings"))
      add_settings(*given, all.emplace_back(AtLine<Settings>{common.value, given->line}).value);
    return all.empty() ? std::vector{common} : all;
  }

  std::string path_;
  fs::path folder_;
  const Diagnostics& diagnostics_;
  CampaignFields fields_;
  std::vector<Option> options_ = options_of_run();
};

/// First of all, since a later version's fields would be unknown.
void require_written_version(const WrittenValue& root, const Diagnostics& diagnostics) {
  for (const WrittenValue& field : root.items) {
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
  const WrittenValue root = read_commented_json(TextSource::from_file(path));
  if (root.kind != WrittenValue::Kind::object) {
    diagnostics.fail(root.line, R"(a campaign is an object, such as {"structures": ["link/*"]})");
  }
  require_written_version(root, diagnostics);
  return CampaignReader(path, root, diagnostics).read();
}

}  // namespace hindsight
