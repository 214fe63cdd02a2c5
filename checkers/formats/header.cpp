#include "checkers/formats/header.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "checkers/models/table.hpp"
#include "checkers/models/users_object.hpp"

namespace hindsight {
namespace {

constexpr std::array<std::string_view, 4> own_fields{"hindsight", "model", "initial", "promises"};

// What some models need, and what the harness records about a run.
constexpr std::array<std::string_view, 9> harness_fields{"capacity", "operations", "structure",
                                                         "plugin",   "run",        "failure",
                                                         "scenario", "schedule",   "sources"};

bool is_among(std::string_view name, std::span<const std::string_view> names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

/// An object that keeps its fields in order takes quadratic time over many of them.
void refuse_wide_objects(const nlohmann::json& value) {
  constexpr std::size_t most_fields = 1000;
  if (value.is_object() && value.size() > most_fields) {
    throw InputError("an object in the header is past the limit of 1,000 fields");
  }
  if (!value.is_structured()) return;
  for (const nlohmann::json& inner : value) refuse_wide_objects(inner);
}

/// Frees each part of `value` once it is converted, so that the header is never held twice.
Json converted(nlohmann::json value) {
  if (value.is_string()) return std::move(value.get_ref<std::string&>());
  if (value.is_array()) {
    Json::array_t items;
    items.reserve(value.size());
    for (nlohmann::json& item : value) items.push_back(converted(std::move(item)));
    return items;
  }
  if (!value.is_object()) return value;
  Json::object_t fields;
  fields.reserve(value.size());
  for (const auto& field : value.items())
    fields.emplace(field.key(), converted(std::move(field.value())));
  return fields;
}

void check_version(const Json& header) {
  if (!header.contains("hindsight")) return;
  const Json& version = header["hindsight"];
  if (!version.is_number() || version.get<double>() < 1) {
    throw InputError(fmt::format("'hindsight' must be the format's version, {}, not {}",
                                 format_version, json_excerpt(version)));
  }
  if (version.get<double>() > format_version) {
    throw InputError(fmt::format(
        "the file has format version {}, and this program reads up to {}; upgrade hindsight",
        json_excerpt(version), format_version));
  }
}

bool is_known(std::string_view name) {
  return is_among(name, own_fields) || is_among(name, harness_fields);
}

bool looks_like(std::string_view name, std::string_view field) {
  return edit_distance(abbreviated(name), field) <= 2 ||
         (field == "initial" && (name.starts_with("init") || name.ends_with(field))) ||
         (field == "capacity" && name.find("capac") != std::string_view::npos);
}

bool is_promise(const Json& value) {
  const std::string word = value.is_string() ? lower_case(value.get<std::string>()) : "";
  return word == "weak" || word == "alone" || word == "best_effort" || word == "best-effort";
}

[[noreturn]] void refuse_misnamed(std::string_view name, std::string_view field) {
  throw InputError(
      fmt::format("unknown header field {}; did you mean '{}'?", in_quotes(name), field));
}

void check_field_names(const Json& header, std::uint32_t line, Diagnostics& diagnostics) {
  for (const auto& item : header.items()) {
    const std::string& name = item.key();
    const Json& value = item.value();
    if (is_known(name)) continue;
    for (const std::string_view own : own_fields) {
      if (looks_like(name, own) && !header.contains(own)) refuse_misnamed(name, own);
    }
    if (value.is_object() && std::any_of(value.begin(), value.end(), is_promise))
      refuse_misnamed(name, "promises");
    if (is_promise(value)) {
      throw InputError(fmt::format(
          R"(unknown header field {}; a promise goes in 'promises', as in "promises":{{"empty":"weak"}})",
          in_quotes(name)));
    }
    diagnostics.warn(line, "ignoring the unknown header field " + in_quotes(name));
  }
}

/// For a collection's header that has no "capacity".
void refuse_misnamed_capacity(const Json& header) {
  constexpr auto other_names = std::to_array<std::string_view>(
      {"cap", "bound", "bounded", "limit", "max", "size", "maxsize", "maxlen", "maxlength",
       "maxitems", "queuesize", "buffersize", "slots"});
  for (const auto& item : header.items()) {
    std::string plain = item.key();
    std::erase_if(plain, [](char c) { return c == '_' || c == '-' || c == ' '; });
    if (looks_like(plain, "capacity") || (item.value().is_number() && is_among(plain, other_names)))
      refuse_misnamed(item.key(), "capacity");
  }
}

std::uint32_t header_capacity(const Json& header) {
  if (!header.contains("capacity")) refuse_misnamed_capacity(header);
  const Json capacity = header.value("capacity", Json(0U));
  if (!capacity.is_number_unsigned() || capacity > std::numeric_limits<std::int32_t>::max())
    throw InputError("'capacity' must be a whole number below 2^31, not " + json_excerpt(capacity));
  return capacity.get<std::uint32_t>();
}

}  // namespace

bool is_header(const RecordFields& fields) {
  if (fields.has(Field::op) || fields.has(Field::call)) return false;
  return std::ranges::any_of(fields.unknown, [&](const std::string& typed) {
    const std::string name = lower_case(typed);
    const auto is_meant = [&](std::string_view field) { return looks_like(name, field); };
    return is_among(name, own_fields) ||
           (!fields.has(Field::thread) &&
            (is_meant("capacity") || std::ranges::any_of(own_fields, is_meant)));
  });
}

bool header_states_start(const Json& header) {
  return header.contains("hindsight") || header.contains("initial");
}

Json parse_header(std::string_view text, std::uint32_t line, Diagnostics& diagnostics) {
  nlohmann::json parsed = nlohmann::json::parse(text);
  refuse_wide_objects(parsed);
  Json header = Json::object();
  header.get_ref<Json::object_t&>().reserve(parsed.size());
  for (const auto& item : parsed.items())
    header[lower_case(item.key())] = converted(std::move(item.value()));
  check_version(header);
  check_field_names(header, line, diagnostics);
  return header;
}

const Model* header_model(const Json& header) {
  if (!header.contains("model")) return nullptr;
  const Json& model = header["model"];
  if (!model.is_string()) throw InputError("'model' must be a name, not " + json_excerpt(model));
  return parse_history_model(model.get_ref<const std::string&>());
}

const Model* header_object(const Json& header) {
  const bool is_object =
      header.contains("model") && header["model"] == std::string(users_object_name);
  return is_object ? users_object(header.value("operations", Json())) : nullptr;
}

PromiseTable header_promises(const Json& header, const Model& model) {
  const bool can_be_full = std::ranges::count(model.promises, "full", &CollectionPromise::name) > 0;
  PromiseTable promises{.capacity = can_be_full ? header_capacity(header) : 0};
  if (!header.contains("promises")) return promises;
  if (!header["promises"].is_object()) {
    throw InputError(R"('promises' must be an object such as {"scan":"weak"}, not )" +
                     json_excerpt(header["promises"]));
  }
  for (const auto& item : header["promises"].items())
    model.read_promise(item.key(), item.value(), promises);
  return promises;
}

Json promises_json(const PromiseTable& promises, const Model& model) {
  Json json = Json::object();
  for (const CollectionPromise& promise : model.promises) {
    if (promise.in(promises) != PromiseKind::atomic)
      json[std::string(promise.name)] = name_of(promise.in(promises));
  }
  for (const Signature& operation : model.operations) {
    if (promises.stated.has(operation.kind) && operation.snapshot <= SnapshotUse::takes)
      json[std::string(operation.name)] = name_of(promises.about(operation.kind));
  }
  return json;
}

}  // namespace hindsight
