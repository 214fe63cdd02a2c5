// JSON as people write it: with comments and trailing commas, and with each value's line kept for
// error messages.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace hindsight {

struct LocatedJson {
  enum class Kind : std::uint8_t { null, boolean, number, text, list, object };

  Kind kind = Kind::null;
  std::uint32_t line = 0;  ///< Of its name, if it has one.
  std::string name;        ///< Of an object's field.
  std::string text;        ///< Of a boolean, a number or a text, as a command line would give it.
  std::vector<LocatedJson> items;
};

/// Throws InputError, as "FILE:LINE: cause", for bad syntax, for a field that is given twice, and
/// past 16 MiB or 64 levels of nesting.
LocatedJson read_commented_json(const std::string& path);

}  // namespace hindsight
