// What a structure, or a history's header, promises about its operations.
#pragma once

#include "checkers/history/signature.hpp"

namespace hindsight {

/// An operation that is neither weak nor alone is atomic. docs/adapters.md says what each means.
struct PromiseTable {
  OpSet stated;
  OpSet weak;
  OpSet alone;

  [[nodiscard]] bool empty() const { return stated.bits == 0; }
};

constexpr bool may_be_weak(const Signature& operation) {
  return operation.is_multikey();
}

}  // namespace hindsight
