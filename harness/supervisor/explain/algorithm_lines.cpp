#include "harness/supervisor/explain/algorithm_lines.hpp"

#include <algorithm>
#include <array>

namespace hindsight {
namespace {

/// From the start of its declaration.
constexpr std::uint32_t longest_thin_function = 12;

/// Without indentation or a comment at its end.
std::string code_at(const std::string& file, std::uint32_t line, SourceFiles& sources) {
  std::string text = sources.line({file, line});
  text.erase(std::min(text.find("//"), text.size()));
  text.erase(text.find_last_not_of(" \t") + 1);
  return text.erase(0, text.find_first_not_of(" \t"));
}

/// Such a member has the line that opens its class.
bool is_written_by_compiler(const Frame& frame, SourceFiles& sources) {
  const std::string code = code_at(frame.file, frame.line, sources);
  return (code.starts_with("struct ") || code.starts_with("class ")) && !code.ends_with(';');
}

bool is_assertion(const std::string& code) {
  const std::string callee = code.substr(0, code.find('('));
  return callee.find_first_of("=<") == std::string::npos &&
         std::ranges::any_of(std::array{"assert", "ASSERT", "DCHECK"}, [&](const char* word) {
           return callee.find(word) != std::string::npos;
         });
}

bool starts_assembly(const std::string& code) {
  return std::ranges::any_of(std::array{"asm ", "asm(", "__asm"},
                             [&](const char* word) { return code.starts_with(word); });
}

/// As in `DEFINE_LOAD(int, "movl")`, whose body cannot be read here.
bool is_made_by_macro(const std::string& code) {
  const std::string name = code.substr(0, code.find('('));
  return name.size() < code.size() && code.find('{') == std::string::npos &&
         name.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_") == std::string::npos;
}

/// As one that has an instruction for each size of its operand.
bool only_chooses_assembly(const Frame& frame, SourceFiles& sources) {
  if (!starts_assembly(code_at(frame.file, frame.line, sources))) return false;
  for (std::uint32_t line = frame.function_line; line < frame.line; ++line) {
    const std::string code = code_at(frame.file, line, sources);
    if (code.starts_with("switch")) return true;
    if (code.ends_with(';')) break;
  }
  return false;
}

bool is_thin(const Frame& frame, SourceFiles& sources) {
  if (frame.function_line == 0 || frame.function_line > frame.line) return false;
  if (frame.function_line == frame.line &&
      is_made_by_macro(code_at(frame.file, frame.line, sources)))
    return true;
  if (only_chooses_assembly(frame, sources)) return true;
  std::ptrdiff_t depth = 0;
  std::ptrdiff_t statements = 0;
  std::ptrdiff_t most_statements = 1;
  for (std::uint32_t line = frame.function_line; line < frame.function_line + longest_thin_function;
       ++line) {
    const std::string code = code_at(frame.file, line, sources);
    depth += std::ranges::count(code, '{') - std::ranges::count(code, '}');
    const bool is_in_assembly = starts_assembly(code) || code.starts_with('"');
    if (is_in_assembly) most_statements = 3;  // with its result's declaration and return
    if (!is_assertion(code))
      statements += is_in_assembly ? (code.ends_with(';') ? 1 : 0) : std::ranges::count(code, ';');
    if (depth <= 0 && line >= frame.line && code.ends_with('}'))
      return statements <= most_statements;
  }
  return false;
}

}  // namespace

Frame algorithm_frame(const Stack& stack, SourceFiles& sources) {
  const Frame* innermost = nullptr;
  for (const Frame& frame : stack) {
    if (frame.line == 0 || is_written_by_compiler(frame, sources)) continue;
    if (!is_thin(frame, sources)) return frame;
    if (innermost == nullptr) innermost = &frame;
  }
  if (innermost != nullptr) return *innermost;
  return stack.empty() ? Frame{} : stack.front();
}

}  // namespace hindsight
