#include "harness/supervisor/plugins/compiler.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <iterator>
#include <sstream>

#include "checkers/base/text.hpp"
#include "harness/common/system/files.hpp"
#include "harness/supervisor/plugins/compile_errors.hpp"
#include "harness/supervisor/system/digest.hpp"
#include "harness/supervisor/system/interrupts.hpp"
#include "harness/supervisor/system/locations.hpp"

namespace hindsight {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

void append(Words& arguments, const Words& more) {
  arguments.insert(arguments.end(), more.begin(), more.end());
}

Words run_path(const fs::path& folder) {
  return {"-Xlinker", "-rpath", "-Xlinker", folder};
}

bool is_sanitizer_flag(const std::string& flag) {
  return flag.starts_with("-fsanitize");
}

fs::path assembler_folder() {
  return support_folder() / "assembler";
}

Words words_of(const std::string& text) {
  std::istringstream words(text);
  return {std::istream_iterator<std::string>(words), {}};
}

Words find_compiler(const char* variable, const char* fallback) {
  const std::string setting = environment_value(variable).value_or(fallback);
  Words command = words_of(setting);
  if (command.empty() || !find_program(setting).empty()) command = {setting};
  const fs::path program = find_program(command.front());
  if (program.empty()) {
    throw InputError(fmt::format("cannot find the compiler {}; install one, or name it in ${}",
                                 in_quotes(command.front()), variable));
  }
  command.front() = program;
  return command;
}

}  // namespace

Compiler::Compiler(PluginSource source)
    : source_(std::move(source)),
      units_(source_),
      is_c_(source_.file.extension() == ".c"),
      command_(is_c_ ? find_compiler("CC", "cc") : find_compiler("CXX", "c++")),
      version_(run({"--version"}).output),
      major_version_(std::strtol(run({"-dumpversion"}).output.c_str(), nullptr, 10)) {}

Captured Compiler::run(const Words& arguments) const {
  Launch launch{.arguments = command_, .directory = source_.directory};
  append(launch.arguments, arguments);
  try {
    return run_captured(launch);
  } catch (const std::system_error& error) {
    throw InputError(error.what());
  }
}

Captured Compiler::run_checked(bool is_c, const Words& mode, Words inputs_and_flags,
                               Flavour flavour) const {
  // Assertions stay on. The user's flags come last, so they win, and libraries follow the source.
  Words arguments{is_c ? "-std=gnu17" : "-std=gnu++20", "-O2", "-fPIC", "-pthread"};
  append(arguments, {"-isystem", include_folder()});
  // The flags for linking also come to the commands that only compile, and the other way round.
  if (is_clang()) arguments.emplace_back("-Qunused-arguments");
  append(arguments, mode);
  if (flavour == Flavour::hooked) {
    std::erase_if(inputs_and_flags, is_sanitizer_flag);
    append(inputs_and_flags, hook_flags());
  }
  append(arguments, inputs_and_flags);
  Captured result = run(arguments);
  if (interrupted()) throw InputError("interrupted");
  if (result.status.signal != 0)
    throw InputError(fmt::format("the compiler was ended by signal {}", result.status.signal));
  if (!result.status.succeeded()) throw InputError(explain_compile_errors(result.errors));
  return result;
}

Compiler::Words Compiler::unit_and_flags(const TranslationUnit& unit) const {
  Words words =
      unit.is_c == is_c_ ? Words{unit.file} : Words{"-x", unit.is_c ? "c" : "c++", unit.file};
  append(words, units_.flags_for(unit));
  return words;
}

std::string Compiler::fingerprint(const TranslationUnit& unit) const {
  // Preprocessing costs a tenth of a second. Unlike a list of the headers used last time, it also
  // notices a new header that hides one of them.
  Words parts = unit_and_flags(unit);
  append(parts, {packed(command_), version_, packed(hook_flags()),
                 digest(read_file(assembler_folder() / "as").value_or(""))});
  parts.push_back(
      run_checked(unit.is_c, {"-E", "-w"}, unit_and_flags(unit), Flavour::plain).output);
  return digest(packed(parts));
}

std::string Compiler::compile(const TranslationUnit& unit, Flavour flavour,
                              const fs::path& object) const {
  return first_lines(
      run_checked(unit.is_c, {"-g", "-c", "-o", object}, unit_and_flags(unit), flavour).errors);
}

Compiler::Words Compiler::linking(const fs::path& library) const {
  Words arguments{"-g", "-shared", HINDSIGHT_LINK_FLAGS, "-Wl,--trace", "-o", library};
  // A library that the linker finds must also be found when the plug-in is loaded.
  for (auto flag = source_.flags.begin(); flag != source_.flags.end(); ++flag) {
    if (*flag == "-L" && std::next(flag) != source_.flags.end()) {
      append(arguments, run_path(source_.directory / *std::next(flag)));
    } else if (flag->starts_with("-L")) {
      append(arguments, run_path(source_.directory / flag->substr(2)));
    } else if (!flag->starts_with('-') && flag->ends_with(".so")) {
      append(arguments, run_path(source_.directory / fs::path(*flag).parent_path()));
    }
  }
  return arguments;
}

// cmake/package/Flags.cmake defines the flags, and gives the reasons.
Compiler::Words Compiler::hook_flags() const {
  Words flags = words_of(is_clang() ? HINDSIGHT_CLANG_HOOKS : HINDSIGHT_GCC_HOOKS);
  if (major_version_ >= 12) append(flags, words_of(HINDSIGHT_HOOKS_FROM_12));
  if constexpr (HINDSIGHT_HAS_ASSEMBLER != 0)
    flags.push_back("-B" + (assembler_folder() / "").string());
  return flags;
}

Compiler::Linked Compiler::link(const Words& objects, Flavour flavour,
                                const fs::path& library) const {
  Words mode = linking(library);
  Words inputs_and_flags = units_.with_objects(objects);
  if (flavour == Flavour::hooked) {
    // GCC links libtsan into what it instruments. That folder has an empty one, so the hooks stay
    // undefined until the worker, which defines them, loads the plug-in.
    append(mode, {"-L", support_folder() / "stubs"});
    inputs_and_flags.emplace_back(HINDSIGHT_HOOKED_LINK_FLAGS);
  } else if (is_clang() && std::ranges::any_of(source_.flags, is_sanitizer_flag)) {
    // Some distributions keep the libraries beside the folder that Clang names.
    const std::string printed = run({"-print-runtime-dir"}).output;
    const fs::path folder = printed.substr(0, printed.find('\n'));
    mode.emplace_back("-shared-libsan");
    append(mode, run_path(folder));
    append(mode, run_path(folder.parent_path() / "linux"));
  }
  const Captured result = run_checked(is_c_, mode, std::move(inputs_and_flags), flavour);

  Linked linked{.warnings = first_lines(result.errors)};
  std::istringstream traced(result.output);
  for (std::string line; std::getline(traced, line);) {
    if (std::ranges::count(objects, line) > 0) continue;
    std::error_code ignored;
    // Some linkers name an archive's member, as in "libx.a(y.o)".
    for (const std::string& name : {line, line.substr(0, line.rfind('('))}) {
      if (!fs::is_regular_file(source_.directory / name, ignored)) continue;
      linked.inputs.push_back(fs::absolute(source_.directory / name));
      break;
    }
  }
  return linked;
}

}  // namespace hindsight
