#include "harness/campaigns/subjects.hpp"

#include <algorithm>

#include "harness/plugins/catalog.hpp"

namespace hindsight {

void read_subjects(const CampaignFields& fields, const std::filesystem::path& folder,
                   const Diagnostics& diagnostics, Matrix& matrix) {
  const auto add_source = [&](const AtLine<std::string>& file, const LocatedTexts& given_flags) {
    const std::string path = folder / file.value;
    if (!names_a_plugin(path))
      diagnostics.fail(file.line, path + ": a plug-in ends in .cpp, .cc, .c or .so");
    std::vector<std::string> flags;
    for (const AtLine<std::string>& flag : given_flags) flags.push_back(flag.value);
    PluginSource source;
    try {
      source = plugin_source(path, flags);
    } catch (const InputError& error) {
      diagnostics.fail(file.line, path + ": " + error.what());
    }
    if (source.flags != flags)
      diagnostics.fail(file.line, path + ": it is built already, so it takes no 'flags'");
    if (!flags.empty()) source.directory = std::filesystem::canonical(folder / ".");
    const bool is_repeated =
        std::any_of(matrix.plugins.begin(), matrix.plugins.end(), [&](const auto& earlier) {
          return earlier.value.file == source.file &&
                 (flags.empty() || earlier.value.flags == flags);
        });
    if (!is_repeated) matrix.plugins.push_back({std::move(source), file.line});
  };

  for (const WrittenValue* plugin : fields.items("plugins")) {
    if (plugin->kind != WrittenValue::Kind::object) {
      add_source(fields.text(*plugin, "plugins"), {});
      continue;
    }
    const CampaignFields parts(*plugin, {"file", "flags"}, diagnostics);
    const WrittenValue* file = parts.find("file");
    if (file == nullptr) diagnostics.fail(plugin->line, "a plug-in needs its 'file'");
    const WrittenValue* flags = parts.find("flags");
    if (flags != nullptr && flags->text.find(' ') != std::string::npos)
      diagnostics.fail(flags->line, R"('flags' is a list of words, such as ["-O1", "-ltbb"])");
    add_source(parts.text(*file, "file"), parts.texts("flags"));
  }

  const WrittenValue* structures = fields.find("structures");
  if (structures == nullptr)
    diagnostics.fail(0, R"('structures' is missing; ["*"] selects them all)");
  for (const AtLine<std::string>& target : fields.texts("structures")) {
    names_a_plugin(target.value) ? add_source(target, {}) : matrix.structures.push_back(target);
  }
  if (matrix.structures.empty() && matrix.plugins.empty())
    diagnostics.fail(structures->line, "'structures' is empty, so there would be no job");
}

}  // namespace hindsight
