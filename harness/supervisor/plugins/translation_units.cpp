#include "harness/supervisor/plugins/translation_units.hpp"

#include <algorithm>
#include <array>

namespace hindsight {
namespace {

using Path = std::filesystem::path;

bool has_extension(const Path& file, std::initializer_list<std::string_view> extensions) {
  return std::ranges::count(extensions, file.extension().string()) > 0;
}

/// Those of GCC's and Clang's options whose next word can name a file.
bool takes_next_word(std::string_view option) {
  constexpr std::array options{"-include",    "-imacros",   "-I",       "-isystem",
                               "-iquote",     "-idirafter", "-L",       "-D",
                               "-U",          "-T",         "-o",       "-MF",
                               "-MT",         "-MQ",        "-Xlinker", "-Xpreprocessor",
                               "-Xassembler", "-Xclang"};
  return std::ranges::count(options, option) > 0;
}

}  // namespace

TranslationUnits::TranslationUnits(const PluginSource& source)
    : units_{{source.file, source.file.extension() == ".c"}} {
  const bool stays_whole = std::ranges::any_of(source.flags, [](const std::string& flag) {
    return flag.starts_with("-x") || flag.starts_with('@');
  });
  for (const std::string& flag : source.flags) {
    const bool is_input =
        !flag.starts_with('-') && (flags_.empty() || !takes_next_word(flags_.back().first));
    Role role = Role::option;
    if (is_input && !stays_whole &&
        has_extension(flag, {".c", ".cc", ".cp", ".cpp", ".cxx", ".c++", ".C", ".CPP"})) {
      role = Role::source;
      units_.push_back({flag, flag.ends_with(".c")});
    } else if (is_input && (has_extension(flag, {".a", ".o", ".so", ".s", ".S"}) ||
                            flag.find(".so.") != std::string::npos)) {
      role = Role::other_input;
    }
    flags_.emplace_back(flag, role);
  }
}

bool TranslationUnits::mixes_languages() const {
  return std::ranges::any_of(
      units_, [&](const TranslationUnit& unit) { return unit.is_c != units_.front().is_c; });
}

std::vector<std::string> TranslationUnits::flags_for(const TranslationUnit& unit) const {
  std::vector<std::string> kept;
  for (const auto& [flag, role] : flags_) {
    const bool is_for_other_language = mixes_languages() && flag.starts_with("-std=") &&
                                       (flag.find("++") == std::string::npos) != unit.is_c;
    if ((role == Role::option && !is_for_other_language) || units_.size() == 1)
      kept.push_back(flag);
  }
  return kept;
}

std::vector<std::string> TranslationUnits::with_objects(
    const std::vector<std::string>& objects) const {
  auto next = objects.begin();
  std::vector<std::string> words{*next++};
  for (const auto& [flag, role] : flags_) words.push_back(role == Role::source ? *next++ : flag);
  return words;
}

}  // namespace hindsight
