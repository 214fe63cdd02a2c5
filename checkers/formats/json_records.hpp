// Cuts a text into its top-level JSON objects, without parsing them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "checkers/formats/diagnostics.hpp"
#include "checkers/formats/read_meter.hpp"
#include "checkers/formats/text_source.hpp"

namespace hindsight {

/// Of a header, an operation, an event or a log's line. A read may list a whole set.
inline constexpr std::size_t max_record_bytes = std::size_t{64} << 20U;
inline constexpr int max_nesting = 64;
inline constexpr std::string_view record_too_long =
    "this is past the limit of 64 MiB for one operation, header or line";

/// What means nothing between records. Files that `cat` has joined may each have had a byte-order
/// mark, and DOS's end of file.
inline constexpr std::string_view record_separators = " \t\r\n,\x1A\uFEFF";

struct JsonRecord {
  std::string_view text;
  std::uint32_t line = 0;  ///< Where it starts.
};

/// Objects may stand one to a line, span lines, or fill an array. Enforces the limits on size and
/// nesting, so that no parser sees more.
class JsonRecords {
 public:
  JsonRecords(TextSource& source, const ReadMeter& meter, const Diagnostics& diagnostics)
      : source_(source), meter_(meter), diagnostics_(diagnostics) {}

  /// Valid until the next call.
  std::optional<JsonRecord> next();

  /// A shortcut past the scan: the rest of the current block, from the start of the next record.
  /// Call `skip` for the whole lines of it that were taken.
  JsonRecord upcoming() { return skip_to_record() ? JsonRecord{rest_, line_} : JsonRecord{}; }
  void skip(std::size_t bytes, std::uint32_t lines) {
    rest_.remove_prefix(bytes);
    line_ += lines;
    after_carriage_return_ = false;
  }

  /// The memory that it holds, which is that of the longest record so far.
  [[nodiscard]] std::size_t bytes() const { return spill_.capacity(); }

 private:
  /// How far a record has been scanned.
  struct Scan {
    std::uint32_t first_line = 0;
    int depth = 0;
    bool in_string = false;
    bool escaped = false;
    char last_mark = ':';  // the last character outside strings that was not white space
  };

  bool refill();
  bool skip_to_record();
  void skip_between_records(char c);
  void count_line(char c);
  /// Whether `c` closes the record.
  bool scan(Scan& state, char c);

  TextSource& source_;
  const ReadMeter& meter_;
  const Diagnostics& diagnostics_;
  std::string_view rest_;  // of the current block
  std::string spill_;      // a record that spans blocks
  std::uint32_t line_ = 1;
  bool after_carriage_return_ = false;
  bool in_array_ = false;
};

}  // namespace hindsight
