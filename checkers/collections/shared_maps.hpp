// Ordered maps that never change, and share their parts. Equal maps have equal numbers, so a map
// can be a state of the search. Each is a treap whose priorities are hashes of its keys.
#pragma once

#include <cstdint>
#include <vector>

namespace hindsight {

class SharedMaps {
 public:
  using Map = std::uint32_t;
  static constexpr Map empty = 0;

  struct Item {
    std::uint64_t key = 0;
    std::uint32_t value = 0;
    std::uint32_t weight = 0;

    bool operator==(const Item&) const = default;
  };

  /// Forgets every map. Call it before any other use.
  void reset();

  /// The key must be absent.
  Map with(Map map, Item item);
  /// The key must be present.
  Map without(Map map, std::uint64_t key);

  // Each is null if there is none, and is valid until a map is made.
  [[nodiscard]] const Item* first_from(Map map, std::uint64_t key) const;
  [[nodiscard]] const Item* last_below(Map map, std::uint64_t key) const;

  [[nodiscard]] std::uint32_t size(Map map) const { return nodes_[map].size; }
  [[nodiscard]] std::uint32_t greatest_weight(Map map) const { return nodes_[map].greatest_weight; }
  [[nodiscard]] std::size_t bytes() const {
    return nodes_.capacity() * sizeof(Node) + slots_.size() * sizeof(Map);
  }

 private:
  struct Node {
    Item item;
    Map left = empty;
    Map right = empty;
    std::uint32_t size = 0;
    std::uint32_t greatest_weight = 0;
  };

  Map make(Item item, Map left, Map right);
  Map& slot_of(Item item, Map left, Map right);
  Map joined(Map low, Map high);
  Map part_below(Map map, std::uint64_t key);
  Map part_above(Map map, std::uint64_t key);

  std::vector<Node> nodes_;
  std::vector<Map> slots_;  // a hash table of the nodes
};

}  // namespace hindsight
