#include "harness/supervisor/plugins/compiler.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <sstream>

#include "checkers/base/text.hpp"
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
      is_c_(source_.file.extension() == ".c"),
      command_(is_c_ ? find_compiler("CC", "cc") : find_compiler("CXX", "c++")),
      version_(run({"--version"}).output) {}

Captured Compiler::run(const Words& arguments) const {
  Launch launch{.arguments = command_, .directory = source_.directory};
  append(launch.arguments, arguments);
  try {
    return run_captured(launch);
  } catch (const std::system_error& error) {
    throw InputError(error.what());
  }
}

Captured Compiler::compile(const Words& mode, const Words& flags) const {
  // Assertions stay on. The user's flags come last, so they win, and libraries follow the source.
  Words arguments{is_c_ ? "-std=gnu17" : "-std=gnu++20", "-O2", "-fPIC", "-pthread"};
  append(arguments, {"-isystem", include_folder()});
  append(arguments, mode);
  arguments.push_back(source_.file);
  append(arguments, flags);
  Captured result = run(arguments);
  if (interrupted()) throw InputError("interrupted");
  if (result.status.signal != 0)
    throw InputError(fmt::format("the compiler was ended by signal {}", result.status.signal));
  if (!result.status.succeeded()) throw InputError(explain_compile_errors(result.errors));
  return result;
}

std::string Compiler::fingerprint() const {
  // Preprocessing costs a tenth of a second. Unlike a list of the headers used last time, it also
  // notices a new header that hides one of them.
  Words parts = source_.flags;
  append(parts, {packed(command_), version_, source_.file, packed(hook_flags())});
  Words mode{"-E", "-w"};
  if (is_clang()) mode.emplace_back("-Qunused-arguments");
  parts.push_back(compile(mode, source_.flags).output);
  return digest(packed(parts));
}

Words Compiler::linking(const fs::path& library) const {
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
Words Compiler::hook_flags() const {
  return words_of(is_clang() ? HINDSIGHT_CLANG_HOOKS : HINDSIGHT_GCC_HOOKS);
}

void Compiler::build_hooked(const fs::path& library) const {
  Words flags = source_.flags;
  std::erase_if(flags, is_sanitizer_flag);
  append(flags, hook_flags());
  Words mode = linking(library);
  // GCC links libtsan into what it instruments. That folder has an empty one, so the hooks stay
  // undefined until the worker, which defines them, loads the plug-in.
  append(mode, {"-L", support_folder() / "stubs"});
  (void)compile(mode, flags);
}

Compiler::Built Compiler::build(const fs::path& library) const {
  Words mode = linking(library);
  if (is_clang() && std::any_of(source_.flags.begin(), source_.flags.end(), is_sanitizer_flag)) {
    const std::string folder = run({"-print-runtime-dir"}).output;
    mode.emplace_back("-shared-libsan");
    append(mode, run_path(folder.substr(0, folder.find('\n'))));
  }
  const Captured result = compile(mode, source_.flags);

  Built built{.warnings = first_lines(result.errors)};
  std::istringstream traced(result.output);
  for (std::string line; std::getline(traced, line);) {
    std::error_code ignored;
    // Some linkers name an archive's member, as in "libx.a(y.o)".
    for (const std::string& name : {line, line.substr(0, line.rfind('('))}) {
      if (!fs::is_regular_file(source_.directory / name, ignored)) continue;
      built.link_inputs.push_back(fs::absolute(source_.directory / name));
      break;
    }
  }
  return built;
}

}  // namespace hindsight
