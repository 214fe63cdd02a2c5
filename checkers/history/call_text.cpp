#include "checkers/history/call_text.hpp"

#include <fmt/format.h>

#include <vector>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

/// null, true and false are no words of the history's.
std::string word(const History& history, Atom atom, const CallStyle& style) {
  return is_datum(atom) ? style.atom(atom) : history.atoms.json(atom);
}

std::string list_text(const History& history, Atom list, const CallStyle& style) {
  const std::span<const ListedEntry> items = history.lists[list];
  const std::size_t listed =
      items.size() > style.most_listed + 2 ? style.most_listed : items.size();
  std::vector<std::string> parts;
  for (const auto& [key, value] : items.first(listed)) {
    parts.push_back(word(history, key, style));
    if (value != Atom::missing) parts.back() += ": " + word(history, value, style);
  }
  if (listed < items.size())
    parts.push_back(fmt::format("and {} more", with_commas(items.size() - listed)));
  return "[" + joined(parts, ", ") + "]";
}

std::string arguments_text(const History& history, const Operation& op, const CallStyle& style) {
  const Signature& called = history.model->signature(op.kind);
  std::vector<std::string> arguments;
  const auto add = [&](Atom atom) { arguments.push_back(word(history, atom, style)); };
  if (op.key != Atom::missing) add(op.key);
  if (called.takes_expect() || called.takes_range()) add(op.expect);
  if (called.takes_value() || called.batch == Batch::most) add(op.value);
  if (called.is_batch() && called.batch != Batch::most)
    arguments.push_back(list_text(history, op.batch(), style));
  if (called.takes_version) arguments.push_back("version " + style.number(op.version));
  for (std::size_t i = 0; i < called.draws.size() && called.draws.at(i) != Draw::none; ++i)
    arguments.push_back(style.number(op.own_arguments().at(i)));
  return joined(arguments, ", ");
}

}  // namespace

CallStyle plain_style(const AtomTable& atoms) {
  return {[&atoms](Atom atom) { return atoms.display(atom); },
          [](std::int64_t number) { return std::to_string(number); }, 4};
}

std::string call_text(const History& history, const Operation& op, const CallStyle& style) {
  const Signature& called = history.model->signature(op.kind);
  const std::string snapshot = called.uses_snapshot() ? "s" + style.atom(op.snapshot()) : "";
  std::string call = fmt::format("{}({})", method_of(called), arguments_text(history, op, style));
  switch (called.snapshot) {
    case SnapshotUse::takes: return snapshot + " = " + call;
    case SnapshotUse::reads: return snapshot + "." + call;
    case SnapshotUse::releases: return fmt::format("{}({})", called.name, snapshot);
    case SnapshotUse::none: break;
  }
  return call;
}

std::string result_text(const History& history, const Operation& op, const CallStyle& style) {
  const Signature* called = history.model->find(op.kind);
  const ResultType type = called != nullptr ? called->result : ResultType::value;
  if (type == ResultType::entries || type == ResultType::values)
    return list_text(history, op.result, style);
  std::string text = word(history, op.result, style);
  if (history.model->holds == Holds::versioned_value && is_datum(op.result))
    text += fmt::format(" (version {})", style.number(op.version));
  return text;
}

}  // namespace hindsight
