// One JSON record, parsed just far enough to tell what it says.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace hindsight {

enum class Field : std::uint8_t {
  thread,
  op,
  key,
  expect,
  value,
  version,
  result,
  call,
  ret,
  from,
  to,
  writes,
  keys,
  values,
  most,
  snapshot,
};
inline constexpr std::array<std::string_view, 16> field_names{
    "thread", "op",   "key", "expect", "value", "version", "result", "call",
    "return", "from", "to",  "writes", "keys",  "values",  "most",   "snapshot"};

constexpr std::string_view name_of(Field field) {
  return field_names.at(static_cast<std::size_t>(field));
}

/// A JSON value, without what a container holds.
struct Scalar {
  enum class Type : std::uint8_t { absent, null, boolean, integer, number, string, object, array };

  Type type = Type::absent;
  std::int64_t integer = 0;  ///< Of a Boolean or an integer.
  std::string text;          ///< Of a string, or of a number that `integer` cannot hold.

  /// For a message: "true", "2.5", "a list".
  [[nodiscard]] std::string describe() const;
};

/// An item of a field's list. If it is a list itself, `key` and `value` are its first two, and if
/// it is an object, they are its fields of those names.
struct ListItem {
  Scalar key;
  Scalar value;
  std::size_t length = 0;
  Scalar::Type container = Scalar::Type::absent;

  /// Where its next part goes, or null if that is one too many.
  Scalar* next_part() { return ++length == 1 ? &key : (length == 2 ? &value : nullptr); }
};

struct RecordFields {
  std::array<Scalar, field_names.size()> known;
  Scalar result_value;    ///< Inside an object in "result".
  Scalar result_version;  ///< Likewise.
  /// Of each field that is a list.
  std::array<std::vector<ListItem>, field_names.size()> lists;
  std::vector<std::string> unknown;

  [[nodiscard]] const Scalar& operator[](Field field) const {
    return known.at(static_cast<std::size_t>(field));
  }
  [[nodiscard]] const std::vector<ListItem>& items_of(Field field) const {
    return lists.at(static_cast<std::size_t>(field));
  }
  [[nodiscard]] std::size_t items() const {
    std::size_t count = 0;
    for (const std::vector<ListItem>& list : lists) count += list.size();
    return count;
  }
  [[nodiscard]] bool has(Field field) const { return (*this)[field].type != Scalar::Type::absent; }

  void clear() {
    for (Scalar& scalar : known) scalar.type = Scalar::Type::absent;
    result_value.type = Scalar::Type::absent;
    result_version.type = Scalar::Type::absent;
    unknown.clear();
  }
};

/// A message of nlohmann/json, without its code and its position within the record.
std::string json_syntax_cause(std::string_view message);

/// Fills `fields`, reusing its storage. Field names match in any letter case.
/// Throws InputError for bad JSON or a repeated field. Calls `poll` now and then as a result grows.
void parse_record(std::string_view text, RecordFields& fields,
                  const std::function<void()>& poll = {});

}  // namespace hindsight
