// The models, their operations, and what each operation takes and returns.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

namespace hindsight {

enum class OpKind : std::uint8_t { insert, erase, contains, put, get, cas, append };
/// The operations that a structure can have. `append` occurs only in recorded histories.
inline constexpr std::array all_op_kinds{OpKind::insert, OpKind::erase, OpKind::contains,
                                         OpKind::put,    OpKind::get,   OpKind::cas};

/// A structure has one of the first three. A register is a map with one nameless key, so its
/// `write` is a put and its `read` a get.
enum class ModelKind : std::uint8_t { set, map, versioned_map, cas_register, append_map };

enum class ResultType : std::uint8_t {
  none,
  optional_boolean,  ///< May be left out, for APIs that return nothing.
  boolean,
  value,            ///< A value, or null.
  versioned_value,  ///< A value with its version, or null.
};

/// One operation of one model. Every operation but a register's takes a key.
struct Signature {
  OpKind kind{};
  ResultType result{};
  bool takes_expect = false;
  bool takes_value = false;
  bool takes_version = false;
};

struct ModelInfo {
  ModelKind kind;
  std::string_view name;
  std::string_view description;
  std::span<const Signature> signatures;
};

std::span<const ModelInfo> all_models();
std::string_view name_of(ModelKind model);
std::string_view name_of(OpKind kind);
/// As `model` spells it.
std::string_view name_of(OpKind kind, ModelKind model);

/// Null if `model` has no such operation.
const Signature* find_signature(ModelKind model, OpKind kind);

/// Throws InputError, with a suggestion, for an unknown name.
ModelKind parse_history_model(std::string_view name);

/// The same for a structure, so it also throws for a model that only histories have.
ModelKind parse_model(std::string_view name);

/// Accepts any letter case and the usual synonyms. `find` and its like give `get`.
/// Throws InputError, with a suggestion, for an unknown name.
OpKind parse_op_kind(std::string_view name);

/// The same, but empty for an unknown name.
std::optional<OpKind> find_op_kind(std::string_view name);

/// Whether an operation of this kind can change the contents.
constexpr bool is_write(OpKind kind) {
  return kind != OpKind::contains && kind != OpKind::get;
}

}  // namespace hindsight
