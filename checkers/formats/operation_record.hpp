// Turns the fields of JSON records into a history's operations.
#pragma once

#include <cstdint>
#include <vector>

#include "checkers/formats/record_fields.hpp"
#include "checkers/history.hpp"

namespace hindsight {

/// Checks what can be checked without knowing the model; `conform` does the rest.
class OperationRecords {
 public:
  explicit OperationRecords(History& history) : history_(history) {}

  /// Throws InputError without a place.
  void add(const RecordFields& fields, std::uint32_t line);

  /// Settles the times. Call once, after the last record.
  void finish();

  /// Not if some operation has a map's name for it. Then a missing key is a mistake.
  [[nodiscard]] bool may_be_a_register() const { return may_be_a_register_; }

  /// Roughly the memory that it needs, beside the history's.
  [[nodiscard]] std::size_t bytes() const;

 private:
  Atom datum(const Scalar& scalar, std::string_view field);
  Atom optional_datum(const Scalar& scalar, std::string_view field);
  void read_result(const RecordFields& fields, Operation& op);
  void read_times(const RecordFields& fields, Operation& op);

  History& history_;
  /// Each operation's call and return, kept only once some time is not a plain integer.
  std::vector<ExactTime> exact_times_;
  bool may_be_a_register_ = true;
};

}  // namespace hindsight
