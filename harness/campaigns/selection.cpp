#include "harness/campaigns/selection.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "checkers/formats/diagnostics.hpp"
#include "harness/plugins/catalog.hpp"
#include "harness/plugins/targets.hpp"

namespace hindsight {
namespace {

using Offers = std::vector<AtLine<Structure>>;

const Structure* offer_named(const Offers& offers, const std::string& name) {
  const auto found = std::find_if(offers.begin(), offers.end(),
                                  [&](const auto& offer) { return offer.value.name == name; });
  return found != offers.end() ? &found->value : nullptr;
}

Offers offers_of_plugins(const Matrix& matrix, Terminal& terminal) {
  Offers offers;
  for (const auto& [source, line] : matrix.plugins) {
    try {
      for (Structure& structure : structures_in(source, terminal)) {
        if (const Structure* twin = offer_named(offers, structure.name)) {
          throw InputError(fmt::format(
              "it registers {}, as {} does; rename one, or give each a campaign of its own",
              in_quotes(structure.name), twin->plugin->source.file.string()));
        }
        offers.push_back({std::move(structure), line});
      }
    } catch (const InputError& error) {
      Diagnostics(matrix.file).fail(line, source.file.string() + ": " + error.what());
    }
  }
  return offers;
}

/// Returns whether any matched.
bool take_matches(const AtLine<std::string>& name, const Offers& offers, Offers& taken) {
  bool matched = false;
  for (const auto& [structure, line] : offers) {
    if (!target_matches(name.value, structure.name)) continue;
    matched = true;
    if (offer_named(taken, structure.name) == nullptr) taken.push_back({structure, name.line});
  }
  return matched;
}

std::string why_nothing_matches(const std::string& name, const Offers& plugged_in,
                                Terminal& terminal) {
  std::vector<std::string> names;
  for (const auto& offer : plugged_in) names.push_back(offer.value.name);
  if (nearest_name(name, names)) return unknown_name("structure", name, names);
  const std::string problem = select_structures({name}, {}, terminal).bad_targets.at(0).problem;
  if (names.empty()) return problem;
  return fmt::format("{} (the plug-ins have {})", problem, abbreviated(joined(names, ", "), 200));
}

void warn_of_unused_plugins(const Matrix& matrix, const Offers& taken, Terminal& terminal) {
  for (const AtLine<PluginSource>& plugin : matrix.plugins) {
    const auto is_its = [&](const auto& offer) {
      const PluginSource& source = offer.value.plugin->source;
      return source.file == plugin.value.file && source.flags == plugin.value.flags;
    };
    if (std::any_of(taken.begin(), taken.end(), is_its)) continue;
    terminal.warn(fmt::format("{}:{}: 'structures' selects nothing from {}, so it is not tested",
                              matrix.file, plugin.line, plugin.value.file.string()));
  }
}

}  // namespace

Offers select_for_campaign(const Matrix& matrix, Terminal& terminal) {
  const Offers plugged_in = offers_of_plugins(matrix, terminal);
  Offers built_in;
  Offers taken;
  bool selects_from_plugins = false;
  for (const AtLine<std::string>& name : matrix.structures) {
    if (take_matches(name, plugged_in, taken)) {
      selects_from_plugins = true;
      continue;
    }
    if (built_in.empty()) {
      for (Structure& one : built_in_structures(terminal)) built_in.push_back({std::move(one)});
    }
    if (take_matches(name, built_in, taken)) continue;
    Diagnostics(matrix.file).fail(name.line, why_nothing_matches(name.value, plugged_in, terminal));
  }
  if (!selects_from_plugins) taken.insert(taken.end(), plugged_in.begin(), plugged_in.end());
  warn_of_unused_plugins(matrix, taken, terminal);
  return taken;
}

}  // namespace hindsight
