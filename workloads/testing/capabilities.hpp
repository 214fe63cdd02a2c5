// Capabilities for tests.
#pragma once

#include <initializer_list>

#include "checkers/models/guarded_models.hpp"
#include "checkers/models/versioned_map.hpp"
#include "workloads/capabilities.hpp"

namespace hindsight::testing {

inline Capabilities only(const Model* model, std::initializer_list<OpKind> kinds) {
  Capabilities can{.model = model};
  for (const OpKind kind : kinds) {
    const Signature* signature = model->find(kind);
    if (signature == nullptr) continue;
    can.operations.add(kind);
    if (signature->result != ResultType::none) can.with_results.add(kind);
  }
  return can;
}

inline Capabilities all_of_model(const Model* model) {
  return only(model, {OpKind::insert, OpKind::erase, OpKind::contains, OpKind::put, OpKind::get,
                      OpKind::cas});
}

/// Every operation of `model`, each of the newer ones promised atomic.
inline Capabilities with_every_promise(const Model* model) {
  Capabilities can{.model = model};
  for (const Signature& operation : model->operations) {
    can.operations.add(operation.kind);
    if (operation.result != ResultType::none) can.with_results.add(operation.kind);
    if (operation.needs_promise) can.promises.stated.add(operation.kind);
  }
  if (can.operations.has(OpKind::reopen)) can.promises.alone.add(OpKind::reopen);
  return can;
}

}  // namespace hindsight::testing
