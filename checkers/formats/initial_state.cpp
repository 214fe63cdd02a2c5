#include "checkers/formats/initial_state.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "checkers/base/text.hpp"
#include "checkers/formats/argument_kinds.hpp"
#include "checkers/formats/exact_time.hpp"
#include "checkers/formats/writer.hpp"
#include "checkers/history/atom_index.hpp"

namespace hindsight {
namespace {

Atom datum(const Json& value, std::string_view what, AtomTable& atoms) {
  if (value.is_string()) return atoms.string(value.get_ref<const std::string&>());
  if (value.is_boolean() && what == "value") return atoms.stored_boolean(value.get<bool>());
  if (value.is_number_unsigned()) return atoms.unsigned_integer(value.get<std::uint64_t>());
  if (value.is_number_integer()) return atoms.integer(value.get<std::int64_t>());
  if (const auto whole = value.is_number() ? parse_whole_decimal(value.dump()) : std::nullopt)
    return atoms.integer(*whole);
  throw InputError(fmt::format("a {} in 'initial' must be a 64-bit integer or a string, not {}",
                               what, json_excerpt(value)));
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
      json_excerpt(item)));
}

Atom held_value(const Json& value, std::string_view subject, History& history) {
  const Atom atom = datum(value, "value", history.atoms);
  const ArgumentKind kind = kind_held_by(*history.model);
  if (is_of_kind(atom, kind, history.atoms)) return atom;
  throw InputError(fmt::format("{} must be {} in the {} model, not {}", subject, describe(kind),
                               history.model->name, json_excerpt(value)));
}

Entry initial_entry(const Json& item, History& history) {
  const Model& model = *history.model;
  if (model.holds == Holds::presence) return {datum(item, "key", history.atoms)};
  if (model.holds == Holds::versioned_value) return versioned_entry(item, history.atoms);
  if (!item.is_array() || item.size() != 2) {
    throw InputError(fmt::format("'initial' of the {} model lists [key, value] pairs, not {}",
                                 model.name, json_excerpt(item)));
  }
  const Atom key = datum(item[0], "key", history.atoms);
  return {key, held_value(item[1], "a value in 'initial'", history)};
}

void read_keyless_initial(const Json& initial, History& history) {
  if (history.model->holds != Holds::presence) {
    history.initial.push_back({Atom::missing, held_value(initial, "'initial'", history)});
  } else if (!initial.is_boolean()) {
    throw InputError("'initial' must be true, false or a list of keys, not " +
                     json_excerpt(initial));
  } else if (initial.get<bool>()) {
    history.initial.emplace_back();
  }
}

void read_initial_values(const Json& initial, History& history) {
  if (!initial.is_array())
    throw InputError("'initial' must be a list of values, not " + json_excerpt(initial));
  if (history.promises.capacity != 0 && initial.size() > history.promises.capacity)
    throw InputError("'initial' has more values than 'capacity' allows");
  if (!initial.empty() && history.has_keys())
    throw InputError("'initial' cannot be given if the operations have keys");
  for (const Json& item : initial)
    history.initial.push_back({.value = datum(item, "value", history.atoms)});
}

/// The keys that have an entry in a history's initial state.
class InitialKeys {
 public:
  InitialKeys(History& history, const ReadMeter& meter) : entries_(history.initial), meter_(meter) {
    keys_.reset();
    for (const Entry& entry : entries_) keys_.add(entry.key);
  }

  /// False, and it adds nothing, if the key has an entry already.
  bool add(const Entry& entry) {
    constexpr std::size_t entries_between_polls = 1024;
    constexpr std::size_t index_bytes_per_key = 80;  // at most, while it and the entries grow
    if (keys_.add(entry.key) < entries_.size()) return false;
    entries_.push_back(entry);
    if (entries_.size() % entries_between_polls == 0)
      meter_.require_room(entries_.size() * index_bytes_per_key);
    return true;
  }

 private:
  std::vector<Entry>& entries_;
  const ReadMeter& meter_;
  AtomIndex keys_;
};

