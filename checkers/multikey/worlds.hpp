// All that a set of keys can be like at a moment, kept as a short sum of products.
#pragma once

#include <cstdint>
#include <set>
#include <utility>
#include <vector>

#include "checkers/multikey/key_states.hpp"

namespace hindsight {

/// One way for the open multi-key operations to have been placed. Within it the keys are
/// independent: each may be in any of its states, whatever the others are in.
struct World {
  std::uint64_t placed = 0;
  /// By key. It has the shared states of every other key.
  std::vector<std::pair<std::uint32_t, KeyStates>> own;
};

/// No world covers another.
class Worlds {
 public:
  /// One world, with no keys.
  void clear();
  void add_key(KeyStates states);

  [[nodiscard]] const std::vector<World>& all() const { return worlds_; }
  [[nodiscard]] const KeyStates& states_in(const World& world, std::uint32_t key) const;
  void set_states(World& world, std::uint32_t key, KeyStates states) const;

  /// How many keys are surely present in `world`. Those that may be are put in `doubtful`.
  std::size_t count_present(const World& world, std::vector<std::uint32_t>& doubtful) const;

  /// Calls `change` on the key's states in every world, and drops the worlds that have none left.
  template <class Change>
  void change_key(std::uint32_t key, const Change& change) {
    change(shared_[key]);
    bool differs = false;
    for (World& world : worlds_) {
      KeyStates* own = own_states(world, key);
      if (own != nullptr) change(*own);
      differs = differs || own != nullptr;
    }
    settle(key, differs);
  }

  /// Says which bits of `World::placed` stand for operations that only observe.
  void set_observers(std::uint64_t bits) { observers_ = bits; }
  /// False if `world` is covered already. It may be merged with others.
  bool add(World world);
  /// Keeps the worlds that have placed this operation, and frees its bit.
  void retire(std::uint64_t bit);

  [[nodiscard]] std::uint64_t steps() const { return steps_; }
  [[nodiscard]] std::size_t bytes() const;

 private:
  /// How one world stands to another.
  struct Relation {
    bool covers = true;
    bool is_covered = true;
    std::size_t differences = 0;
    std::uint32_t differing_key = 0;
  };

  static KeyStates* own_states(World& world, std::uint32_t key);
  Relation relate(const World& a, const World& b);
  void settle(std::uint32_t key, bool differed);
  void share_if_possible(std::uint32_t key);
  void note_presence(std::uint32_t key);
  void simplify();

  std::vector<World> worlds_;
  std::vector<KeyStates> shared_;  // empty for a key that every world has its own states of
  std::uint64_t observers_ = 0;
  // By the shared states.
  std::vector<bool> is_surely_present_;
  std::size_t surely_present_ = 0;
  std::vector<bool> is_doubtful_;
  std::set<std::uint32_t> doubtful_;
  std::uint64_t steps_ = 0;
};

}  // namespace hindsight
