// Invariants 1 and 3 to 7 of "Verifying Concurrent Multicopy Search Structures". Invariant 2
// compares two moments, so a stopped structure cannot show it.
#pragma once

#include <optional>

#include "common/graph.hpp"
#include "multicopy/copies.hpp"

namespace hindsight::structures {

/// Invariants 5 and 1, for the key whose last upsert was `latest`.
template <class Nodes>
void check_search_path(Nodes& nodes, const Copy& latest) {
  const Copy* first = nullptr;
  const Copy* previous = nullptr;
  for (auto* node = &nodes.root(); node != nullptr; node = nodes.find_next(*node, latest.key)) {
    const Copy* copy = nodes.in_contents(*node, latest.key);
    if (copy == nullptr) continue;
    require(previous == nullptr || copy->time <= previous->time,
            "a newer copy lies below an older one", latest.key);
    if (first == nullptr) first = copy;
    previous = copy;
  }
  // Unlike the paper, we drop a tombstone at the end of its path.
  require(first != nullptr ? *first == latest : !latest.value,
          "a search would not find the last upsert", latest.key);
}

/// `history` is every upsert, in order. Throws BrokenInvariant.
template <class Nodes>
void check_multicopy(Nodes& nodes, const Copies& history) {
  // Invariants 7 and 6. We hold only a node's own contents to its inset, not all that is in its
  // reach, since a link edge outlives the flow of keys along it.
  graph_of(nodes).check_contents_within_insets();

  nodes.arena().for_each([&](const auto& node) {  // Invariants 4 and 3.
    for (const Copy& copy : node.copies) {
      require(copy.time >= 1 && copy.time <= history.size(), "a copy is from the future", copy.key);
      require(copy == history[copy.time - 1], "a copy was never upserted", copy.key);
    }
  });

  Copies latest;
  for (const Copy& copy : history) put_in_sorted(latest, copy);
  for (const Copy& copy : latest) check_search_path(nodes, copy);
}

}  // namespace hindsight::structures
