#include "checkers/formats/header.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <unordered_set>

#include "checkers/formats/exact_time.hpp"

namespace hindsight {
namespace {

constexpr std::array<std::string_view, 3> own_fields{"hindsight", "model", "initial"};

// What the harness records about a run. Checkers pass it through.
constexpr std::array<std::string_view, 7> harness_fields{
    "structure", "plugin", "run", "failure", "scenario", "schedule", "sources"};

bool is_among(std::string_view name, std::span<const std::string_view> names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

std::string shown(const Json& value) {
  return abbreviated(json_line(value));
}

void refuse_wide_objects(const nlohmann::json& value) {
  constexpr std::size_t most_fields = 1000;
  if (value.is_object() && value.size() > most_fields) {
    throw InputError("an object in the header is past the limit of 1,000 fields");
  }
  if (!value.is_structured()) return;
  for (const nlohmann::json& inner : value) refuse_wide_objects(inner);
}

void check_version(const Json& header) {
  if (!header.contains("hindsight")) return;
  const Json& version = header["hindsight"];
  if (!version.is_number() || version.get<double>() < 1) {
    throw InputError(fmt::format("'hindsight' must be the format's version, {}, not {}",
                                 format_version, shown(version)));
  }
  if (version.get<double>() > format_version) {
    throw InputError(fmt::format(
        "the file has format version {}, and this program reads up to {}; upgrade hindsight",
        shown(version), format_version));
  }
}

void check_field_names(const Json& header, std::uint32_t line, Diagnostics& diagnostics) {
  for (const auto& item : header.items()) {
    const std::string& name = item.key();
    if (is_among(name, own_fields) || is_among(name, harness_fields)) continue;
    for (const std::string_view own : own_fields) {
      const bool close = edit_distance(abbreviated(name), own) <= 2 ||
                         (own == "initial" && name.starts_with("init"));
      if (close && !header.contains(own)) {
        throw InputError(
            fmt::format("unknown header field {}; did you mean '{}'?", in_quotes(name), own));
      }
    }
    diagnostics.warn(line, "ignoring the unknown header field " + in_quotes(name));
  }
}

Atom datum(const Json& value, std::string_view what, AtomTable& atoms) {
  if (value.is_string()) return atoms.string(value.get_ref<const std::string&>());
  if (value.is_number_unsigned()) return atoms.unsigned_integer(value.get<std::uint64_t>());
  if (value.is_number_integer()) return atoms.integer(value.get<std::int64_t>());
  if (const auto whole = value.is_number() ? parse_whole_decimal(value.dump()) : std::nullopt)
    return atoms.integer(*whole);
  throw InputError(fmt::format("a {} in 'initial' must be a 64-bit integer or a string, not {}",
                               what, shown(value)));
}

Entry versioned_entry(const Json& item, AtomTable& atoms) {
  const bool nested = item.is_array() && item.size() == 2 && item[1].contains("value") &&
                      item[1].contains("version");
  if (nested || (item.is_array() && item.size() == 3)) {
    const Json& value = nested ? item[1]["value"] : item[1];
    const Json& version = nested ? item[1]["version"] : item[2];
    if (const auto number = atoms.as_integer(datum(version, "version", atoms))) {
      return {datum(item[0], "key", atoms), datum(value, "value", atoms), *number};
    }
  }
  throw InputError(fmt::format(
      R"('initial' of a versioned-map lists [key, {{"value":V,"version":N}}] pairs, not {})",
      shown(item)));
}

Entry initial_entry(const Json& item, ModelKind model, AtomTable& atoms) {
  if (model == ModelKind::set) return {datum(item, "key", atoms)};
  if (model == ModelKind::versioned_map) return versioned_entry(item, atoms);
  if (!item.is_array() || item.size() != 2) {
    throw InputError("'initial' of a map lists [key, value] pairs, not " + shown(item));
  }
  if (model == ModelKind::append_map && !item[1].is_string()) {
    throw InputError("a value in 'initial' of an append-map must be a string, not " +
                     shown(item[1]));
  }
  return {datum(item[0], "key", atoms), datum(item[1], "value", atoms)};
}

}  // namespace

bool is_header(const RecordFields& fields) {
  return !fields.has(Field::op) && !fields.has(Field::call) &&
         std::any_of(fields.unknown.begin(), fields.unknown.end(),
                     [](const auto& name) { return is_among(lower_case(name), own_fields); });
}

Json parse_header(std::string_view text, std::uint32_t line, Diagnostics& diagnostics) {
  // Parsed into sorted objects first: an ordered one takes quadratic time over many fields.
  const nlohmann::json parsed = nlohmann::json::parse(text);
  refuse_wide_objects(parsed);
  Json header = Json::object();
  for (const auto& item : parsed.items()) header[lower_case(item.key())] = item.value();
  check_version(header);
  check_field_names(header, line, diagnostics);
  return header;
}

std::optional<ModelKind> header_model(const Json& header) {
  if (header.contains("model")) {
    const Json& model = header["model"];
    if (!model.is_string()) throw InputError("'model' must be a name, not " + shown(model));
    return parse_history_model(model.get_ref<const std::string&>());
  }
  if (!header.contains("initial") || !header["initial"].is_array() || header["initial"].empty()) {
    return std::nullopt;
  }
  const Json& item = header["initial"][0];
  if (!item.is_array()) return ModelKind::set;
  const bool versioned = item.size() == 3 || (item.size() == 2 && item[1].is_object());
  return versioned ? ModelKind::versioned_map : ModelKind::map;
}

void read_initial(const Json& header, History& history) {
  if (!header.contains("initial") || header["initial"].is_null()) return;
  const Json& initial = header["initial"];
  if (history.model == ModelKind::cas_register) {
    history.initial.push_back({Atom::missing, datum(initial, "value", history.atoms)});
    return;
  }
  if (!initial.is_array()) throw InputError("'initial' must be a list, not " + shown(initial));
  std::unordered_set<Atom> keys;
  for (const Json& item : initial) {
    const Entry entry = initial_entry(item, history.model, history.atoms);
    if (keys.insert(entry.key).second) {
      history.initial.push_back(entry);
    } else if (history.model != ModelKind::set) {
      throw InputError(
          fmt::format("'initial' gives the key {} twice", history.atoms.display(entry.key)));
    }
  }
}

}  // namespace hindsight
