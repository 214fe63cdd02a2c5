// Tells a user's extra fields from misspelt ones.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "checkers/formats/diagnostics.hpp"
#include "checkers/formats/record_fields.hpp"

namespace hindsight {

/// "result" and "return" may be left out, and an operation without them rules out fewer orders. So
/// ignoring a misspelling of either could turn a violation into a pass. An unknown field that
/// resembles one is therefore an error, where any other is only a warning.
class UnknownFields {
 public:
  void note(const RecordFields& fields, std::uint32_t line);
  /// For records that have a "return" and no unknown field but harmless ones.
  void note_plain() { any_return_ = true; }

  /// The first few names noted that resemble no field which may be left out, so that to note them
  /// again would change nothing.
  [[nodiscard]] const std::vector<std::string>& harmless() const { return harmless_; }

  /// Roughly the memory that it holds.
  [[nodiscard]] std::size_t bytes() const { return bytes_; }

  /// Call once the whole file is read.
  void report(Diagnostics& diagnostics) const;

 private:
  static constexpr std::array optional_fields{Field::result, Field::ret};

  struct Use {
    std::uint32_t first_line = 0;
    /// For each optional field: whether the two ever shared a record, and where they first did not.
    std::array<bool, optional_fields.size()> beside{};
    std::array<std::uint32_t, optional_fields.size()> first_line_without{};
  };

  std::map<std::string, Use> uses_;
  std::vector<std::string> harmless_;
  std::size_t bytes_ = 0;
  bool any_return_ = false;
};

/// " ('kye' looks like another name for it)", or nothing.
std::string misspelling_hint(const RecordFields& fields, Field missing);

}  // namespace hindsight
