#include "harness/supervisor/campaigns/selection.hpp"

#include <algorithm>

#include "checkers/formats/diagnostics.hpp"
#include "harness/supervisor/plugins/catalog.hpp"
#include "harness/supervisor/plugins/targets.hpp"

namespace hindsight {
namespace {

std::vector<Structure> structures_of_plugins(const Matrix& matrix, Terminal& terminal) {
  std::vector<Structure> offered;
  for (const auto& [source, line] : matrix.plugins) {
    try {
      add_plugin(source, offered, terminal);
    } catch (const InputError& error) {
      std::string problem = source.file.string() + ": " + error.what();
      if (problem.find("'--") != std::string::npos)
        problem += R"(. In a campaign, what would follow '--' is a plug-in's "flags")";
      Diagnostics(matrix.file).fail(line, problem);
    }
  }
  return offered;
}

bool comes_from(const Structure& structure, const PluginSource& plugin) {
  const PluginSource& source = structure.plugin->source;
  return source.file == plugin.file && source.flags == plugin.flags;
}

}  // namespace

CampaignSelection select_for_campaign(const Matrix& matrix, Terminal& terminal) {
  const std::vector<Structure> plugged_in = structures_of_plugins(matrix, terminal);
  std::vector<Structure> built_in;
  CampaignSelection selected;
  bool selects_from_plugins = false;
  for (const auto& [name, line] : matrix.structures) {
    if (add_matches(name, plugged_in, selected.structures)) {
      selects_from_plugins = true;
    } else {
      if (built_in.empty()) built_in = built_in_structures(terminal);
      if (!add_matches(name, built_in, selected.structures)) {
        built_in.insert(built_in.begin(), plugged_in.begin(), plugged_in.end());
        Diagnostics(matrix.file).fail(line, why_no_match(name, built_in));
      }
    }
    selected.lines.resize(selected.structures.size(), line);
  }

  for (const AtLine<PluginSource>& plugin : matrix.plugins) {
    const auto is_its = [&](const Structure& one) { return comes_from(one, plugin.value); };
    if (!selects_from_plugins) {
      std::ranges::copy_if(plugged_in, std::back_inserter(selected.structures), is_its);
      selected.lines.resize(selected.structures.size(), plugin.line);
    } else if (std::ranges::none_of(selected.structures, is_its)) {
      selected.untested.push_back(plugin.value.file.string());
    }
  }
  return selected;
}

}  // namespace hindsight
