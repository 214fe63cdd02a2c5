#include "checkers/formats/operation_record.hpp"

#include <fmt/format.h>

#include <charconv>
#include <unordered_set>

#include "checkers/base/text.hpp"
#include "checkers/formats/exact_time.hpp"
#include "checkers/formats/unknown_fields.hpp"

namespace hindsight {
namespace {

using Type = Scalar::Type;

[[noreturn]] void wrong_type(std::string_view field, std::string_view wanted, const Scalar& found) {
  throw InputError(fmt::format("'{}' must be {}, not {}", field, wanted, found.describe()));
}

ExactTime read_time(const Scalar& scalar, std::string_view field) {
  if (scalar.type == Type::integer) return exact_time(scalar.integer);
  if (scalar.type != Type::number) wrong_type(field, "a number", scalar);
  const auto time = parse_exact_time(scalar.text);
  if (!time) wrong_type(field, "smaller than 10^20", scalar);
  return *time;
}

std::int64_t read_version(const Scalar& scalar) {
  if (scalar.type <= Type::null) return no_version;
  if (scalar.type != Type::integer || scalar.integer == no_version) {
    wrong_type("version", "an integer between -2^63 and 2^63", scalar);
  }
  return scalar.integer;
}

const std::vector<ListItem>& list_in(const RecordFields& fields, Field field) {
  if (fields[field].type != Type::array) wrong_type(name_of(field), "a list", fields[field]);
  return fields.items_of(field);
}

/// A get or a scan that names a snapshot is that snapshot's.
std::string word_of(const RecordFields& fields) {
  const std::string& word = fields[Field::op].text;
  if (fields[Field::snapshot].type <= Type::null) return word;
  for (const OpKind kind : {OpKind::get, OpKind::scan}) {
    const Signature& read = structure_operation(kind);
    if (read.is_called(word)) return fmt::format("snapshot_{}", read.name);
  }
  return word;
}

}  // namespace

Atom OperationRecords::datum(const Scalar& scalar, std::string_view field) {
  if (scalar.type == Type::integer) return history_.atoms.integer(scalar.integer);
  if (scalar.type == Type::string) return history_.atoms.string(scalar.text);
  if (scalar.type == Type::number) {
    std::uint64_t number = 0;
    const char* end = scalar.text.data() + scalar.text.size();
    const auto parsed = std::from_chars(scalar.text.data(), end, number);
    if (parsed.ec == std::errc{} && parsed.ptr == end) {
      return history_.atoms.unsigned_integer(number);
    }
  }
  wrong_type(field, "a 64-bit integer or a string", scalar);
}

Atom OperationRecords::optional_datum(const Scalar& scalar, std::string_view field) {
  if (scalar.type == Type::absent) return Atom::missing;
  if (scalar.type == Type::boolean) return history_.atoms.stored_boolean(scalar.integer != 0);
  return scalar.type == Type::null ? Atom::null : datum(scalar, field);
}

void OperationRecords::read_range(RecordFields& fields, const Signature& usual, Operation& op) {
  for (const auto& [field, bound] :
       {std::pair(Field::from, &op.key), std::pair(Field::to, &op.expect)}) {
    if (usual.takes_range()) {
      *bound = datum(fields[field], name_of(field));
    } else if (fields.has(field)) {
      fields.unknown.emplace_back(name_of(field));
    }
  }
}

void OperationRecords::read_compound(RecordFields& fields, const Signature& usual, Operation& op) {
  // Judged as a read of the live map, it would raise a false alarm.
  if (fields[Field::snapshot].type > Type::null && !usual.uses_snapshot() && !usual.writes() &&
      usual.result != ResultType::none && words_.has_snapshots())
    throw InputError("only 'get' and 'scan' can read a snapshot");
  const auto batch_field =
      static_cast<Field>(static_cast<int>(Field::to) + static_cast<int>(usual.batch));
  for (const Field field :
       {Field::writes, Field::keys, Field::values, Field::most, Field::snapshot}) {
    const bool is_used = field == Field::snapshot ? usual.uses_snapshot() : field == batch_field;
    if (!is_used && fields[field].type > Type::null) fields.unknown.emplace_back(name_of(field));
  }
  if (usual.uses_snapshot()) op.value = datum(fields[Field::snapshot], "snapshot");
  if (!usual.is_batch()) return;
  if (usual.batch != Batch::most) {
    op.expect =
        usual.batch == Batch::writes ? read_writes(fields) : read_items(fields, batch_field, false);
    return;
  }
  const Scalar& most = fields[Field::most];
  if (most.type != Type::integer || most.integer < 0 || most.integer >= first_interned)
    wrong_type("most", "a whole number below 2^62", most);
  op.value = Atom{most.integer};
  op.expect = history_.lists.close();
}

Atom OperationRecords::read_writes(const RecordFields& fields) {
  std::unordered_set<Atom> keys;
  for (const ListItem& item : list_in(fields, Field::writes)) {
    const std::size_t parts =
        item.container == Type::object && item.value.type == Type::absent ? 1 : 2;
    if (item.container == Type::absent || item.length != parts)
      throw InputError("each item of 'writes' must be [key, value], or [key, null] to erase");
    const Atom key = datum(item.key, "a key in writes");
    if (!keys.insert(key).second)
      throw InputError(fmt::format("'writes' has key {} twice", history_.atoms.display(key)));
    history_.lists.append(
        {key, std::max(optional_datum(item.value, "a value in writes"), Atom::null)});
  }
  return history_.lists.close();
}

Atom OperationRecords::read_items(const RecordFields& fields, Field field, bool may_be_null) {
  const std::string what = fmt::format("each item of {}", name_of(field));
  for (const ListItem& item : list_in(fields, field)) {
    const Scalar& scalar = item.container == Type::absent ? item.key : Scalar{item.container};
    const bool is_value = field != Field::keys && (may_be_null || scalar.type != Type::null);
    history_.lists.append({is_value ? optional_datum(scalar, what) : datum(scalar, what)});
  }
  return history_.lists.close();
}

Atom OperationRecords::read_entries(const RecordFields& fields) {
  for (const ListItem& item : list_in(fields, Field::result)) {
    if (item.container != Type::absent && (item.length != 2 || item.value.type <= Type::null))
      throw InputError("each item of 'result' must be a key, or [key, value]");
    history_.lists.append({datum(item.key, "a key in the result"),
                           optional_datum(item.value, "a value in the result")});
  }
  return history_.lists.close();
}

void OperationRecords::read_result(const RecordFields& fields, Operation& op) {
  const Scalar& result = fields[Field::result];
  const Signature& usual = words_.usual_meaning(op.word);
  if (usual.result == ResultType::entries) {
    op.result = read_entries(fields);
  } else if (usual.result == ResultType::values) {
    op.result = read_items(fields, Field::result, /*may_be_null=*/usual.batch == Batch::keys);
  } else if (result.type == Type::boolean) {
    op.result = boolean_atom(result.integer != 0);
  } else if (result.type == Type::object) {
    op.version = read_version(fields.result_version);
    const Scalar& value = fields.result_value;
    if (value.type <= Type::null || (op.version == no_version && value.type != Type::boolean)) {
      throw InputError("an object in 'result' must have a 'value' and a 'version'");
    }
    op.result = optional_datum(value, "value");
  } else {
    op.result = optional_datum(result, "result");
  }
}

void OperationRecords::read_times(const RecordFields& fields, Operation& op) {
  const Scalar& call = fields[Field::call];
  const Scalar& ret = op.pending ? call : fields[Field::ret];
  if (exact_times_.empty() && call.type == Type::integer && ret.type == Type::integer &&
      call.integer <= ret.integer) {
    op.call = call.integer;
    op.ret = ret.integer;
    return;
  }
  const ExactTime exact_call = read_time(call, "call");
  const ExactTime exact_ret = read_time(ret, "return");
  if (exact_ret < exact_call) {
    throw InputError(fmt::format("the operation returns at {}, before its call at {}",
                                 ret.describe(), call.describe()));
  }
  for (std::size_t i = exact_times_.size() / 2; i < history_.operations.size(); ++i) {
    exact_times_.push_back(exact_time(history_.operations[i].call));
    exact_times_.push_back(exact_time(history_.operations[i].ret));
  }
  exact_times_.push_back(exact_call);
  exact_times_.push_back(exact_ret);
}

void OperationRecords::add(RecordFields& fields, std::uint32_t line) {
  for (const Field field : {Field::op, Field::key, Field::call, Field::thread}) {
    if (fields.has(field)) continue;
    const std::string hint = misspelling_hint(fields, field);
    if (field == Field::key && hint.empty()) continue;  // some models have none
    throw InputError(fmt::format("the operation has no '{}'{}", name_of(field), hint));
  }
  if (fields[Field::op].type != Type::string) wrong_type("op", "a name", fields[Field::op]);

  Operation op;
  op.line = line;
  op.word = words_.add(word_of(fields));
  const Signature& usual = words_.usual_meaning(op.word);
  op.kind = usual.kind;
  op.thread = datum(fields[Field::thread], "thread");
  if (fields[Field::key].type > Type::null) op.key = datum(fields[Field::key], "key");
  op.expect = optional_datum(fields[Field::expect], "expect");
  op.value = optional_datum(fields[Field::value], "value");
  if (usual.takes_range() || fields.has(Field::from) || fields.has(Field::to))
    read_range(fields, usual, op);
  read_compound(fields, usual, op);
  op.version = read_version(fields[Field::version]);
  op.pending = fields[Field::ret].type <= Type::null;
  if (!op.pending) read_result(fields, op);
  read_times(fields, op);
  history_.operations.push_back(op);
}

void OperationRecords::finish() {
  if (!exact_times_.empty()) rank_times(history_, exact_times_);
  exact_times_ = std::vector<ExactTime>();
}

std::size_t OperationRecords::bytes() const {
  return 2 * exact_times_.size() * sizeof(ExactTime);
}

}  // namespace hindsight
