#include "checkers/witness/long_strings.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

// In bytes.
constexpr std::size_t start_kept = 8;
constexpr std::size_t kept_before_difference = 10;
constexpr std::size_t kept_from_difference = 20;
constexpr std::size_t most_differences = 3;
constexpr std::string_view ellipsis = "...";

std::string parts_around(std::string_view text, const std::set<std::size_t>& differences) {
  std::size_t end = character_start(text, start_kept);
  std::string parts(text.substr(0, end));
  for (const std::size_t offset : differences) {
    const std::size_t from =
        character_start(text, offset - std::min(offset, kept_before_difference));
    if (from > end + ellipsis.size()) {
      parts += ellipsis;
      end = from;
    }
    const std::size_t to = std::max(end, character_start(text, offset + kept_from_difference));
    parts += text.substr(end, to - end);
    end = to;
  }
  return parts.append(text.size() - end > ellipsis.size() ? ellipsis : text.substr(end));
}

}  // namespace

void display_differences(const std::vector<Operation>& operations, AtomTable& atoms) {
  std::map<Atom, std::string_view> long_strings;
  for (const Operation& op : operations) {
    for (const Atom atom : {op.expect, op.value, op.result}) {
      const std::string_view text = atoms.as_string(atom).value_or(atoms.as_whole_list(atom));
      if (text.size() > AtomTable::displayed_start) long_strings.emplace(atom, text);
    }
  }
  for (const auto& [atom, text] : long_strings) {
    std::set<std::size_t> differences;
    for (const auto& [other_atom, other] : long_strings) {
      if (other_atom == atom) continue;
      differences.insert(
          static_cast<std::size_t>(std::ranges::mismatch(text, other).in1 - text.begin()));
    }
    // The last ones tell it from the strings that are most like it.
    while (differences.size() > most_differences) differences.erase(differences.begin());
    if (!differences.empty() && *differences.rbegin() >= start_kept)
      atoms.display_as(atom, parts_around(text, differences));
  }
}

}  // namespace hindsight
