#include "harness/supervisor/plugins/targets.hpp"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>

#include "checkers/base/text.hpp"
#include "harness/supervisor/plugins/catalog.hpp"

namespace hindsight {
namespace {

const Structure* find(const std::vector<Structure>& structures, const std::string& name) {
  const auto found =
      std::find_if(structures.begin(), structures.end(),
                   [&](const Structure& structure) { return structure.name == name; });
  return found != structures.end() ? &*found : nullptr;
}

}  // namespace

bool target_matches(const std::string& target, const std::string& name) {
  if (target == name) return true;
  for (const std::string_view apart : {"mutant/", "library/"}) {
    if (name.starts_with(apart) && !target.starts_with(apart)) return false;
  }
  return fnmatch(target.c_str(), name.c_str(), 0) == 0;
}

void add_plugin(const PluginSource& source, std::vector<Structure>& offered, Terminal& terminal) {
  const auto same_build = [&](const Structure& s) {
    return s.plugin->source.file == source.file && s.plugin->source.flags == source.flags;
  };
  if (std::any_of(offered.begin(), offered.end(), same_build)) return;
  const std::vector<Structure> added = structures_in(source, terminal);
  for (const Structure& structure : added) {
    if (const Structure* twin = find(offered, structure.name)) {
      throw InputError(fmt::format("it registers {}, as {} does; rename one, or run them apart",
                                   in_quotes(structure.name), twin->plugin->source.file.string()));
    }
  }
  offered.insert(offered.end(), added.begin(), added.end());
}

std::string why_no_match(const std::string& target, const std::vector<Structure>& offered) {
  std::vector<std::string> names;
  names.reserve(offered.size());
  for (const Structure& structure : offered) names.push_back(structure.name);
  std::error_code ignored;
  if (std::filesystem::is_regular_file(target, ignored)) {
    return fmt::format(
        "{} is a file, but a plug-in ends in .cpp, .cc, .c or .so. If you meant a "
        "glob, put it in quotes",
        in_quotes(target));
  }
  if (target.find_first_of("*?[") == std::string::npos) {
    return unknown_name("structure", target, names);
  }
  std::string stem = target;
  std::erase_if(stem, [](char c) { return c == '*' || c == '?'; });
  for (std::string& name : names) {
    if (stem.ends_with('/')) name = name.substr(0, name.find('/')) + "/*";
  }
  const auto nearest = nearest_name(stem.ends_with('/') ? target : stem, names);
  return fmt::format(
      "no structure matches {}; {}", in_quotes(target),
      nearest ? fmt::format("did you mean {}?", in_quotes(*nearest)) : "see 'hindsight list'");
}

bool add_matches(const std::string& target, const std::vector<Structure>& offered,
                 std::vector<Structure>& selected) {
  bool matched = false;
  for (const Structure& structure : offered) {
    if (!target_matches(target, structure.name)) continue;
    matched = true;
    if (find(selected, structure.name) == nullptr) selected.push_back(structure);
  }
  return matched;
}

Selection select_structures(const std::vector<std::string>& targets,
                            const std::vector<std::string>& flags, Terminal& terminal) {
  Selection selection;
  std::vector<Structure> offered;
  std::vector<std::string> names;
  bool flags_used = flags.empty();
  for (const std::string& target : targets) {
    if (!names_a_plugin(target)) {
      names.push_back(target);
      continue;
    }
    try {
      const PluginSource source = plugin_source(target, flags);
      flags_used = flags_used || !source.flags.empty();
      add_plugin(source, offered, terminal);
    } catch (const InputError& error) {
      selection.bad_targets.push_back({target, fmt::format("{}: {}", target, error.what())});
    }
  }
  const bool plugin_failed = !selection.bad_targets.empty();
  if (!flags_used && !plugin_failed) {
    terminal.warn("ignoring what follows '--': it is for the compiler, and no target is a source");
  }
  if (names.size() == targets.size()) offered = built_in_structures(terminal, names);

  selection.by_name = !names.empty();
  if (names.empty()) selection.structures = offered;
  for (const std::string& name : names) {
    if (!add_matches(name, offered, selection.structures) && !plugin_failed) {
      selection.bad_targets.push_back({name, why_no_match(name, offered)});
    }
  }
  return selection;
}

}  // namespace hindsight
