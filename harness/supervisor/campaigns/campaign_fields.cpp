#include "harness/supervisor/campaigns/campaign_fields.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace hindsight {

CampaignFields::CampaignFields(const LocatedJson& object, const std::vector<std::string>& known,
                               const Diagnostics& diagnostics)
    : object_(object), diagnostics_(diagnostics) {
  for (const LocatedJson& field : object.items) {
    if (std::find(known.begin(), known.end(), field.name) == known.end())
      diagnostics.fail(field.line, unknown_name("field", field.name, known));
  }
}

const LocatedJson* CampaignFields::find(std::string_view name) const {
  const auto found = std::find_if(object_.items.begin(), object_.items.end(),
                                  [&](const LocatedJson& field) { return field.name == name; });
  return found != object_.items.end() ? &*found : nullptr;
}

std::vector<const LocatedJson*> CampaignFields::items(std::string_view name) const {
  const LocatedJson* field = find(name);
  if (field == nullptr) return {};
  if (field->kind != LocatedJson::Kind::list) return {field};
  std::vector<const LocatedJson*> members;
  members.reserve(field->items.size());
  for (const LocatedJson& member : field->items) members.push_back(&member);
  return members;
}

LocatedTexts CampaignFields::texts(std::string_view name) const {
  LocatedTexts all;
  for (const LocatedJson* item : items(name)) all.push_back(text(*item, name));
  return all;
}

AtLine<std::string> CampaignFields::text(const LocatedJson& value, std::string_view name) const {
  const bool fits =
      value.kind == LocatedJson::Kind::text || value.kind == LocatedJson::Kind::number;
  if (!fits || value.text.empty()) {
    diagnostics_.fail(value.line, fmt::format("{} takes a text or a number, not {}",
                                              in_quotes(name), what_it_is(value)));
  }
  return {value.text, value.line};
}

bool CampaignFields::is_true(std::string_view name) const {
  const LocatedJson* field = find(name);
  if (field != nullptr && field->kind != LocatedJson::Kind::boolean) {
    diagnostics_.fail(field->line, fmt::format("{} must be true or false, not {}", in_quotes(name),
                                               what_it_is(*field)));
  }
  return field != nullptr && field->text == "true";
}

std::string what_it_is(const LocatedJson& value) {
  switch (value.kind) {
    case LocatedJson::Kind::null: return "null";
    case LocatedJson::Kind::list: return "a list";
    case LocatedJson::Kind::object: return "an object";
    case LocatedJson::Kind::text:
      return value.text.empty() ? "an empty text" : "the text " + in_quotes(value.text);
    default: return value.text;
  }
}

}  // namespace hindsight
