// Capabilities for tests.
#pragma once

#include <initializer_list>

#include "workloads/capabilities.hpp"

namespace hindsight::testing {

inline Capabilities only(ModelKind model, std::initializer_list<OpKind> kinds) {
  Capabilities can{.model = model};
  for (const OpKind kind : kinds) {
    const Signature* signature = find_signature(model, kind);
    if (signature == nullptr) continue;
    can.operations.add(kind);
    if (signature->result != ResultType::none) can.with_results.add(kind);
  }
  return can;
}

inline Capabilities all_of_model(ModelKind model) {
  return only(model, {OpKind::insert, OpKind::erase, OpKind::contains, OpKind::put, OpKind::get,
                      OpKind::cas});
}

}  // namespace hindsight::testing
