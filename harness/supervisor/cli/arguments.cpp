#include "harness/supervisor/cli/arguments.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>

#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

namespace po = boost::program_options;

std::string why_unknown(const std::string& word, const std::vector<Option>& options) {
  const std::string typed = word.substr(0, word.find('='));
  std::vector<std::string> names;
  names.reserve(options.size());
  for (const Option& option : options) names.push_back(std::string("--") + option.name);
  const bool looks_like_a_flag = !typed.starts_with("--") && !nearest_name("-" + typed, names);
  if (looks_like_a_flag) {
    return fmt::format("unknown option {}; flags for the compiler go after '--'", in_quotes(typed));
  }
  return unknown_name("option", typed.starts_with("--") ? typed : "-" + typed, names);
}

std::vector<po::option> parse(const std::vector<std::string>& words,
                              const std::vector<Option>& options) {
  po::options_description description;
  for (const Option& option : options) {
    if (option.value_name == nullptr) {
      description.add_options()(option.name, "");
    } else {
      description.add_options()(option.name, po::value<std::string>(), "");
    }
  }
  try {
    const int style = po::command_line_style::unix_style ^ po::command_line_style::allow_guessing;
    return po::command_line_parser(words)
        .options(description)
        .style(style)
        .allow_unregistered()
        .run()
        .options;
  } catch (const po::error& error) {
    throw InputError(error.what());
  }
}

}  // namespace

Arguments::Arguments(const std::vector<std::string>& words, const std::vector<Option>& options) {
  const auto divider = std::find(words.begin(), words.end(), "--");
  if (divider != words.end()) rest_.assign(divider + 1, words.end());
  for (const po::option& found : parse({words.begin(), divider}, options)) {
    if (found.position_key >= 0) {
      operands_.push_back(found.value.front());
      continue;
    }
    const auto option = std::find_if(options.begin(), options.end(),
                                     [&](const Option& o) { return found.string_key == o.name; });
    if (found.unregistered || option == options.end()) {
      throw InputError(why_unknown(
          found.original_tokens.empty() ? found.string_key : found.original_tokens.front(),
          options));
    }
    if (has(option->name) && option->value_name != nullptr && !option->repeatable) {
      throw InputError(fmt::format("--{} is given twice", option->name));
    }
    const std::string value = found.value.empty() ? "" : found.value.front();
    // Boost takes the next word as the value, even if that is the next option.
    if (option->value_name != nullptr && (value.empty() || value.starts_with("--"))) {
      throw InputError(fmt::format("--{} needs a value: {}", option->name, option->value_name));
    }
    values_[option->name].push_back(value);
  }
}

std::vector<std::string> Arguments::values(const std::string& name) const {
  return has(name) ? values_.at(name) : std::vector<std::string>{};
}

std::string options_text(const std::vector<Option>& options) {
  constexpr std::size_t help_column = 26;
  std::string text;
  for (const Option& option : options) {
    const std::string form = fmt::format("  --{} {}", option.name,
                                         option.value_name != nullptr ? option.value_name : "");
    text += fmt::format("{:{}}{}\n", form, help_column, wrapped(option.help, help_column));
  }
  return text;
}

}  // namespace hindsight
