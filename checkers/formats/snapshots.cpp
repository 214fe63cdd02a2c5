#include "checkers/formats/snapshots.hpp"

#include <fmt/format.h>

#include <unordered_map>

namespace hindsight {

void require_snapshots_taken(const History& history, const Diagnostics& diagnostics) {
  std::unordered_map<Atom, const Operation*> takers;
  std::unordered_map<Atom, const Operation*> releasers;
  const auto fail = [&](const Operation& op, const std::string& complaint) {
    diagnostics.fail(
        op.line, fmt::format("snapshot {} {}", history.atoms.display(op.snapshot()), complaint));
  };
  for (const Operation& op : history.operations) {
    if (op.kind == OpKind::release_snapshot) {
      const auto [releaser, is_new] = releasers.emplace(op.snapshot(), &op);
      if (!is_new) fail(op, fmt::format("is also released on line {}", releaser->second->line));
    }
    if (op.kind != OpKind::snapshot) continue;
    const auto [taker, is_new] = takers.emplace(op.snapshot(), &op);
    if (!is_new) {
      fail(op, fmt::format("is also taken on line {}; give each snapshot a name of its own",
                           taker->second->line));
    }
  }
  for (const Operation& op : history.operations) {
    if (history.model->signature(op.kind).snapshot <= SnapshotUse::takes) continue;
    const auto taker = takers.find(op.snapshot());
    if (taker == takers.end()) fail(op, "is used, but no 'snapshot' operation takes it");
    if (taker->second->pending || taker->second->ret > op.call) {
      fail(op, fmt::format("is used before the call that takes it, on line {}, has returned",
                           taker->second->line));
    }
    const auto releaser = releasers.find(op.snapshot());
    if (releaser != releasers.end() && !releaser->second->pending &&
        releaser->second->ret < op.call)
      fail(op, fmt::format("is used after its release on line {}", releaser->second->line));
  }
}

}  // namespace hindsight
