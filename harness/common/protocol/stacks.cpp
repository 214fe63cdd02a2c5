#include "harness/common/protocol/stacks.hpp"

#include <fmt/format.h>
#include <boost/core/demangle.hpp>

#include <algorithm>
#include <cctype>
#include <charconv>

namespace hindsight {
namespace {

std::string_view take_until(std::string_view& text, char end) {
  const std::string_view part = text.substr(0, text.find(end));
  text.remove_prefix(std::min(text.size(), part.size() + 1));
  return part;
}

}  // namespace

std::string Frame::place() const {
  const std::string name = file.substr(file.rfind('/') + 1);
  return line == 0 ? name : fmt::format("{}:{}", name, line);
}

bool names_an_operator(std::string_view name) {
  constexpr std::string_view keyword = "operator";
  if (!name.starts_with(keyword) || name == keyword) return false;
  const auto next = static_cast<unsigned char>(name[keyword.size()]);
  return std::isspace(next) != 0 || (std::ispunct(next) != 0 && next != '_');
}

std::string short_function_name(const char* symbol) {
  std::string full = symbol != nullptr ? boost::core::demangle(symbol) : "";
  constexpr std::string_view anonymous = "(anonymous namespace)::";
  for (auto at = full.find(anonymous); at != std::string::npos; at = full.find(anonymous)) {
    full.erase(at, anonymous.size());
  }
  std::string name;
  int depth = 0;
  for (std::string_view rest = full; !rest.empty(); rest.remove_prefix(1)) {
    const char c = rest.front();
    if (depth == 0 && c == '(') break;
    const bool starts_word = name.empty() || name.back() == ':' || name.back() == ' ';
    if (depth == 0 && starts_word && names_an_operator(rest)) {
      name += "operator";
      break;
    }
    depth += c == '<' ? 1 : 0;
    if (depth == 0) name += c;
    depth -= c == '>' ? 1 : 0;
  }
  return name.substr(name.rfind(' ') + 1);
}

std::string encode_stack(const Stack& stack) {
  std::string text;
  for (const Frame& frame : stack) {
    text += fmt::format("{}\t{}\t{}\t{}\n", frame.line, frame.function_line, frame.function,
                        frame.file);
  }
  return text;
}

Stack decode_stack(std::string_view text) {
  Stack stack;
  while (!text.empty()) {
    std::string_view fields = take_until(text, '\n');
    Frame& frame = stack.emplace_back();
    for (std::uint32_t* number : {&frame.line, &frame.function_line}) {
      const std::string_view digits = take_until(fields, '\t');
      std::from_chars(digits.data(), digits.data() + digits.size(), *number);
    }
    frame.function = take_until(fields, '\t');
    frame.file = fields;
  }
  return stack;
}

std::string at_place(const Stack& stack) {
  const auto known = std::find_if(stack.begin(), stack.end(), [](auto& f) { return f.line != 0; });
  if (known != stack.end()) return " at " + known->place();
  return stack.empty() ? "" : " in " + stack.front().place();
}

}  // namespace hindsight
