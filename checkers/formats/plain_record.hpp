// The quick way to read a JSON record.
#pragma once

#include <memory>
#include <string_view>

#include "checkers/formats/record_fields.hpp"

namespace hindsight {

/// Reads records as programs write them, with simdjson. It leaves all else to `parse_record`, which
/// keeps a decimal's exact text and explains what is wrong.
class PlainRecordParser {
 public:
  PlainRecordParser();
  ~PlainRecordParser();

  /// If it says true, `text` is one JSON object and `fields` is as `parse_record` would leave it.
  bool parse(std::string_view text, RecordFields& fields);

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace hindsight
