// Stands in for `as` in an instrumented build: adds the hooks, and runs the real one on the result.
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <memory>
#include <system_error>
#include <vector>

#include "harness/assembler/hooking.hpp"
#include "harness/common/system/descriptor.hpp"
#include "harness/common/system/files.hpp"

namespace hindsight {
namespace {

/// GCC names itself to the programs that it runs, and may have an assembler that is not on PATH.
std::string real_assembler() {
  if (std::getenv("COLLECT_GCC") == nullptr) return "as";
  // NOLINTNEXTLINE(cert-env33-c): the command is constant, and the shell does not split the name
  const std::unique_ptr<FILE, int (*)(FILE*)> answer(
      popen("\"$COLLECT_GCC\" -print-prog-name=as", "r"), pclose);
  std::string name;
  while (answer != nullptr && read_some(fileno(answer.get()), name)) {
  }
  return name.substr(0, name.find('\n'));
}

/// Compilers name the input last, and with -pipe not at all. Removes it from the arguments.
std::string take_input(std::vector<char*>& arguments) {
  std::string text;
  const bool is_named = arguments.size() > 1 && arguments.back()[0] != '-' &&
                        std::string_view(arguments[arguments.size() - 2]) != "-o";
  if (!is_named) {
    while (read_some(STDIN_FILENO, text)) {
    }
    return text;
  }
  const std::optional<std::string> file = read_file(arguments.back());
  if (!file) throw_system_error(std::string("read ") + arguments.back());
  arguments.pop_back();
  return *file;
}

[[noreturn]] void assemble(std::vector<char*> arguments) {
  const auto asks_version = [](std::string_view word) { return word == "--version"; };
  if (std::ranges::none_of(arguments, asks_version)) {
    const Descriptor hooked = make_memory_file("assembly");
    if (!write_all(hooked.get(), with_hooks(take_input(arguments))) ||
        lseek(hooked.get(), 0, SEEK_SET) != 0 || dup2(hooked.get(), STDIN_FILENO) < 0)
      throw_system_error("pass on the assembly");
  }
  std::string program = real_assembler();
  arguments.front() = program.data();
  arguments.push_back(nullptr);
  execvp(program.c_str(), arguments.data());
  throw_system_error("run the assembler '" + program + "'");
}

}  // namespace
}  // namespace hindsight

int main(int argc, char** argv) {
  try {
    hindsight::assemble({argv, argv + argc});
  } catch (const std::exception& error) {
    std::cerr << "hindsight: error: " << error.what() << '\n';
    return 1;
  }
}
