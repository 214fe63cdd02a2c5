// Decides whether each atomic multi-key operation has one instant for all its parts.
//
// It goes through the calls and returns in order, and keeps all that the keys can be like: see
// worlds.hpp. A search over the keys' joint state would multiply the choices of keys that have
// nothing to do with each other. Here only placing a multi-key operation splits a world, and worlds
// join again as the writes that told them apart return.
//
// An operation is placed only just before some return. Any earlier instant can move up to there,
// along with all that was placed after it. If no world is left after a return, there is no order.
#pragma once

#include <cstdint>
#include <vector>

#include "checkers/history/limits.hpp"
#include "checkers/multikey/key_states.hpp"
#include "checkers/multikey/projection.hpp"
#include "checkers/multikey/worlds.hpp"

namespace hindsight {

/// Reusable. Not thread-safe.
class InstantSearch {
 public:
  /// Each key of `projection` must have passed alone. On a violation, `stuck` is the index in
  /// `history` of the operation by whose return there is no order.
  KeyVerdict check(const History& history, Projection& projection, const CheckLimits& limits);

 private:
  /// A multi-key operation whose instant is sought.
  struct Link {
    enum class Kind : std::uint8_t { parts, count, takes_least, takes_any };

    std::uint32_t origin = 0;
    Kind kind = Kind::parts;
    std::vector<KeyAccess> parts;  // in order of key
    std::uint64_t bit = 0;         // in World::placed
  };

  struct Event {
    Time time;
    bool is_return;
    bool is_link;
    std::uint32_t index;  // in accesses_ or links_
  };

  struct Stop {
    Limit limit;
  };

  [[nodiscard]] bool list_links(const Projection& projection);
  void load_key(Projection& projection, std::size_t key);
  void add_events(const Operation& op, bool is_link, std::size_t index);
  void call(KeyAccess& access);
  void finish(const KeyAccess& access);
  void call(Link& link);
  void finish(const Link& link);
  void place_open_links();
  void place(const Link& link, const World& world);
  void place_count(const World& world, std::span<const std::uint32_t> doubtful, std::size_t wanted);
  void place_take(const Link& link, World world);
  /// Takes the key through `access` in `world`. False if it is illegal there.
  bool apply(const KeyAccess& access, World& world);
  /// The same for several at one instant. Those on one key must be neighbours.
  bool apply(std::span<const KeyAccess> accesses, World& world);
  void close(std::uint32_t key, KeyStates& states);
  void poll();

  const History* history_ = nullptr;
  CheckLimits limits_;
  KeyRules rules_;
  Worlds worlds_;
  std::vector<KeyAccess> accesses_;
  std::vector<std::uint32_t> origins_;  // of accesses_
  std::vector<Link> links_;             // in order of origin
  std::vector<Event> events_;
  bool involves_every_key_ = false;
  std::size_t linked_parts_ = 0;

  std::vector<const Link*> open_;
  std::uint64_t bits_in_use_ = 0;
  std::uint64_t observers_ = 0;
  std::vector<std::uint32_t> links_on_;  // how many open links have a part on each key
  std::uint32_t links_on_all_ = 0;
  bool may_place_more_ = false;  // since the open links were last placed
  std::vector<World> found_;     // by `place`
  std::uint64_t steps_ = 0;
  std::uint64_t next_poll_ = 0;
};

}  // namespace hindsight
