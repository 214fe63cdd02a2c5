#include "harness/supervisor/campaigns/subjects.hpp"

#include <algorithm>

#include "harness/supervisor/plugins/catalog.hpp"

namespace hindsight {
namespace {

/// `file` and the paths in its flags are relative to `folder`.
PluginSource campaign_plugin(const std::filesystem::path& folder, const std::string& file,
                             const LocatedTexts& given_flags) {
  if (!names_a_plugin(file)) throw InputError("a plug-in ends in .cpp, .cc, .c or .so");
  std::vector<std::string> flags;
  for (const AtLine<std::string>& flag : given_flags) flags.push_back(flag.value);
  PluginSource source = plugin_source(folder / file, flags);
  if (source.flags != flags) throw InputError("it is built already, so it takes no 'flags'");
  if (!flags.empty()) source.directory = std::filesystem::canonical(folder / ".");
  return source;
}

enum class Repeat : std::uint8_t { same_flags, any_flags };

void add_unless_repeated(AtLine<PluginSource> plugin, Repeat repeat, Matrix& matrix) {
  const PluginSource& source = plugin.value;
  const auto is_same = [&](const AtLine<PluginSource>& earlier) {
    return earlier.value.file == source.file &&
           (repeat == Repeat::any_flags || earlier.value.flags == source.flags);
  };
  if (std::ranges::none_of(matrix.plugins, is_same)) matrix.plugins.push_back(std::move(plugin));
}

}  // namespace

void read_subjects(const CampaignFields& fields, const std::filesystem::path& folder,
                   const Diagnostics& diagnostics, Matrix& matrix) {
  const auto add_source = [&](const AtLine<std::string>& file, const LocatedTexts& flags,
                              Repeat repeat) {
    try {
      add_unless_repeated({campaign_plugin(folder, file.value, flags), file.line}, repeat, matrix);
    } catch (const InputError& error) {
      diagnostics.fail(file.line, (folder / file.value).string() + ": " + error.what());
    }
  };

  for (const LocatedJson* plugin : fields.items("plugins")) {
    if (plugin->kind != LocatedJson::Kind::object) {
      add_source(fields.text(*plugin, "plugins"), {}, Repeat::same_flags);
      continue;
    }
    const CampaignFields parts(*plugin, {"file", "flags"}, diagnostics);
    const LocatedJson* file = parts.find("file");
    if (file == nullptr) diagnostics.fail(plugin->line, "a plug-in needs its 'file'");
    const LocatedJson* flags = parts.find("flags");
    if (flags != nullptr && flags->text.find(' ') != std::string::npos)
      diagnostics.fail(flags->line, R"('flags' is a list of words, such as ["-O1", "-ltbb"])");
    add_source(parts.text(*file, "file"), parts.texts("flags"), Repeat::same_flags);
  }

  const LocatedJson* structures = fields.find("structures");
  if (structures == nullptr)
    diagnostics.fail(0, R"('structures' is missing; ["*"] selects them all)");
  for (const AtLine<std::string>& target : fields.texts("structures")) {
    if (names_a_plugin(target.value)) {
      add_source(target, {}, Repeat::any_flags);  // which only "plugins" can give
    } else {
      matrix.structures.push_back(target);
    }
  }
  if (matrix.structures.empty() && matrix.plugins.empty())
    diagnostics.fail(structures->line, "'structures' is empty, so there would be no job");
}

}  // namespace hindsight
