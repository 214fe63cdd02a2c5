#include "harness/cli/reading.hpp"

namespace hindsight {

std::vector<Option> with_reading_options(std::vector<Option> own) {
  own.insert(
      own.begin(),
      {{"model", "NAME", "set, map or versioned-map. By default, the header or the contents say."},
       {"format", "NAME", "auto, the default, or jsonl."}});
  return own;
}

ReadOptions given_read_options(const Arguments& arguments) {
  ReadOptions options;
  arguments.read("model", options.model, parse_model);
  arguments.require_one_of("format", {"auto", "jsonl"});
  return options;
}

}  // namespace hindsight
