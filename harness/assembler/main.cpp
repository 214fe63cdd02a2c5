// Stands in for `as` in an instrumented build: adds the hooks, and runs the real one on the result.
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <memory>
#include <system_error>
#include <vector>

#include "harness/assembler/hooking.hpp"
#include "harness/common/system/descriptor.hpp"
#include "harness/common/system/files.hpp"

namespace hindsight {
namespace {

using Arguments = std::vector<std::string>;

/// GCC names itself to the programs that it runs, and may have an assembler that is not on PATH.
std::string assembler_of_gcc() {
  // NOLINTNEXTLINE(cert-env33-c): the command is constant, and the shell does not split the name
  const std::unique_ptr<FILE, int (*)(FILE*)> answer(
      popen("\"$COLLECT_GCC\" -print-prog-name=as", "r"), pclose);
  std::string name;
  while (answer != nullptr && read_some(fileno(answer.get()), name)) {
  }
  return name.substr(0, name.find('\n'));
}

/// The command that assembles standard input, given the options for GNU's assembler. Clang's inline
/// assembly may need its own, so the Clang that started this program is run again.
Arguments real_assembler(Arguments options) {
  if (std::getenv("COLLECT_GCC") != nullptr) {
    options.insert(options.begin(), assembler_of_gcc());
    return options;
  }
  Arguments command{std::filesystem::read_symlink("/proc/" + std::to_string(getppid()) + "/exe"),
                    "-fintegrated-as",
                    "-fdebug-default-version=4",
                    "-c",
                    "-x",
                    "assembler",
                    "-"};
  for (std::size_t i = 0; i + 1 < options.size(); ++i) {
    if (options[i] == "-o" || options[i] == "-I")
      command.insert(command.end(), {options[i], options[i + 1]});
  }
  return command;
}

/// Compilers name the input last, and with -pipe not at all. Removes it from the arguments.
std::string take_input(Arguments& arguments) {
  std::string text;
  const bool is_named =
      arguments.size() > 1 && arguments.back()[0] != '-' && arguments[arguments.size() - 2] != "-o";
  if (!is_named) {
    while (read_some(STDIN_FILENO, text)) {
    }
    return text;
  }
  const std::optional<std::string> file = read_file(arguments.back());
  if (!file) throw_system_error("read " + arguments.back());
  arguments.pop_back();
  return *file;
}

[[noreturn]] void assemble(Arguments arguments) {
  if (std::ranges::count(arguments, "--version") == 0) {
    const Descriptor hooked = make_memory_file("assembly");
    if (!write_all(hooked.get(), with_hooks(take_input(arguments))) ||
        lseek(hooked.get(), 0, SEEK_SET) != 0 || dup2(hooked.get(), STDIN_FILENO) < 0)
      throw_system_error("pass on the assembly");
  }
  Arguments command = real_assembler(std::move(arguments));
  std::vector<char*> words;
  for (std::string& word : command) words.push_back(word.data());
  words.push_back(nullptr);
  execvp(words.front(), words.data());
  throw_system_error("run the assembler '" + command.front() + "'");
}

}  // namespace
}  // namespace hindsight

int main(int argc, char** argv) {
  try {
    hindsight::assemble({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::cerr << "hindsight: error: " << error.what() << '\n';
    return 1;
  }
}
