#include "checkers/formats/record_fields.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <nlohmann/json.hpp>

#include "checkers/base/json.hpp"
#include "checkers/base/text.hpp"
#include "checkers/formats/exact_time.hpp"

namespace hindsight {
namespace {

using Type = Scalar::Type;

/// Takes the parser's events rather than its tree. A tree holds a decimal as a double, which would
/// round a time, whereas an event has the text.
class FieldCollector final : public Json::json_sax_t {
 public:
  FieldCollector(RecordFields& fields, const std::function<void()>& poll)
      : fields_(fields), poll_(poll) {}

  bool null() override { return store(Type::null); }
  bool boolean(bool value) override { return store(Type::boolean, value ? 1 : 0); }
  bool number_integer(number_integer_t value) override { return store(Type::integer, value); }
  bool number_unsigned(number_unsigned_t value) override {
    if (value > number_unsigned_t{std::numeric_limits<std::int64_t>::max()}) {
      return store(Type::number, 0, std::to_string(value));
    }
    return store(Type::integer, static_cast<std::int64_t>(value));
  }
  bool number_float(number_float_t /*value*/, const string_t& text) override {
    const auto whole = parse_whole_decimal(text);
    return whole ? store(Type::integer, *whole) : store(Type::number, 0, text);
  }
  bool string(string_t& text) override { return store(Type::string, 0, text); }
  bool binary(binary_t& /*bytes*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return enter(Type::object); }
  bool start_array(std::size_t /*size*/) override { return enter(Type::array); }
  bool end_object() override { return leave(); }
  bool end_array() override { return leave(); }

  bool key(string_t& name) override {
    target_ = find_target(name);
    if (target_ != nullptr && target_->type != Type::absent) {
      throw InputError(fmt::format("the field {} appears twice", in_quotes(name)));
    }
    return true;
  }

  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const Json::exception& error) override {
    throw InputError(json_syntax_cause(error.what()));
  }

 private:
  Scalar* find_target(const std::string& name) {
    const std::string wanted = lower_case(name);
    if (depth_ == 2 && in_result_) {
      if (wanted == "value") return &fields_.result_value;
      if (wanted == "version") return &fields_.result_version;
    }
    if (depth_ == 3 && list_ != nullptr && list_->back().container == Type::object) {
      ListItem& item = list_->back();
      ++item.length;
      return wanted == "key" ? &item.key : (wanted == "value" ? &item.value : nullptr);
    }
    if (depth_ != 1) return nullptr;
    in_result_ = wanted == name_of(Field::result);
    list_ = nullptr;
    const auto* found = std::find(field_names.begin(), field_names.end(), wanted);
    if (found != field_names.end()) {
      return &fields_.known.at(static_cast<std::size_t>(found - field_names.begin()));
    }
    fields_.unknown.push_back(name);
    return nullptr;
  }

  /// Where a value inside a field's list goes.
  Scalar* find_item_target(Type type) {
    std::vector<ListItem>& items = *list_;
    if (depth_ == 3)
      return items.back().container == Type::array ? items.back().next_part() : target_;
    if (depth_ != 2) return nullptr;
    constexpr std::size_t items_between_polls = 1024;
    items.push_back({.container = type >= Type::object ? type : Type::absent});
    if (poll_ && items.size() % items_between_polls == 0) poll_();
    return type >= Type::object ? nullptr : &items.back().key;
  }

  bool store(Type type, std::int64_t integer = 0, std::string_view text = {}) {
    if (list_ != nullptr) target_ = find_item_target(type);
    if (depth_ == 1 && type == Type::array && target_ != nullptr)
      list_ = &fields_.lists.at(static_cast<std::size_t>(target_ - fields_.known.data()));
    if (target_ != nullptr) {
      target_->type = type;
      target_->integer = integer;
      target_->text = text;
    }
    target_ = nullptr;
    return true;
  }

  bool enter(Type type) {
    store(type);
    ++depth_;
    return true;
  }

  bool leave() {
    --depth_;
    return true;
  }

  RecordFields& fields_;
  const std::function<void()>& poll_;
  Scalar* target_ = nullptr;
  std::vector<ListItem>* list_ = nullptr;  // of the field that is being read
  int depth_ = 0;
  bool in_result_ = false;
};

}  // namespace

std::string Scalar::describe() const {
  switch (type) {
    case Type::absent: return "missing";
    case Type::null: return "null";
    case Type::boolean: return integer != 0 ? "true" : "false";
    case Type::integer: return std::to_string(integer);
    case Type::number: return abbreviated(text);
    case Type::string: return "the string " + in_quotes(text);
    case Type::object: return "an object";
    case Type::array: return "a list";
  }
  return {};
}

std::string json_syntax_cause(std::string_view message) {
  for (const std::string_view lead_in : {"] ", " - "}) {
    const std::size_t at = message.find(lead_in);
    if (at != std::string_view::npos) message.remove_prefix(at + lead_in.size());
  }
  return "this is not valid JSON: " + printable(abbreviated(message, 160));
}

void parse_record(std::string_view text, RecordFields& fields, const std::function<void()>& poll) {
  fields.clear();
  for (std::vector<ListItem>& list : fields.lists) list.clear();
  FieldCollector collector(fields, poll);
  Json::sax_parse(text, &collector);
}

}  // namespace hindsight