/// The entry that --initial stands for, without a key.
Entry given_entry(const Json& value, History& history) {
  const Model& model = *history.model;
  if (model.holds == Holds::presence)
    throw InputError(fmt::format("--initial gives a value, and the {} model has none", model.name));
  const bool is_versioned = model.holds == Holds::versioned_value;
  if (is_versioned ? !value.contains("value") || !value.contains("version")
                   : value.is_structured()) {
    throw InputError(
        fmt::format("--initial must be {} in the {} model, not {}",
                    is_versioned ? R"({"value":V,"version":N})" : describe(kind_held_by(model)),
                    model.name, json_excerpt(value)));
  }
  if (is_versioned) return versioned_entry(Json::array({0, value}), history.atoms);
  return {.value = held_value(value, "--initial", history)};
}

}  // namespace

void read_initial(const Json& header, History& history, const ReadMeter& meter) {
  if (!header.contains("initial") || header["initial"].is_null()) return;
  const Json& initial = header["initial"];
  if (history.model->is_collection()) return read_initial_values(initial, history);
  const KeyUse use = history.model->keys;
  if (use == KeyUse::never || (use == KeyUse::all_or_none && !initial.is_array()))
    return read_keyless_initial(initial, history);
  if (!initial.is_array())
    throw InputError("'initial' must be a list, not " + json_excerpt(initial));
  InitialKeys keys(history, meter);
  for (const Json& item : initial) {
    const Entry entry = initial_entry(item, history);
    if (!keys.add(entry) && history.model->holds != Holds::presence) {
      throw InputError(
          fmt::format("'initial' gives the key {} twice", history.atoms.display(entry.key)));
    }
  }
}

void start_every_key_with(const Json& value, History& history, const ReadMeter& meter) {
  if (history.model->is_collection()) {
    throw InputError(
        fmt::format("--initial gives one value; list those of {} in the header's 'initial'",
                    history.model->subject));
  }
  Entry entry = value.is_null() ? Entry{.value = Atom::null} : given_entry(value, history);
  if (!history.has_keys() && !history.initial.empty() && history.initial[0].value != entry.value) {
    throw InputError(fmt::format(
        "the header says that {} starts with {}, and --initial says {}", history.model->subject,
        history.atoms.display(history.initial[0].value), json_excerpt(value)));
  }
  if (value.is_null()) return;
  InitialKeys keys(history, meter);
  for (const Operation& op : history.operations) {
    if (is_multikey(history, op)) {
      throw InputError(
          fmt::format("--initial cannot be used with '{}', which sees every key; list the keys in "
                      "the header's 'initial'",
                      history.model->signature(op.kind).name));
    }
    entry.key = op.key;
    keys.add(entry);
  }
}

std::string initial_text(const History& history) {
  const bool has_values = history.model->holds != Holds::presence;
  if (!history.has_keys() && !history.model->is_collection())
    return has_values ? history.atoms.json(history.initial[0].value) : "true";
  std::vector<std::string> entries;
  entries.reserve(history.initial.size());
  for (const Entry& entry : history.initial) {
    const bool has_key = entry.key != Atom::missing;
    const std::string key = history.atoms.json(has_key ? entry.key : entry.value);
    entries.push_back(
        has_values && has_key
            ? fmt::format("[{},{}]", key, value_text(history, entry.value, entry.version))
            : key);
  }
  return fmt::format("[{}]", joined(entries, ","));
}

std::shared_ptr<const Json> parse_initial_value(std::string_view text) {
  Json value = Json::parse(text == "nil" ? "null" : text, nullptr, /*allow_exceptions=*/false);
  if (value.is_discarded()) {
    // What starts like a number or a collection is more likely a slip than a string.
    if (text.find_first_of("\"[{(+-.0123456789") == 0)
      throw InputError("must be JSON, nil or a word, not " + in_quotes(text));
    value = text;
  }
  return std::make_shared<const Json>(std::move(value));
}

}  // namespace hindsight
