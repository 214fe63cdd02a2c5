#include "harness/supervisor/cli/reading.hpp"

#include "checkers/models/table.hpp"

namespace hindsight {

std::vector<Option> with_reading_options(std::vector<Option> own) {
  static const std::string model_help =
      model_names(/*for_structures=*/false) + ". By default, the file says.";
  own.insert(
      own.begin(),
      {{"model", "NAME", model_help.c_str()},
       {"format", "NAME",
        "auto, the default, jsonl, edn, jepsen-json, jepsen-log, call-return or intervals."}});
  return own;
}

ReadOptions given_read_options(const Arguments& arguments) {
  ReadOptions options;
  arguments.read("model", options.model, parse_history_model);
  arguments.read("format", options.format, parse_format);
  return options;
}

}  // namespace hindsight
