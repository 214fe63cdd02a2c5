#include "checkers/history/model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <stdexcept>
#include <vector>

#include "checkers/base/text.hpp"
#include "checkers/history/call_text.hpp"
#include "checkers/history/history.hpp"

namespace hindsight {
namespace {

PromiseKind parse_promise(std::string_view about, const Json& promise,
                          const std::vector<PromiseKind>& choices) {
  std::string word = promise.is_string() ? lower_case(promise.get<std::string>()) : "";
  std::ranges::replace(word, '-', '_');
  std::vector<std::string> names;
  for (const PromiseKind choice : choices) {
    if (word == name_of(choice)) return choice;
    names.push_back(fmt::format(R"("{}")", name_of(choice)));
  }
  throw InputError(fmt::format("the promise about '{}' must be {}, not {}", about,
                               joined_with_or(names), json_excerpt(promise)));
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

bool Model::could_be_impossible(const Operation& op, const PromiseTable& made) const {
  if (made.is_cache() && op.kind == OpKind::get) return is_datum(op.result);
  return op.result != Atom::missing || !signature(op.kind).needs.empty();
}

StateLeft Model::state_left_by(const Operation& op) const {
  const Signature& called = signature(op.kind);
  return {!called.writes() && called.returns_value() ? op.result : Atom::missing};
}

std::string Model::describe_call(const History& history, const Operation& op) const {
  return call_text(history, op, plain_style(history.atoms));
}

std::string Model::describe_result(const History& history, const Operation& op) const {
  return result_text(history, op, plain_style(history.atoms));
}

std::string Model::describe_contents(const History& history, const Entry& entry) const {
  if (holds == Holds::presence) return std::string(when_present);
  return "holds " + describe_result(history, {.result = entry.value, .version = entry.version});
}

std::string Model::describe_size(std::uint64_t size, std::string_view /*when*/) const {
  return counted(size, "key");
}

void Model::read_promise(const std::string& about, const Json& promise, PromiseTable& made) const {
  const auto whole = std::ranges::find(promises, lower_case(about), &CollectionPromise::name);
  if (whole != promises.end())
    return whole->make(made, parse_promise(whole->name, promise, whole->choices()));
  const Signature* operation = find(about);
  if (is_collection() && (operation == nullptr || !operation->is_batch())) {
    throw InputError(
        unknown_name("promise", about, {"order", "empty", "full", "push_many", "pop_many"}));
  }
  if (operation == nullptr) {
    throw InputError(fmt::format("'promises' has {}, which is not an operation of the {} model",
                                 in_quotes(about), name));
  }
  std::vector<PromiseKind> choices = promises_about(*operation);
  const bool can_be_cache = has_guarded_writes && keys == KeyUse::always;
  if (!can_be_cache) std::erase(choices, PromiseKind::best_effort);
  made.make(operation->kind, parse_promise(operation->name, promise, choices));
}

}  // namespace hindsight
