#include "checkers/formats/jepsen_events.hpp"

#include <fmt/format.h>

#include "checkers/formats/conformance.hpp"
#include "checkers/text.hpp"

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

std::pair<Atom, const Edn*> JepsenEvents::key_and_value(const JepsenEvent& event, OpKind kind) {
  const Edn* key = event.key;
  const Edn* value = event.value;
  // No value is itself a list, so a pair in its place can only be Jepsen's [key value].
  if (key == nullptr && value != nullptr && is_pair(*value) &&
      (kind != OpKind::cas || value->items[1].type == Edn::Type::list)) {
    key = value->items.data();
    value = &value->items[1];
  }
  const Atom atom = key != nullptr ? datum(*key, "a key") : Atom::null;
  return {atom == Atom::null ? Atom::missing : atom, value};
}

void JepsenEvents::invoke(const JepsenEvent& event, Atom process, std::uint32_t line) {
  Operation op{.call = clock_,
               .ret = clock_,
               .thread = process,
               .version = no_version,
               .line = line,
               .kind = parse_op_kind(required_name(event.f, "f")),
               .pending = true};
  const auto [key, value] = key_and_value(event, op.kind);
  op.key = key;
  if (op.kind == OpKind::cas) {
    if (value == nullptr || !is_pair(*value))
      throw InputError("the :value of a cas must be [expected new]");
    op.expect = datum(value->items[0], "a value");
    op.value = datum(value->items[1], "a value");
  } else if (is_write(op.kind) && op.kind != OpKind::erase && value != nullptr) {
    op.value = datum(*value, "a value");
  }
  open_[process] = history_.operations.size();
  history_.operations.push_back(op);
  failed_.push_back(false);
}

void JepsenEvents::succeed(const JepsenEvent& event, Operation& op) {
  op.pending = false;
  op.ret = clock_;
  if (op.kind == OpKind::cas) op.result = Atom::yes;
  if (is_write(op.kind)) return;
  const auto [key, value] = key_and_value(event, op.kind);
  if (value == nullptr) throw InputError("the read is :ok but has no :value");
  if (key != Atom::missing && op.key != Atom::missing && key != op.key) {
    throw InputError(fmt::format("the key is not that of the invocation on line {}", op.line));
  }
  if (key != Atom::missing) op.key = key;
  op.result = value->type == Edn::Type::boolean ? boolean_atom(value->integer != 0)
                                                : datum(*value, "the value of a read");
}

void JepsenEvents::add(const JepsenEvent& event, std::uint32_t line) {
  ++clock_;
  if (event.process == nullptr) throw InputError("the event has no :process");
  if (is_name(*event.process) && bare_name(*event.process) == "nemesis") return;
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
  if (parse_op_kind(required_name(event.f, "f")) != op.kind) {
    throw InputError(fmt::format("the :f is not that of the invocation on line {}", op.line));
  }
  if (type == "ok") succeed(event, op);
  failed_[open->second] = type == "fail";
  open_.erase(open);
}

History JepsenEvents::finish() {
  std::vector<Operation>& operations = history_.operations;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < operations.size(); ++i) {
    // A read that never completed says nothing, and may not even have said its key.
    const bool is_void = operations[i].pending && !is_write(operations[i].kind) &&
                         operations[i].key == Atom::missing;
    if (!failed_[i] && !is_void) operations[kept++] = operations[i];
  }
  operations.resize(kept);
  return std::move(history_);
}

}  // namespace hindsight
