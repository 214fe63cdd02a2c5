#include "harness/cli/reading.hpp"

namespace hindsight {

std::vector<Option> with_reading_options(std::vector<Option> own) {
  own.insert(own.begin(),
             {{"model", "NAME",
               "set, map, versioned-map, register or append-map. By default, the file says."},
              {"format", "NAME", "auto, the default, jsonl, edn, jepsen-json or jepsen-log."}});
  return own;
}

ReadOptions given_read_options(const Arguments& arguments) {
  ReadOptions options;
  arguments.read("model", options.model, parse_history_model);
  arguments.read("format", options.format, parse_format);
  return options;
}

}  // namespace hindsight
