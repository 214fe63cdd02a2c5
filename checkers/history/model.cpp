#include "checkers/history/model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <stdexcept>
#include <vector>

#include "checkers/base/text.hpp"
#include "checkers/history/history.hpp"

namespace hindsight {
namespace {

/// "[3, 5]" or "[3: 100, 5: 101]"
std::string describe_entries(const AtomTable& atoms, std::span<const ListedEntry> entries) {
  constexpr std::size_t most_listed = 6;
  const std::size_t listed = entries.size() > most_listed ? most_listed - 2 : entries.size();
  std::vector<std::string> parts;
  for (const auto& [key, value] : entries.first(listed))
    parts.push_back(atoms.display(key) +
                    (value == Atom::missing ? "" : ": " + atoms.display(value)));
  if (listed < entries.size())
    parts.push_back(fmt::format("and {} more", with_commas(entries.size() - listed)));
  return "[" + joined(parts, ", ") + "]";
}

}  // namespace

bool Signature::is_called(std::string_view word) const {
  if (word == name) return true;
  std::string plain = lower_case(word);
  std::erase_if(plain, [](char c) { return c == '_' || c == '-' || c == ' '; });
  const std::string listed = fmt::format(" {} {} ", name, synonyms);
  return !plain.empty() && listed.find(' ' + plain + ' ') != std::string::npos;
}

const Signature* Model::find(std::string_view word) const {
  const auto named = std::ranges::find(operations, word, &Signature::name);
  if (named != operations.end()) return &*named;
  const auto found = std::ranges::find_if(
      operations, [&](const Signature& operation) { return operation.is_called(word); });
  return found == operations.end() ? nullptr : &*found;
}

void Model::throw_unknown(OpKind kind) const {
  throw std::logic_error(
      fmt::format("the {} model has no operation {}", name, static_cast<int>(kind)));
}

bool Model::could_be_impossible(const Operation& op, const PromiseTable& /*made*/) const {
  return op.result != Atom::missing || !signature(op.kind).needs.empty();
}

StateLeft Model::state_left_by(const Operation& op) const {
  const Signature& called = signature(op.kind);
  return {!called.writes() && called.returns_value() ? op.result : Atom::missing};
}

std::string Model::describe_call(const History& history, const Operation& op) const {
  const Signature& called = signature(op.kind);
  std::vector<std::string> arguments;
  if (op.key != Atom::missing) arguments.push_back(history.atoms.display(op.key));
  if (called.takes_range()) arguments.push_back(history.atoms.display(op.range_end()));
  if (called.takes_expect()) arguments.push_back(history.atoms.display(op.expect));
  if (called.takes_value()) arguments.push_back(history.atoms.display(op.value));
  if (called.takes_version) arguments.push_back(fmt::format("version {}", op.version));
  return fmt::format("{}({})", called.name, joined(arguments, ", "));
}

std::string Model::describe_result(const History& history, const Operation& op) const {
  const Signature* called = find(op.kind);
  if (called != nullptr && called->result == ResultType::entries)
    return describe_entries(history.atoms, history.lists[op.result]);
  const std::string text = history.atoms.display(op.result);
  const bool has_version = holds == Holds::versioned_value && is_datum(op.result);
  return has_version ? fmt::format("{} (version {})", text, op.version) : text;
}

std::string Model::describe_contents(const History& history, const Entry& entry) const {
  if (holds == Holds::presence) return std::string(when_present);
  return "holds " + describe_result(history, {.result = entry.value, .version = entry.version});
}

std::string Model::describe_size(std::uint64_t size, std::string_view /*when*/) const {
  return counted(size, "key");
}

void Model::read_promise(const std::string& about, const Json& promise, PromiseTable& made) const {
  const Signature* operation = find(about);
  if (operation == nullptr) {
    throw InputError(fmt::format("'promises' has {}, which is not an operation of the {} model",
                                 in_quotes(about), name));
  }
  const std::string word = promise.is_string() ? lower_case(promise.get<std::string>()) : "";
  if (word != "atomic" && word != "alone" && (word != "weak" || !may_be_weak(*operation))) {
    throw InputError(fmt::format(R"(the promise about '{}' must be "atomic"{} or "alone", not {})",
                                 operation->name, may_be_weak(*operation) ? R"(, "weak")" : "",
                                 json_excerpt(promise)));
  }
  made.stated.add(operation->kind);
  if (word != "atomic") (word == "weak" ? made.weak : made.alone).add(operation->kind);
}

}  // namespace hindsight
