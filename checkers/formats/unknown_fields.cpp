#include "checkers/formats/unknown_fields.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

namespace hindsight {
namespace {

constexpr std::size_t most_tracked = 1000;
constexpr std::size_t most_harmless = 16;
constexpr std::size_t bytes_per_use = 128;
constexpr std::size_t most_warnings = 20;

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

bool resembles(std::string_view typed, Field field) {
  const std::string word = lower_case(abbreviated(typed));
  const std::string_view name = name_of(field);
  if (edit_distance(word, name) <= (name.size() > 4 ? 2U : 1U)) return true;
  if (name.size() > 2 && word.find(name) != std::string::npos) return true;
  if (field == Field::result) {
    return word.starts_with("ret") || word.starts_with("succe") ||
           is_one_of(word, {"r", "res", "ok", "out", "output", "outcome", "response", "resp",
                            "reply", "answer", "rv", "rc", "status", "inserted", "added", "erased",
                            "removed", "deleted", "found"});
  }
  if (field == Field::key) {
    return is_one_of(word,
                     {"name", "object", "lock", "mutex", "queue", "stack", "counter", "register"});
  }
  if (field == Field::ret) {
    return word.starts_with("end") || word.starts_with("finish") || word.starts_with("complet") ||
           word.starts_with("ret_") || is_one_of(word, {"ret", "stop", "done", "response", "resp"});
  }
  return false;
}

}  // namespace

void UnknownFields::note(const RecordFields& fields, std::uint32_t line) {
  any_return_ = any_return_ || fields.has(Field::ret);
  const bool pending = fields[Field::ret].type <= Scalar::Type::null;
  for (const std::string& name : fields.unknown) {
    const bool suspect = uses_.size() < most_tracked || resembles(name, Field::result) ||
                         resembles(name, Field::ret);
    if (!suspect && !uses_.contains(name)) continue;
    const auto [entry, is_new] = uses_.try_emplace(name, Use{.first_line = line});
    if (is_new) bytes_ += name.size() + bytes_per_use;
    if (is_new && harmless_.size() < most_harmless && !resembles(name, Field::key) &&
        !resembles(name, Field::result) && !resembles(name, Field::ret) &&
        std::ranges::count(field_names, name) == 0)
      harmless_.push_back(name);
    Use& use = entry->second;
    for (std::size_t i = 0; i < optional_fields.size(); ++i) {
      const bool ignored = pending && optional_fields.at(i) == Field::result;
      if (fields.has(optional_fields.at(i))) {
        use.beside.at(i) = true;
      } else if (!ignored && use.first_line_without.at(i) == 0) {
        use.first_line_without.at(i) = line;
      }
    }
  }
}

void UnknownFields::report(Diagnostics& diagnostics) const {
  for (const auto& [name, use] : uses_) {
    for (std::size_t i = 0; i < optional_fields.size(); ++i) {
      const Field field = optional_fields.at(i);
      const std::uint32_t line = use.first_line_without.at(i);
      if (line == 0 || use.beside.at(i) || !resembles(name, field)) continue;
      diagnostics.fail(line, fmt::format("there is an unknown field {0} and no '{1}'. Rename it "
                                         "to '{1}', or add \"{1}\":null if there is none",
                                         in_quotes(name), name_of(field)));
    }
  }
  if (!any_return_ && !uses_.empty()) {
    const auto& [name, use] = *uses_.begin();
    diagnostics.fail(use.first_line,
                     fmt::format("there is an unknown field {} and no operation has a 'return'. "
                                 "Give each its 'return' time, or null if it never returned",
                                 in_quotes(name)));
  }
  std::size_t warned = 0;
  for (const auto& [name, use] : uses_) {
    if (++warned > most_warnings) return diagnostics.warn(0, "ignoring further unknown fields");
    diagnostics.warn(use.first_line, "ignoring the unknown field " + in_quotes(name));
  }
}

std::string misspelling_hint(const RecordFields& fields, Field missing) {
  for (const std::string& name : fields.unknown) {
    if (resembles(name, missing)) {
      return fmt::format(" ({} looks like another name for it)", in_quotes(name));
    }
  }
  return {};
}

}  // namespace hindsight
