#include "checkers/history/vocabulary.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

constexpr std::array set_signatures{
    Signature{OpKind::insert, ResultType::optional_boolean},
    Signature{OpKind::erase, ResultType::optional_boolean},
    Signature{OpKind::contains, ResultType::boolean},
};

constexpr std::array map_signatures{
    Signature{.kind = OpKind::put, .result = ResultType::optional_boolean, .takes_value = true},
    Signature{.kind = OpKind::insert, .result = ResultType::optional_boolean, .takes_value = true},
    Signature{OpKind::erase, ResultType::optional_boolean},
    Signature{OpKind::get, ResultType::value},
    Signature{OpKind::contains, ResultType::boolean},
    Signature{.kind = OpKind::cas,
              .result = ResultType::boolean,
              .takes_expect = true,
              .takes_value = true},
};

constexpr std::array versioned_map_signatures{
    Signature{.kind = OpKind::put, .takes_value = true, .takes_version = true},
    Signature{OpKind::get, ResultType::versioned_value},
};

constexpr std::array register_signatures{
    Signature{.kind = OpKind::put, .takes_value = true},
    Signature{OpKind::get, ResultType::value},
    map_signatures.back(),
};

constexpr std::array append_map_signatures{
    Signature{.kind = OpKind::put, .takes_value = true},
    Signature{.kind = OpKind::append, .takes_value = true},
    Signature{OpKind::get, ResultType::value},
};

// In the order of ModelKind.
constexpr std::array models{
    ModelInfo{ModelKind::set, "set", "Keys: insert, erase, contains", set_signatures},
    ModelInfo{ModelKind::map, "map", "Keys with values: put, insert, erase, get, contains, cas",
              map_signatures},
    ModelInfo{ModelKind::versioned_map, "versioned-map",
              "A map that ignores a put older than the stored version: put, get",
              versioned_map_signatures},
    ModelInfo{ModelKind::cas_register, "register",
              "One value, in recorded histories only: write, read, cas", register_signatures},
    ModelInfo{ModelKind::append_map, "append-map",
              "Keys with strings, in recorded histories only: put, append, get",
              append_map_signatures},
};

struct Spelling {
  std::string_view name;
  OpKind kind;
};

// The proper names come first, in the order of OpKind.
constexpr auto spellings = std::to_array<Spelling>({
    {"insert", OpKind::insert},
    {"erase", OpKind::erase},
    {"contains", OpKind::contains},
    {"put", OpKind::put},
    {"get", OpKind::get},
    {"cas", OpKind::cas},
    {"append", OpKind::append},
    {"write", OpKind::put},
    {"read", OpKind::get},
    {"add", OpKind::insert},
    {"putifabsent", OpKind::insert},
    {"remove", OpKind::erase},
    {"delete", OpKind::erase},
    {"del", OpKind::erase},
    {"has", OpKind::contains},
    {"member", OpKind::contains},
    {"exists", OpKind::contains},
    {"containskey", OpKind::contains},
    {"upsert", OpKind::put},
    {"set", OpKind::put},
    {"insertorassign", OpKind::put},
    {"find", OpKind::get},
    {"lookup", OpKind::get},
    {"search", OpKind::get},
    {"compareandset", OpKind::cas},
    {"compareandswap", OpKind::cas},
});

std::optional<OpKind> spelt_exactly(std::string_view name) {
  for (const Spelling& spelling : spellings) {
    if (spelling.name == name) return spelling.kind;
  }
  return std::nullopt;
}

}  // namespace

std::span<const ModelInfo> all_models() {
  return models;
}

std::string_view name_of(ModelKind model) {
  return models.at(static_cast<std::size_t>(model)).name;
}

std::string_view name_of(OpKind kind) {
  return spellings.at(static_cast<std::size_t>(kind)).name;
}

std::string_view name_of(OpKind kind, ModelKind model) {
  if (model == ModelKind::cas_register && kind == OpKind::put) return "write";
  if (model == ModelKind::cas_register && kind == OpKind::get) return "read";
  return name_of(kind);
}

const Signature* find_signature(ModelKind model, OpKind kind) {
  for (const Signature& signature : models.at(static_cast<std::size_t>(model)).signatures) {
    if (signature.kind == kind) return &signature;
  }
  return nullptr;
}

ModelKind parse_history_model(std::string_view name) {
  std::string wanted = lower_case(name);
  std::replace(wanted.begin(), wanted.end(), '_', '-');
  if (wanted == "cas-register") return ModelKind::cas_register;  // Knossos's name for it
  std::vector<std::string> names;
  for (const ModelInfo& model : models) {
    if (model.name == wanted) return model.kind;
    names.emplace_back(model.name);
  }
  throw InputError(unknown_name("model", name, names));
}

ModelKind parse_model(std::string_view name) {
  const ModelKind model = parse_history_model(name);
  if (model <= ModelKind::versioned_map) return model;
  throw InputError("the " + std::string(name_of(model)) +
                   " model is for recorded histories; a structure is a set, map or versioned-map");
}

std::optional<OpKind> find_op_kind(std::string_view name) {
  if (const auto kind = spelt_exactly(name)) return kind;
  std::string wanted = lower_case(name);
  std::erase_if(wanted, [](char c) { return c == '_' || c == '-' || c == ' '; });
  return spelt_exactly(wanted);
}

OpKind parse_op_kind(std::string_view name) {
  if (const auto kind = find_op_kind(name)) return *kind;
  std::vector<std::string> names{"write", "read", "append"};
  for (const OpKind kind : all_op_kinds) names.emplace_back(name_of(kind));
  throw InputError(unknown_name("operation", name, names));
}

}  // namespace hindsight
