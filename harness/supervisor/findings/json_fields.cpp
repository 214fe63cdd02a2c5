#include "harness/supervisor/findings/json_fields.hpp"

#include <fmt/format.h>

#include <charconv>
#include <nlohmann/json.hpp>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

[[noreturn]] void wrong(std::string_view name, std::string_view wanted, const Json& found) {
  throw InputError(
      fmt::format("{} must be {}, not {}", in_quotes(name), wanted, abbreviated(json_line(found))));
}

std::string as_text(std::string_view name, const Json& value) {
  if (!value.is_string()) wrong(name, "text", value);
  return value.get<std::string>();
}

}  // namespace

bool JsonFields::has(const char* name) const {
  return object_->contains(name) && !object_->at(name).is_null();
}

JsonFields JsonFields::object(const char* name) const {
  static const Json empty = Json::object();
  if (!has(name)) return JsonFields(empty);
  if (!object_->at(name).is_object()) wrong(name, "an object", object_->at(name));
  return JsonFields(object_->at(name));
}

std::vector<JsonFields> JsonFields::objects(const char* name) const {
  std::vector<JsonFields> all;
  for (const Json& item : list(name)) {
    if (!item.is_object()) wrong(name, "a list of objects", item);
    all.emplace_back(item);
  }
  return all;
}

const Json& JsonFields::list(const char* name) const {
  static const Json empty = Json::array();
  if (!has(name)) return empty;
  if (!object_->at(name).is_array()) wrong(name, "a list", object_->at(name));
  return object_->at(name);
}

std::string JsonFields::text(const char* name, const std::string& fallback) const {
  return has(name) ? as_text(name, object_->at(name)) : fallback;
}

std::vector<std::string> JsonFields::texts(const char* name) const {
  std::vector<std::string> texts;
  for (const Json& item : list(name)) texts.push_back(as_text(name, item));
  return texts;
}

std::map<std::string, std::string> JsonFields::all_texts() const {
  std::map<std::string, std::string> texts;
  for (const auto& item : object_->items()) texts[item.key()] = as_text(item.key(), item.value());
  return texts;
}

bool JsonFields::flag(const char* name) const {
  if (has(name) && !object_->at(name).is_boolean()) wrong(name, "true or false", object_->at(name));
  return has(name) && object_->at(name).get<bool>();
}

std::uint64_t JsonFields::whole(const char* name, std::uint64_t most) const {
  if (!has(name)) return 0;
  const Json& value = object_->at(name);
  const std::string digits = value.is_string() ? value.get<std::string>() : json_line(value);
  std::uint64_t number = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
  if (error != std::errc{} || end != digits.data() + digits.size() || number > most) {
    wrong(name, "a whole number up to " + with_commas(most), value);
  }
  return number;
}

double JsonFields::number(const char* name, double least, double most) const {
  if (!has(name)) return 0;
  const Json& value = object_->at(name);
  if (!value.is_number() || value.get<double>() < least || value.get<double>() > most) {
    wrong(name, fmt::format("a number from {:g} to {:g}", least, most), value);
  }
  return value.get<double>();
}

}  // namespace hindsight
