#include "checkers/formats/jepsen_events.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "checkers/base/json.hpp"
#include "checkers/base/text.hpp"
#include "checkers/models/table.hpp"

namespace hindsight {
namespace {

bool is_name(const Edn& value) {
  return value.type == Edn::Type::keyword || value.type == Edn::Type::string;
}

/// JSON has no keywords, and some exporters keep their colons.
std::string_view bare_name(const Edn& value) {
  const std::string_view text = value.text;
  return text.starts_with(':') ? text.substr(1) : text;
}

std::string_view required_name(const Edn* value, std::string_view field) {
  if (value == nullptr) throw InputError(fmt::format("the event has no :{}", field));
  if (!is_name(*value))
    throw InputError(fmt::format(":{} must be a name, not {}", field, value->describe()));
  return bare_name(*value);
}

bool is_pair(const Edn& value) {
  return value.type == Edn::Type::list && value.items.size() == 2;
}

bool is_scalar(const Edn* value) {
  return value != nullptr && value->type > Edn::Type::boolean && value->type < Edn::Type::list;
}

bool is_nemesis(const Edn& process) {
  return is_name(process) && bare_name(process) == "nemesis";
}

/// Lists that are equal get equal texts, and no others do.
std::string list_text(const Edn& value) {
  if (value.type == Edn::Type::string) return json_string(value.text);
  if (value.type == Edn::Type::keyword) return ":" + value.text;
  if (value.type > Edn::Type::list)
    throw InputError("a list that is a value cannot hold " + value.describe());
  if (value.type != Edn::Type::list) return value.describe();
  std::string text = "[";
  for (const Edn& item : value.items) text += (text.size() > 1 ? " " : "") + list_text(item);
  return text + "]";
}

std::string_view operation_name(const JepsenEvent& event) {
  const std::string_view name = required_name(event.f, "f");
  return name == drain_word ? "dequeue" : name;
}

void keep_first(std::uint32_t& first, std::uint32_t line) {
  if (first == 0) first = line;
}

bool is_list_or_set(const Edn& part) {
  return part.type == Edn::Type::list || part.type == Edn::Type::set;
}

bool is_whole_set(const Edn* value, bool may_be_nil) {
  return value != nullptr &&
         (is_list_or_set(*value) || (may_be_nil && value->type == Edn::Type::nil));
}

/// Gives `op` the key, unless it has one.
bool agrees_on_key(Operation& op, Atom key) {
  if (op.key == Atom::missing) op.key = key;
  return op.key == key;
}

}  // namespace

JepsenEvent event_of(const Edn& map) {
  if (map.type != Edn::Type::map)
    throw InputError("expected a map for an event, but found " + map.describe());
  JepsenEvent event;
  const std::pair<std::string_view, const Edn**> fields[] = {{"process", &event.process},
                                                             {"type", &event.type},
                                                             {"f", &event.f},
                                                             {"value", &event.value},
                                                             {"key", &event.key}};
  for (std::size_t i = 0; i < map.items.size(); i += 2) {
    for (const auto& [name, field] : fields) {
      if (!is_name(map.items[i]) || bare_name(map.items[i]) != name) continue;
      if (*field != nullptr) throw InputError(fmt::format("the field :{} appears twice", name));
      *field = &map.items[i + 1];
    }
  }
  return event;
}

bool is_bystander(const JepsenEvent& event) {
  if (event.process == nullptr || !is_name(*event.process)) return false;
  if (is_nemesis(*event.process) || event.f == nullptr || !is_name(*event.f)) return true;
  const Signature* operation = find_operation(operation_name(event));
  return operation == nullptr || operation->is_compound();
}

JepsenEvents::JepsenEvents(Draft& draft, const Model* model)
    : draft_(draft),
      history_(draft.history),
      sets_(draft, model),
      drains_(draft),
      collection_(model != nullptr && model->is_collection() ? model : nullptr),
      may_be_sets_(model == nullptr ||
                   (model->holds == Holds::presence && model->has_guarded_writes)),
      lists_are_values_(collection_ != nullptr ||
                        (model != nullptr && model->keys == KeyUse::never)),
      pairs_are_values_(lists_are_values_),
      model_is_given_(model != nullptr) {
  draft.is_jepsen = true;
}

std::size_t JepsenEvents::bytes() const {
  constexpr std::size_t bytes_per_open_operation = 64;
  return open_.size() * bytes_per_open_operation + added_pairs_.capacity() * sizeof(AddedPair);
}

Atom JepsenEvents::datum(const Edn& value, std::string_view what) {
  switch (value.type) {
    case Edn::Type::nil: return Atom::null;
    case Edn::Type::integer: return history_.atoms.integer(value.integer);
    case Edn::Type::string: return history_.atoms.string(value.text);
    case Edn::Type::keyword: return history_.atoms.string(":" + value.text);
    default:
      throw InputError(fmt::format("{} must be a 64-bit integer, a string or a keyword, not {}",
                                   what, value.describe()));
  }
}

Atom JepsenEvents::stored_value(const Edn& value) {
  if (value.type == Edn::Type::boolean) return history_.atoms.stored_boolean(value.integer != 0);
  if (value.type != Edn::Type::list) return datum(value, "a value");
  if (lists_are_values_) return history_.atoms.string(list_text(value));
  if (draft_.words.has("push")) {
    throw InputError("the value is " + value.describe() +
                     "; give --model queue or stack if that is one value, or invoke each call with "
                     "its key, as [key nil], if it has one");
  }
  throw InputError("the value is " + value.describe() +
                   ", and a list is read as one value only with --model register");
}

JepsenEvents::KeyAndValue JepsenEvents::key_and_value(const JepsenEvent& event,
                                                      const Signature& usual, std::uint32_t line) {
  const Edn* key = event.key;
  const Edn* value = event.value;
  // The value of a cas is a pair even without a key.
  if (key == nullptr && value != nullptr && is_pair(*value) &&
      (!usual.takes_expect() || value->items[1].type == Edn::Type::list)) {
    const Edn::Type first = value->items[0].type;
    const bool has_key = first != Edn::Type::nil && first != Edn::Type::list;
    if (has_key) keep_first(pair_line_, line);
    if (has_key && !usual.writes() && bare_name(*event.type) == "invoke")
      keep_first(keyed_read_line_, line);
    if (pairs_are_values_ || first == Edn::Type::list) return {Atom::missing, value};
    key = value->items.data();
    value = &value->items[1];
  }
  const Atom atom = key != nullptr ? datum(*key, "a key") : Atom::null;
  return {atom == Atom::null ? Atom::missing : atom, value};
}

bool JepsenEvents::take_arguments(const Edn* value, Operation& op) {
  const Signature& usual = draft_.words.usual_meaning(op.word);
  if (!usual.takes_value()) return true;
  if (!usual.takes_expect()) {
    if (value != nullptr) op.value = stored_value(*value);
    return true;
  }
  if (value == nullptr || !is_pair(*value)) return false;
  op.expect = stored_value(value->items[0]);
  op.value = stored_value(value->items[1]);
  return true;
}

void JepsenEvents::invoke(const JepsenEvent& event, Atom process, std::uint32_t line) {
  Operation op{.call = clock_,
               .ret = clock_,
               .thread = process,
               .version = no_version,
               .line = line,
               .pending = true};
  op.word = draft_.words.add(operation_name(event));
  const Signature& usual = draft_.words.usual_meaning(op.word);
  op.kind = usual.kind;
  if (bare_name(*event.f) == drain_word) drains_.note_invoked(history_.operations.size());
  if (collection_ != nullptr && pairs_are_values_) look_for_collection_key(event, op);
  const auto [key, value] = key_and_value(event, usual, line);
  op.key = key;
  if (!take_arguments(value, op)) {
    throw InputError(
        fmt::format("the :value of {} must be [expected new]", in_quotes(draft_.words.of(op))));
  }
  has_added_keyword_ =
      has_added_keyword_ || (value != nullptr && value->type == Edn::Type::keyword);
  has_keyless_add_ = has_keyless_add_ || (usual.adds_if_absent() && key == Atom::missing);
  const bool is_on_lock = !usual.needs.empty();
  if (is_on_lock && key == Atom::missing && value != nullptr)
    op.value = datum(*value, "a lock's name");
  if (may_be_sets_ && usual.effect == Effect::removes && is_scalar(value))
    sets_.note_element(history_.operations.size(), datum(*value, "an element"));
  open_[process] = history_.operations.size();
  history_.operations.push_back(op);
  // A read that never completes says nothing, and may not even say its key.
  draft_.is_void.push_back(!usual.writes() && key == Atom::missing);
}

bool JepsenEvents::take_whole_set(const JepsenEvent& event, Operation& op) {
  const Signature& usual = draft_.words.usual_meaning(op.word);
  const bool must_be_one = usual.result == ResultType::entries;
  const Edn* value = event.value;
  if (!must_be_one && (!may_be_sets_ || usual.writes() || !usual.returns_value())) return false;
  if (value != nullptr && event.key == nullptr && is_pair(*value)) {
    const bool has_key = op.key != Atom::missing || is_list_or_set(value->items[1]);
    const bool looks_like_one = has_key ? is_list_or_set(value->items[1]) : has_keyless_add_;
    if (!looks_like_one && !must_be_one) return false;
    if (has_key) {
      if (!agrees_on_key(op, datum(value->items[0], "a key"))) return false;
      value = &value->items[1];
    }
  }
  if (!is_whole_set(value, /*may_be_nil=*/must_be_one)) {
    if (!must_be_one) return false;
    throw InputError(in_quotes(draft_.words.of(op)) + " must return a list or a set");
  }
  // After a write, a list is more likely one value of a register.
  if (value->type == Edn::Type::list && !must_be_one && !model_is_given_ && draft_.words.has("put"))
    return false;
  for (const Edn& item : value->items) {
    if (item.type == Edn::Type::nil) throw InputError("an element of a set must not be nil");
    history_.lists.append({datum(item, "an element of a set")});
  }
  op.result = history_.lists.close();
  op.pending = false;
  op.ret = clock_;
  sets_.note_whole_read(op);
  return true;
}

const Signature* JepsenEvents::collection_meaning(const Operation& op) const {
  if (collection_ != nullptr) return collection_->find(draft_.words.of(op));
  const Signature& usual = draft_.words.usual_meaning(op.word);
  return usual.extent == Extent::none ? &usual : nullptr;
}

void JepsenEvents::look_for_collection_key(const JepsenEvent& event, const Operation& op) {
  if (event.key != nullptr || event.value == nullptr || !is_pair(*event.value)) return;
  const std::vector<Edn>& pair = event.value->items;
  const Signature* meaning = collection_meaning(op);
  if (meaning == nullptr || !is_scalar(pair.data())) return;
  if (meaning->takes_value()) {
    added_pairs_.push_back(
        {history_.operations.size(), datum(pair[0], "a key"), stored_value(pair[1])});
    return;
  }
  if (pair[1].type != Edn::Type::nil) return;
  pairs_are_values_ = false;
  for (const auto& [index, key, value] : std::exchange(added_pairs_, {})) {
    history_.operations[index].key = key;
    history_.operations[index].value = value;
  }
}

const Edn* JepsenEvents::removed_by(const JepsenEvent& event, std::size_t index) {
  Operation& op = history_.operations[index];
  const Edn* key = event.key;
  const Edn* value = event.value;
  if (key == nullptr && op.key != Atom::missing && !pairs_are_values_ && is_pair(*value) &&
      (!drains_.has(index) || is_whole_set(&value->items[1], /*may_be_nil=*/true))) {
    key = value->items.data();
    value = &value->items[1];
  }
  if (key != nullptr && key->type != Edn::Type::nil && !agrees_on_key(op, datum(*key, "a key")))
    throw InputError(fmt::format("the key is not that of the invocation on line {}", op.line));
  return value;
}

void JepsenEvents::take_partial_drain(const JepsenEvent& event, std::size_t index) {
  // The value may be an error instead, such as [:unavailable "down"].
  const auto is_error = [&](const Edn& item) {
    return item.type > Edn::Type::list || (item.type == Edn::Type::list && !lists_are_values_) ||
           (item.type == Edn::Type::keyword && !has_added_keyword_);
  };
  if (event.value == nullptr) return;
  const Edn* value = removed_by(event, index);
  if (!is_list_or_set(*value) || std::ranges::any_of(value->items, is_error)) return;
  for (const Edn& item : value->items) {
    if (item.type != Edn::Type::nil) drains_.note_listed(index, stored_value(item), clock_);
  }
}

void JepsenEvents::take_collection_result(const JepsenEvent& event, std::size_t index) {
  Operation& op = history_.operations[index];
  op.pending = false;
  op.ret = clock_;
  if (event.value == nullptr)
    throw InputError(in_quotes(bare_name(*event.f)) + " is :ok but has no :value");
  const Edn* value = removed_by(event, index);
  if (!drains_.has(index)) {
    op.result = stored_value(*value);
    return;
  }
  if (!is_whole_set(value, /*may_be_nil=*/true))
    throw InputError("'drain' must return a list of the values that it removed");
  op.result = Atom::null;
  for (const Edn& item : value->items) drains_.note_listed(index, stored_value(item), clock_);
}

void JepsenEvents::succeed(const JepsenEvent& event, Operation& op, std::uint32_t line) {
  if (take_whole_set(event, op)) return;
  const Signature& usual = draft_.words.usual_meaning(op.word);
  const auto [key, value] = key_and_value(event, usual, line);
  if (key != Atom::missing && op.key != Atom::missing && key != op.key) {
    throw InputError(fmt::format("the key is not that of the invocation on line {}", op.line));
  }
  if (op.key == Atom::missing && event.key == nullptr) keep_first(keyless_line_, op.line);
  if (key != Atom::missing) op.key = key;
  op.pending = false;
  op.ret = clock_;
  if (!usual.writes()) {
    if (value == nullptr)
      throw InputError(in_quotes(draft_.words.of(op)) + " is :ok but has no :value");
    // Whether true or false is a value or presence depends on the model.
    op.result = value->type == Edn::Type::boolean ? boolean_atom(value->integer != 0)
                                                  : stored_value(*value);
    return;
  }
  if (usual.result == ResultType::boolean) op.result = Atom::yes;  // one that is refused says :fail
  // The completion of an `add` may hold its answer. What has lost the [key value] form, or could be
  // no value at all, is the client's own reply.
  const bool is_reply =
      usual.adds_if_absent() || collection_meaning(op) != nullptr || value == nullptr ||
      value->type > Edn::Type::list ||
      (op.key != Atom::missing && key == Atom::missing && value->type == Edn::Type::nil);
  if (is_reply) return;
  const Operation invoked = op;
  take_arguments(value, op);
  if (invoked.value > Atom::null && (op.value != invoked.value || op.expect != invoked.expect))
    keep_first(changed_write_line_, line);
}

void JepsenEvents::skip(const JepsenEvent& event, std::uint32_t line) {
  constexpr std::size_t most_names = 8;
  if (is_nemesis(*event.process) || event.f == nullptr) return;
  keep_first(skipped_line_, line);
  if (skipped_names_.size() < most_names) skipped_names_.insert(event.f->describe());
}

void JepsenEvents::add(const JepsenEvent& event, std::uint32_t line) {
  ++clock_;
  if (event.process == nullptr) throw InputError("the event has no :process");
  if (is_bystander(event)) return skip(event, line);
  has_client_event_ = true;
  const Atom process = datum(*event.process, ":process");
  if (process == Atom::null) throw InputError(":process must not be nil");
  const std::string_view type = required_name(event.type, "type");
  if (type == "invoke") return invoke(event, process, line);
  if (type != "ok" && type != "fail" && type != "info") {
    throw InputError(unknown_name("event type", type, {"invoke", "ok", "fail", "info"}));
  }

  const auto open = open_.find(process);
  if (open == open_.end()) {
    if (type == "info") return;
    throw InputError(fmt::format("process {} completes an operation that it has not invoked",
                                 history_.atoms.display(process)));
  }
  Operation& op = history_.operations[open->second];
  const std::string_view f = operation_name(event);
  if (&draft_.words.usual_meaning(draft_.words.add(f)) != &draft_.words.usual_meaning(op.word)) {
    throw InputError(fmt::format("the :f is {}, which is not that of the invocation on line {}",
                                 in_quotes(f), op.line));
  }
  if (type == "ok") {
    const Signature* meaning = collection_meaning(op);
    meaning != nullptr && !meaning->takes_value() ? take_collection_result(event, open->second)
                                                  : succeed(event, op, line);
  } else if (drains_.has(open->second)) {
    take_partial_drain(event, open->second);
  }
  if (type == "fail") draft_.failed.push_back({open->second, drains_.has(open->second)});
  if (type != "info") draft_.is_void[open->second] = type == "fail";
  open_.erase(open);
}

void JepsenEvents::check_reading_of_pairs(const Diagnostics& diagnostics) const {
  if (pair_line_ == 0) return;
  if (lists_are_values_) {
    const auto is_read = [&](const Operation& op) {
      return !draft_.words.usual_meaning(op.word).writes();
    };
    if (keyed_read_line_ == 0 && std::ranges::any_of(history_.operations, is_read)) return;
    diagnostics.fail(keyed_read_line_ != 0 ? keyed_read_line_ : pair_line_,
                     "this has a key, as [key value], and a register has none; use the map model");
  }
  if (keyless_line_ == 0 || model_is_given_) return;
  diagnostics.fail(
      keyless_line_,
      fmt::format("this is invoked without a key, so the pair on line {} could be one value or "
                  "[key value]; give --model register for one value, or --model {}",
                  pair_line_, draft_.words.has_spelling("add") ? "counter" : "map"));
}

void JepsenEvents::finish(Diagnostics& diagnostics) {
  sets_.finish(diagnostics);
  drains_.finish();
  const bool is_of_collections = collection_ != nullptr || draft_.words.has("push");
  if (!draft_.reads_whole_sets && !is_of_collections) check_reading_of_pairs(diagnostics);
  if (!added_pairs_.empty()) {
    diagnostics.note(pair_line_,
                     "this pair was read as one value; if it is [key value], invoke each removal "
                     "with [key nil]");
  }
  if (changed_write_line_ != 0) {
    diagnostics.note(changed_write_line_,
                     "this write completes with another value than it was invoked with; the "
                     "completion's value counts, for every such write");
  }
  if (skipped_line_ != 0) {
    diagnostics.note(skipped_line_,
                     "skipped the events of named processes that are not operations: " +
                         joined({skipped_names_.begin(), skipped_names_.end()}, ", "));
  }
}

}  // namespace hindsight
