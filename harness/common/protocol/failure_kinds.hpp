// The kinds of finding.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace hindsight {

enum class FailureKind : std::uint8_t {
  violation,
  crash,
  exception,
  deadlock,
  hang,
  invariant,
  use_after_free,
  double_free,
  data_race,
  blocked,
  out_of_bounds,
};

struct FailureKindInfo {
  FailureKind kind;
  std::string_view name;  ///< In files and JSON.
  std::string_view headline;
  bool is_memory_error = false;  ///< A fault in itself, of which other kinds may be only symptoms.
};

inline constexpr std::array failure_kinds{
    FailureKindInfo{FailureKind::violation, "violation", "not linearizable"},
    FailureKindInfo{FailureKind::crash, "crash", "crash"},
    FailureKindInfo{FailureKind::exception, "exception", "exception"},
    FailureKindInfo{FailureKind::deadlock, "deadlock", "deadlock"},
    FailureKindInfo{FailureKind::hang, "hang", "hang"},
    FailureKindInfo{FailureKind::invariant, "invariant", "broken invariant"},
    FailureKindInfo{FailureKind::use_after_free, "use-after-free", "use after free", true},
    FailureKindInfo{FailureKind::double_free, "double-free", "double free", true},
    FailureKindInfo{FailureKind::data_race, "data-race", "data race", true},
    FailureKindInfo{FailureKind::blocked, "blocked", "not lock-free"},
    FailureKindInfo{FailureKind::out_of_bounds, "out-of-bounds", "access out of bounds", true},
};

/// Throws std::out_of_range for a kind that is not in the table.
constexpr const FailureKindInfo& info_of(FailureKind kind) {
  const auto* info = std::ranges::find(failure_kinds, kind, &FailureKindInfo::kind);
  return failure_kinds.at(static_cast<std::size_t>(info - failure_kinds.begin()));
}

constexpr std::string_view name_of(FailureKind kind) {
  return info_of(kind).name;
}
constexpr std::string_view headline(FailureKind kind) {
  return info_of(kind).headline;
}
constexpr bool is_memory_error(FailureKind kind) {
  return info_of(kind).is_memory_error;
}

constexpr std::optional<FailureKind> parse_failure_kind(std::string_view name) {
  const auto* info = std::ranges::find(failure_kinds, name, &FailureKindInfo::name);
  return info != failure_kinds.end() ? std::optional(info->kind) : std::nullopt;
}

}  // namespace hindsight
