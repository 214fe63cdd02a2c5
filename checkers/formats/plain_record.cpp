#include "checkers/formats/plain_record.hpp"

#include <simdjson.h>

#include <cstring>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

namespace dom = simdjson::dom;

/// Where `name`, in lower case, is among the fields, or `field_names.size()`.
template <std::size_t index = 0>
std::size_t field_index(std::string_view name) {
  if constexpr (index == field_names.size()) {
    return index;
  } else {
    constexpr std::string_view known = field_names[index];
    const bool same =
        name.size() == known.size() && std::memcmp(name.data(), known.data(), known.size()) == 0;
    return same ? index : field_index<index + 1>(name);
  }
}

bool store_plain(dom::element value, Scalar& scalar) {
  if (scalar.type != Scalar::Type::absent) return false;
  switch (value.type()) {
    case dom::element_type::INT64:
      scalar.type = Scalar::Type::integer;
      scalar.integer = value.get_int64().value_unsafe();
      return true;
    case dom::element_type::BOOL:
      scalar.type = Scalar::Type::boolean;
      scalar.integer = value.get_bool().value_unsafe() ? 1 : 0;
      return true;
    case dom::element_type::STRING:
      scalar.type = Scalar::Type::string;
      scalar.text = value.get_string().value_unsafe();
      return true;
    case dom::element_type::NULL_VALUE: scalar.type = Scalar::Type::null; return true;
    default: return false;
  }
}

bool store_versioned(dom::object result, RecordFields& fields) {
  for (const auto [name, value] : result) {
    if (name != "value" && name != "version") return false;
    if (!store_plain(value, name == "value" ? fields.result_value : fields.result_version))
      return false;
  }
  return true;
}

bool store_items(dom::array result, std::vector<ResultItem>& items) {
  items.clear();
  for (const dom::element element : result) {
    ResultItem& item = items.emplace_back();
    item.is_list = element.is_array();
    if (!item.is_list) {
      if (!store_plain(element, item.key)) return false;
      continue;
    }
    const dom::array parts = element.get_array().value_unsafe();
    for (const dom::element part : parts) {
      Scalar* target = item.next_part();
      if (target == nullptr || !store_plain(part, *target)) return false;
    }
  }
  return true;
}

bool store_field(std::string_view name, dom::element value, RecordFields& fields) {
  std::size_t index = field_index(name);
  if (index == field_names.size()) index = field_index(lower_case(name));
  if (index == field_names.size()) {
    fields.unknown.emplace_back(name);
    return !value.is_object() && !value.is_array();
  }
  Scalar& scalar = fields.known[index];
  if (store_plain(value, scalar)) return true;
  if (static_cast<Field>(index) != Field::result || fields.has(Field::result)) return false;
  scalar.type = value.is_array() ? Scalar::Type::array : Scalar::Type::object;
  if (value.is_array()) return store_items(value.get_array().value_unsafe(), fields.result_items);
  if (!value.is_object()) return false;
  return store_versioned(value.get_object().value_unsafe(), fields);
}

}  // namespace

struct PlainRecordParser::Impl {
  dom::parser parser;
  std::string padded;
};

PlainRecordParser::PlainRecordParser() : impl_(std::make_unique<Impl>()) {}

PlainRecordParser::~PlainRecordParser() = default;

bool PlainRecordParser::parse(std::string_view text, RecordFields& fields) {
  std::string& padded = impl_->padded;
  if (padded.size() < text.size() + simdjson::SIMDJSON_PADDING)
    padded.resize(2 * text.size() + simdjson::SIMDJSON_PADDING);
  text.copy(padded.data(), text.size());
  dom::object record;
  if (impl_->parser.parse(padded.data(), text.size(), false).get(record) != simdjson::SUCCESS)
    return false;
  fields.clear();
  for (const auto [name, value] : record) {
    if (!store_field(name, value, fields)) return false;
  }
  return true;
}

}  // namespace hindsight
