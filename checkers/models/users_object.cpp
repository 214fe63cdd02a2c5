#include "checkers/models/users_object.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <mutex>
#include <nlohmann/json.hpp>

#include "checkers/base/text.hpp"
#include "checkers/search/key_solver.hpp"

namespace hindsight {
namespace {

// NOLINTNEXTLINE(cppcoreguidelines-avoid-non-const-global-variables): a worker has one structure
ObjectStates* object_states = nullptr;

class ObjectSolver final : public Problem, public KeySolver {
 public:
  Problem& load(const KeyHistory& key) override {
    if (object_states == nullptr)
      throw InputError("only its plug-in has this object's model; 'replay' judges it");
    key_ = key;
    intervals.clear();
    key.for_each([&](std::uint32_t number, const Operation& op) {
      intervals.push_back({op.call, op.ret, number, op.pending});
    });
    return *this;
  }

  State step(State state, std::uint32_t number, Time /*now*/) override {
    const Operation& op = key_[number];
    const auto [after, result] = object_states->apply(state, op);
    return op.result == Atom::missing || op.result == result ? after : illegal;
  }

  Atom result_in(State state, std::uint32_t number) override {
    return object_states->apply(state, key_[number]).result;
  }

  [[nodiscard]] bool interchangeable(std::uint32_t a, std::uint32_t b,
                                     Time /*now*/) const override {
    return key_[a].kind == key_[b].kind && key_[a].result == key_[b].result &&
           key_[a].own_arguments() == key_[b].own_arguments();
  }

  [[nodiscard]] std::size_t bytes() const override { return object_states->bytes(); }

 private:
  KeyHistory key_;
};

class UsersObject final : public Model {
 public:
  UsersObject(std::string_view declared, std::span<const Signature> signatures)
      : Model({.name = users_object_name,
               .operations = signatures,
               .keys = KeyUse::never,
               .holds = Holds::opaque,
               .subject = "the object",
               .format_version = std::ranges::any_of(signatures, &Signature::returns_list) ? 3 : 2,
               .declaration = declared}) {}

  [[nodiscard]] std::unique_ptr<KeySolver> make_solver() const override {
    return std::make_unique<ObjectSolver>();
  }

  [[nodiscard]] bool is_loaded() const override { return object_states != nullptr; }

  [[nodiscard]] std::string header_fields() const override {
    return fmt::format(R"(,"operations":{})", declaration);
  }
};

Signature declared_signature(std::size_t number, std::string_view name,
                             const nlohmann::json& form) {
  const auto malformed = [&] {
    return InputError(fmt::format(
        R"(the operation {} must be a name with a form such as {{"arguments":["key"],"result":"integer"}})",
        in_quotes(name)));
  };
  const auto is_in_name = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  Signature signature{.kind = own_kind(number),
                      .name = name,
                      .abi_code = structure_operation(own_kind(number)).abi_code,
                      .effect = Effect::updates,
                      .extent = Extent::none};
  if (name.empty() || !std::ranges::all_of(name, is_in_name) || !form.is_object())
    throw malformed();
  const nlohmann::json arguments = form.value("arguments", nlohmann::json::array());
  if (!arguments.is_array() || arguments.size() > signature.draws.size()) throw malformed();
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const auto* draw = std::find(draw_names.begin() + 1, draw_names.end(),
                                 arguments[i].is_string() ? arguments[i].get<std::string>() : "");
    if (draw == draw_names.end()) throw malformed();
    signature.draws.at(i) = static_cast<Draw>(draw - draw_names.begin());
  }
  if (!form.contains("result")) return signature;
  for (const auto& [type, word] : own_results) {
    if (form["result"] == word) signature.result = type;
  }
  if (signature.result == ResultType::none) throw malformed();
  return signature;
}

/// A model, and what it points into.
// NOLINTNEXTLINE(bugprone-exception-escape): it sees a throw that a null JSON value never reaches
struct Declared {
  nlohmann::json operations;
  std::vector<Signature> signatures;
  std::optional<UsersObject> model;
};

}  // namespace

const Model* users_object(const Json& operations) {
  if (!operations.is_object() || operations.empty() || operations.size() > most_own_operations) {
    throw InputError(fmt::format("an object's 'operations' must declare from 1 to {} of them",
                                 most_own_operations));
  }
  static std::mutex mutex;
  static std::map<std::string, Declared> known;
  const std::lock_guard lock(mutex);
  const nlohmann::json sorted = nlohmann::json::parse(operations.dump());
  auto& [text, declared] = *known.try_emplace(sorted.dump()).first;
  if (declared.model) return &*declared.model;
  declared.operations = sorted;
  declared.signatures.clear();
  for (const auto& [name, form] : declared.operations.get_ref<const nlohmann::json::object_t&>())
    declared.signatures.push_back(declared_signature(declared.signatures.size(), name, form));
  return &declared.model.emplace(text, declared.signatures);
}

void set_object_states(ObjectStates* states) {
  object_states = states;
}

Atom whole_list(AtomTable& atoms, ResultType type, std::span<const ShownEntry> items) {
  std::vector<std::string> texts;
  texts.reserve(items.size());
  for (const auto& [first, second] : items) {
    texts.push_back(type == ResultType::pairs ? fmt::format("[{},{}]", first, second)
                                              : std::to_string(first));
  }
  return atoms.whole_list("[" + joined(texts, ",") + "]");
}

std::vector<std::string> argument_fields(const Signature& operation) {
  std::vector<std::string> fields;
  for (const Draw& draw : operation.draws) {
    if (draw == Draw::none) break;
    const auto earlier = std::count(operation.draws.data(), &draw, draw);
    fields.push_back(std::string(draw_names.at(static_cast<std::size_t>(draw))) +
                     (earlier == 0 ? "" : std::to_string(earlier + 1)));
  }
  return fields;
}

}  // namespace hindsight
