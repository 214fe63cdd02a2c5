#include "checkers/collections/shared_maps.hpp"

#include <algorithm>

namespace hindsight {
namespace {

/// A bijection, so no two keys have the same priority.
std::uint64_t scrambled(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBU;
  return bits ^ (bits >> 31U);
}

}  // namespace

void SharedMaps::reset() {
  nodes_.assign(1, Node{});
  slots_.assign(64, empty);
}

SharedMaps::Map& SharedMaps::slot_of(Item item, Map left, Map right) {
  const std::uint64_t children = std::uint64_t{left} << 32U | right;
  for (std::size_t i = scrambled(scrambled(children + item.value) + item.key);; ++i) {
    Map& slot = slots_[i & (slots_.size() - 1)];
    const Node& node = nodes_[slot];
    if (slot == empty || (node.item == item && node.left == left && node.right == right))
      return slot;
  }
}

SharedMaps::Map SharedMaps::make(Item item, Map left, Map right) {
  Map& slot = slot_of(item, left, right);
  if (slot != empty) return slot;
  const Map made = slot = static_cast<Map>(nodes_.size());
  nodes_.push_back({item, left, right, size(left) + 1 + size(right),
                    std::max({greatest_weight(left), item.weight, greatest_weight(right)})});
  if (2 * nodes_.size() > slots_.size()) {
    slots_.assign(4 * slots_.size(), empty);
    for (Map map = 1; map <= made; ++map)
      slot_of(nodes_[map].item, nodes_[map].left, nodes_[map].right) = map;
  }
  return made;
}

// NOLINTBEGIN(misc-no-recursion): as deep as the treap

SharedMaps::Map SharedMaps::part_below(Map map, std::uint64_t key) {
  if (map == empty) return empty;
  const Node node = nodes_[map];
  return node.item.key < key ? make(node.item, node.left, part_below(node.right, key))
                             : part_below(node.left, key);
}

SharedMaps::Map SharedMaps::part_above(Map map, std::uint64_t key) {
  if (map == empty) return empty;
  const Node node = nodes_[map];
  return node.item.key > key ? make(node.item, part_above(node.left, key), node.right)
                             : part_above(node.right, key);
}

SharedMaps::Map SharedMaps::joined(Map low, Map high) {
  if (low == empty || high == empty) return low == empty ? high : low;
  const Node first = nodes_[low];
  const Node second = nodes_[high];
  return scrambled(first.item.key) > scrambled(second.item.key)
             ? make(first.item, first.left, joined(first.right, high))
             : make(second.item, joined(low, second.left), second.right);
}

SharedMaps::Map SharedMaps::with(Map map, Item item) {
  const Node node = nodes_[map];
  if (map == empty || scrambled(item.key) > scrambled(node.item.key)) {
    const Map left = part_below(map, item.key);
    return make(item, left, part_above(map, item.key));
  }
  return item.key < node.item.key ? make(node.item, with(node.left, item), node.right)
                                  : make(node.item, node.left, with(node.right, item));
}

SharedMaps::Map SharedMaps::without(Map map, std::uint64_t key) {
  const Node node = nodes_[map];
  if (key == node.item.key) return joined(node.left, node.right);
  return key < node.item.key ? make(node.item, without(node.left, key), node.right)
                             : make(node.item, node.left, without(node.right, key));
}

// NOLINTEND(misc-no-recursion)

const SharedMaps::Item* SharedMaps::first_from(Map map, std::uint64_t key) const {
  const Item* found = nullptr;
  while (map != empty) {
    const Node& node = nodes_[map];
    if (node.item.key >= key) found = &node.item;
    map = node.item.key >= key ? node.left : node.right;
  }
  return found;
}

const SharedMaps::Item* SharedMaps::last_below(Map map, std::uint64_t key) const {
  const Item* found = nullptr;
  while (map != empty) {
    const Node& node = nodes_[map];
    if (node.item.key < key) found = &node.item;
    map = node.item.key < key ? node.right : node.left;
  }
  return found;
}

}  // namespace hindsight
