// A lock-free LSM tree, which section 10.5 of Patel's dissertation leaves open.
//
// The whole structure is one immutable snapshot: a memtable and a list of sorted runs. A search
// takes effect as it loads the snapshot, and an upsert, flush or compaction as its CAS replaces it.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "common/arena.hpp"
#include "common/settings.hpp"
#include "multicopy/merging.hpp"

namespace hindsight::structures {

struct Snapshot {
  Copies memtable;                  ///< In upsert order.
  std::vector<const Copies*> runs;  ///< Newest first.
  std::size_t clock = 0;            ///< The time of the last upsert.

  [[nodiscard]] MergedCopies merged(const Keys& keys) const {
    MergedCopies copies;
    copies.add_log(memtable, keys);
    for (const Copies* run : runs) copies.add_sorted(*run, keys);
    return copies;
  }
};

/// Holds the current snapshot.
class SnapshotCell {
 public:
  explicit SnapshotCell(const Config& config) : failed_cas_(config.counter("failed CAS")) {}

  [[nodiscard]] const Snapshot& load() const { return *current_.load(); }

  /// Applies `edit` to a copy of the snapshot and installs that, atomically, unless `edit` returns
  /// false. Returns whether it did. `edit` runs again after each lost race.
  template <class Edit>
  bool update(Edit edit) {
    for (const Snapshot* seen = current_.load();; failed_cas_.add()) {
      const Snapshot* edited = edited_copy(*seen, edit);
      if (edited == nullptr) return false;
      if (current_.compare_exchange_strong(seen, edited)) return true;
    }
  }

 protected:
  template <class Edit>
  const Snapshot* edited_copy(Snapshot copy, Edit& edit) {
    return edit(copy) ? &snapshots_.make(std::move(copy)) : nullptr;
  }

  std::atomic<const Snapshot*>& current() { return current_; }

 private:
  Arena<Snapshot> snapshots_;
  std::atomic<const Snapshot*> current_{&snapshots_.make()};
  Counter failed_cas_;
};

template <class Cell = SnapshotCell>
class LockFreeLsm {
 public:
  explicit LockFreeLsm(const Config& config)
      : capacity_(read_capacity(config, 1)),
        cell_(config),
        flushes_(config.counter("flushes")),
        compactions_(config.counter("compactions")) {}

  /// No snapshot is changed or freed while the structure lives.
  struct View {
    const Snapshot* snapshot;

    [[nodiscard]] std::optional<Value> get(Key key) const {
      if (const Copy* copy = find_in_log(snapshot->memtable, key)) return copy->value;
      for (const Copies* run : snapshot->runs) {
        if (const Copy* copy = find_in_sorted(*run, key)) return copy->value;
      }
      return std::nullopt;
    }

    [[nodiscard]] Entries scan(Key from, Key to) const {
      Collection all(Keys::from(from) & Keys::below(to));
      snapshot->merged(all.rest()).offer_to(all);
      return all.take();
    }
  };

  View view() { return {&cell_.load()}; }
  std::optional<Value> search(Key key) { return view().get(key); }

  /// It reads one snapshot, and so is atomic.
  void collect(Collection& collection) {
    const Snapshot& snapshot = cell_.load();
    collect_by_windows(collection, [&](const Keys& window) { return snapshot.merged(window); });
  }

  void upsert(Key key, std::optional<Value> value) { upsert_all(std::array{Write{key, value}}); }

  /// They enter the memtable together, even if that takes it past its capacity.
  void upsert_all(std::span<const Write> writes) {
    const auto append = [&](Snapshot& snapshot) {
      if (snapshot.memtable.size() >= capacity_) return false;
      for (const auto& [key, value] : writes)
        snapshot.memtable.push_back({key, value, ++snapshot.clock});
      return true;
    };
    // A client never waits for the maintenance thread. It does the work itself.
    while (!cell_.update(append)) {
      flush();
      while (cell_.load().runs.size() > most_idle_runs && compact()) {
      }
    }
  }

  bool maintain() { return flush() || compact(); }

  /// The multicopy invariants 4 and 5. The others speak of graphs and histories that it does not
  /// have.
  std::string validate() {
    return first_problem([&] {
      const Snapshot& snapshot = cell_.load();
      std::size_t newest_allowed = snapshot.clock;
      const auto check_ages = [&](const Copies& copies) {
        const std::size_t limit = newest_allowed;
        for (const Copy& copy : copies) {
          require(copy.time <= limit, "a newer copy lies below an older one", copy.key);
          newest_allowed = std::min(newest_allowed, copy.time - 1);
        }
      };
      check_ages(snapshot.memtable);
      for (const Copies* run : snapshot.runs) {
        check_sorted(*run);
        check_ages(*run);
      }
    });
  }

  Cell& cell() { return cell_; }

 private:
  static constexpr std::size_t most_idle_runs = 3;

  /// Turns a full memtable into the newest run.
  bool flush() {
    const bool flushed = cell_.update([&](Snapshot& snapshot) {
      if (snapshot.memtable.size() < capacity_) return false;
      Copies& run = runs_.make();
      for (const Copy& copy : std::exchange(snapshot.memtable, {})) put_in_sorted(run, copy);
      snapshot.runs.insert(snapshot.runs.begin(), &run);
      return true;
    });
    if (flushed) flushes_.add();
    return flushed;
  }

  /// Merges the first two neighbours whose sizes have not doubled, and returns whether it did. The
  /// merge is done once, and installed in any snapshot where the two are still neighbours.
  bool compact() {
    const std::vector<const Copies*>& runs = cell_.load().runs;
    const auto pair = std::adjacent_find(runs.begin(), runs.end(), [](auto* newer, auto* older) {
      return older->size() < 2 * newer->size() || older->empty() || newer->empty();
    });
    if (pair == runs.end()) return false;
    Copies& merged = runs_.make(*pair[1]);
    for (const Copy& copy : *pair[0]) put_in_sorted(merged, copy);
    // Runs arrive only at the front, so the last stays last and its tombstones hide nothing.
    if (pair + 2 == runs.end()) std::erase_if(merged, [](const Copy& copy) { return !copy.value; });

    const bool installed = cell_.update([&](Snapshot& snapshot) {
      const auto place = std::search(snapshot.runs.begin(), snapshot.runs.end(), pair, pair + 2);
      if (place == snapshot.runs.end()) return false;
      *snapshot.runs.erase(place) = &merged;
      return true;
    });
    if (installed) compactions_.add();
    return installed;
  }

  std::size_t capacity_;
  Arena<Copies> runs_;
  Cell cell_;
  Counter flushes_;
  Counter compactions_;
};

}  // namespace hindsight::structures
