// Restates multi-key operations as operations on single keys, so that each key can still be judged
// alone. Each *part* of one has its interval:
//
//  - A scan is a read of each key in its range. lower_bound and take_min find each key below their
//    result absent, and then find that one or erase it. clear erases each key. size has no parts.
//  - A batch is a put, an erase or a read of each key that it lists. A read of a snapshot has the
//    interval of the call that took that.
//  - Under a weak promise, a key is *touched* if a call that may write it overlaps, whatever that
//    returned. The read of a touched key is dropped if it found nothing, or a value that such a
//    call was giving. A weak batch keeps all its parts. They then say all that the promise does.
//  - Under an atomic promise the parts must also share one instant. They are *linked*, but for
//    reads of untouched keys, which are the same at every instant. See instant_search.hpp.
//  - A cache's keys are then restated again, by cache_rules.hpp.
//
// So a key that fails here proves that the history does.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "checkers/base/spread.hpp"
#include "checkers/history/atom_index.hpp"
#include "checkers/sweeps/key_partition.hpp"

namespace hindsight {

/// Where one of a projected key's operations comes from.
struct Part {
  enum class Role : std::uint8_t {
    free,    ///< An operation of the history, or a part that has an instant of its own.
    linked,  ///< It shares its instant with the other linked parts of its origin, or its snapshot.
    guess,   ///< A pending take_min's erase, which takes effect on one key at most.
  };

  std::uint32_t origin = 0;  ///< An index into the history.
  Role role = Role::free;
};

/// What makes a result wrong whatever the contents are.
struct Malformation {
  enum class Kind : std::uint8_t { out_of_range, out_of_order, shown_twice, wrong_length };

  Kind kind{};
  std::uint32_t origin = 0;
  Atom key = Atom::missing;
  Atom key_before = Atom::missing;  ///< In the same list.
};

/// Reusable, so that short histories allocate little.
class Projection {
 public:
  /// `partition` must have split `history`, with as many lanes, and both must outlive the use of
  /// the keys. False if that would take more than `most_bytes`.
  bool load(const History& history, KeyPartition& partition, std::size_t lanes = 1,
            std::size_t most_bytes = std::numeric_limits<std::size_t>::max());

  /// The first in the history. If there is one, the keys must not be used.
  [[nodiscard]] const std::optional<Malformation>& malformation() const { return malformation_; }

  /// The keys are all that the history names or starts with, but for bounds. They ascend.
  [[nodiscard]] std::size_t size() const { return keys_.size(); }
  [[nodiscard]] Atom atom_of(std::size_t key) const { return keys_[key].atom; }
  [[nodiscard]] std::size_t number_of(Atom key) const { return ranks_[numbers_.find(key)]; }
  /// At least as many as `history_of` gives, and not 0.
  [[nodiscard]] std::uint32_t operations_on(std::size_t key) const;
  [[nodiscard]] bool is_reached(std::size_t key) const {
    return keys_[key].first_visit != keys_[key].visits_end;
  }

  /// The indices of the multi-key operations, but for pending reads.
  [[nodiscard]] std::span<const std::uint32_t> multikey_operations() const { return multikey_; }
  /// The index of the operation during which that one has its instant: for a read of a snapshot,
  /// the call that took it, and otherwise itself.
  [[nodiscard]] std::uint32_t instant_of(std::uint32_t origin) const;
  /// False if a key that was asked for allows more than the history does.
  [[nodiscard]] bool is_exact() const;
  /// The numbers of the first key that has a part of `op`, and of the one after the last.
  [[nodiscard]] std::pair<std::size_t, std::size_t> reach_of(const Operation& op) const;

  /// A history of its own. Both are valid until the next call for that lane.
  KeyHistory history_of(std::size_t key, std::size_t lane = 0);
  [[nodiscard]] std::span<const Part> parts(std::size_t lane = 0) const {
    return lanes_[lane].parts;
  }

  [[nodiscard]] std::size_t bytes() const;

 private:
  static constexpr std::uint32_t none = AtomIndex::none;

  struct Key {
    Atom atom = Atom::missing;
    const Entry* initial = nullptr;
    std::uint32_t in_partition = none;
    std::size_t first_visit = 0;
    std::size_t visits_end = 0;
  };

  /// A multi-key operation's visit to one key.
  struct Visit {
    std::uint32_t origin;
    std::uint32_t place;  // of the key in the batch or else the result, or `none`
  };

  struct Write {
    Time call;
    Time ret;
    Time latest_return;  // of this one and those before it
    Atom value;          // null if it cannot add the key
  };

  struct alignas(128) Lane {
    History history;
    std::vector<Part> parts;
    std::vector<std::uint32_t> indices;
    std::vector<Write> writes;  // by call
    std::vector<Write> pending_writes;
    std::vector<std::uint32_t> doubts;  // see cache_rules.hpp
    bool is_exact = true;
    std::uint32_t stray_repeat = none;  // the origin of a scan that shows an untouched key again

    void add(const Operation& op, Part part);
    void note_write(const Operation& op, const Signature& signature);
    void restate_for_cache(const Entry* initial);
    [[nodiscard]] bool was_giving(const Operation& read, std::size_t called) const;
  };

  Key& key_for(Atom atom);
  void gather_keys();
  /// Calls `visit(first, end)` with runs of keys, once for each visit that `op` may make.
  template <class Visitor>
  void for_each_reach(const Operation& op, const Visitor& visit) const;
  void add_batch_visits(std::uint32_t origin);
  void add_visits(std::uint32_t origin);
  void check_repeats();
  void add_writes(const Key& key, Lane& lane) const;
  void add_reads(const Key& key, Lane& lane) const;
  [[nodiscard]] std::optional<Operation> read_by(Visit visit, Atom key) const;
  [[nodiscard]] std::span<const Visit> visits_to(const Key& key) const {
    return std::span(visits_).subspan(key.first_visit, key.visits_end - key.first_visit);
  }

  const History* history_ = nullptr;
  KeyPartition* partition_ = nullptr;
  std::vector<std::uint32_t> multikey_;
  AtomIndex numbers_;
  std::vector<std::uint32_t> ranks_;  // in keys_, by number
  std::vector<Key> keys_;
  std::vector<Visit> visits_;
  std::unordered_map<Atom, std::uint32_t> snapshots_;  // the call that took each
  std::vector<std::size_t> repeated_;                  // keys that a best-effort scan shows again
  std::optional<Malformation> malformation_;
  std::vector<Lane> lanes_;
};

}  // namespace hindsight
