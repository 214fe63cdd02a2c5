// write_manual TEMPLATE OUTPUT: fills in the man page's template, or the completion's.
#include <cstdio>

#include "harness/common/system/files.hpp"
#include "packaging/manual/generated.hpp"

int main(int argc, char** argv) try {
  using namespace hindsight;
  constexpr std::string_view mark = "# GENERATED\n";
  if (argc != 3) throw InputError("usage: write_manual TEMPLATE OUTPUT");
  std::string text = read_file(argv[1]).value_or("");
  const std::size_t place = text.find(mark);
  if (place == std::string::npos) throw InputError("the template has no line # GENERATED");
  const auto generate = std::string_view(argv[1]).ends_with(".bash") ? bash_facts : man_sections;
  replace_file(argv[2], text.replace(place, mark.size(), generate(all_commands())));
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 2;
}
