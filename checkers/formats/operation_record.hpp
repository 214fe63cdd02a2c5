// Turns the fields of JSON records into a history's operations.
#pragma once

#include <cstdint>
#include <vector>

#include "checkers/formats/draft.hpp"
#include "checkers/formats/record_fields.hpp"

namespace hindsight {

/// Checks what can be checked without knowing the model; `conform` does the rest.
class OperationRecords {
 public:
  explicit OperationRecords(Draft& draft) : history_(draft.history), words_(draft.words) {}

  /// Throws InputError without a place. A field that the operation has no use for may be added to
  /// the unknown ones.
  void add(RecordFields& fields, std::uint32_t line);

  /// Whether every time so far is a 64-bit integer, so that others may add operations too.
  [[nodiscard]] bool has_plain_times() const { return exact_times_.empty(); }

  /// Settles the times. Call once, after the last record.
  void finish();

  /// Roughly the memory that it needs, beside the history's.
  [[nodiscard]] std::size_t bytes() const;

 private:
  Atom datum(const Scalar& scalar, std::string_view field);
  Atom optional_datum(const Scalar& scalar, std::string_view field);
  void read_range(RecordFields& fields, const Signature& usual, Operation& op);
  void read_compound(RecordFields& fields, const Signature& usual, Operation& op);
  Atom read_entries(const RecordFields& fields);
  Atom read_writes(const RecordFields& fields);
  Atom read_items(const RecordFields& fields, Field field, bool may_be_null);
  void read_result(const RecordFields& fields, Operation& op);
  void read_times(const RecordFields& fields, Operation& op);

  History& history_;
  OperationWords& words_;
  /// Each operation's call and return, kept only once some time is not a plain integer.
  std::vector<ExactTime> exact_times_;
};

}  // namespace hindsight
