// The models, their operations, and what each operation takes and returns.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

namespace hindsight {

enum class OpKind : std::uint8_t { insert, erase, contains, put, get, cas };
inline constexpr std::array all_op_kinds{OpKind::insert, OpKind::erase, OpKind::contains,
                                         OpKind::put,    OpKind::get,   OpKind::cas};

enum class ModelKind : std::uint8_t { set, map, versioned_map };

enum class ResultType : std::uint8_t {
  none,
  optional_boolean,  ///< May be left out, for APIs that return nothing.
  boolean,
  value,            ///< A value, or null.
  versioned_value,  ///< A value with its version, or null.
};

/// One operation of one model. Every operation takes a key.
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

/// Null if `model` has no such operation.
const Signature* find_signature(ModelKind model, OpKind kind);

/// Throws InputError, with a suggestion, for an unknown name.
ModelKind parse_model(std::string_view name);

/// Accepts any letter case and the usual synonyms. `find` and its like give `get`.
/// Throws InputError, with a suggestion, for an unknown name.
OpKind parse_op_kind(std::string_view name);

/// Whether an operation of this kind can change the contents.
constexpr bool is_write(OpKind kind) {
  return kind != OpKind::contains && kind != OpKind::get;
}

}  // namespace hindsight
