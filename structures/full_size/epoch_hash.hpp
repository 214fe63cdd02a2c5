// A chained hash set whose writers share one lock, and whose searches take none. A search pins the
// epoch in which it starts, and each erase ends an epoch. Erased nodes are gathered in batches, and
// a full batch is freed once no search has pinned an epoch in which one of them was linked.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <mutex>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "common/invariants.hpp"
#include "full_size/hash.hpp"
#include "full_size/sizes.hpp"

namespace hindsight::structures {

using Epoch = std::uint64_t;

struct ChainNode {
  Key key = 0;
  std::atomic<ChainNode*> next{nullptr};
};

struct RetiredBatch {
  std::vector<std::unique_ptr<ChainNode>> nodes;
  Epoch stamp = 0;  ///< A search that pinned a later epoch cannot reach any of the nodes.

  void add(ChainNode* node, Epoch unlinked_in) {
    nodes.emplace_back(node);
    stamp = unlinked_in;
  }
};

/// The current epoch, and those that searches have pinned.
class Epochs {
 public:
  explicit Epochs(std::size_t threads) : pins_(threads) {}

  /// There is a pin for each thread, so one is always free.
  std::size_t pin() {
    for (std::size_t at = 0;; at = (at + 1) % pins_.size()) {
      Epoch expected = unpinned;
      if (pins_[at].epoch.compare_exchange_strong(expected, current_)) return at;
    }
  }

  void unpin(std::size_t pin) { pins_[pin].epoch = unpinned; }

  /// Returns the epoch that ends.
  Epoch advance() { return current_++; }

  /// Later than any epoch, if none is pinned.
  [[nodiscard]] Epoch oldest_pinned() const {
    Epoch oldest = unpinned;
    for (const Pin& pin : pins_) oldest = std::min(oldest, pin.epoch.load());
    return oldest;
  }

  static constexpr Epoch unpinned = std::numeric_limits<Epoch>::max();

 private:
  struct Pin {
    std::atomic<Epoch> epoch{unpinned};
  };

  std::atomic<Epoch> current_{0};
  std::vector<Pin> pins_;
};

template <class Batch = RetiredBatch>
class EpochHash {
 public:
  explicit EpochHash(const Config& config)
      : batch_size_(read_size(config, 1000, 2)),
        batches_freed_(config.counter("batches freed")),
        batches_held_back_(config.counter("batches held back")),
        buckets_(read_size(config, 512, 2)),
        epochs_(static_cast<std::size_t>(config.threads())) {}
  EpochHash(const EpochHash&) = delete;
  EpochHash& operator=(const EpochHash&) = delete;

  ~EpochHash() {
    for (const Link& bucket : buckets_) {
      for (ChainNode* node = bucket; node != nullptr;) delete std::exchange(node, node->next);
    }
  }

  bool contains(Key key) {
    const std::size_t pin = epochs_.pin();
    const bool present = find(key).node != nullptr;
    epochs_.unpin(pin);
    return present;
  }

  bool insert(Key key) {
    const std::lock_guard lock(writing_);
    const Position end = find(key);
    if (end.node != nullptr) return false;
    *end.link = new ChainNode{key};
    return true;
  }

  bool erase(Key key) {
    const std::lock_guard lock(writing_);
    const Position found = find(key);
    if (found.node == nullptr) return false;
    *found.link = found.node->next.load();
    filling_.add(found.node, epochs_.advance());
    if (filling_.nodes.size() == batch_size_) reclaim();
    return true;
  }

  [[nodiscard]] std::string validate() const {
    if (epochs_.oldest_pinned() != Epochs::unpinned) return "an epoch is pinned by no search";
    return first_problem([&] {
      for (std::size_t bucket = 0; bucket < buckets_.size(); ++bucket) {
        std::set<Key> seen;
        for (const ChainNode* node = buckets_[bucket]; node != nullptr; node = node->next) {
          require(home_of(node->key, buckets_.size()) == bucket, "a key is in the wrong bucket",
                  node->key);
          require(seen.insert(node->key).second, "a key is stored twice", node->key);
        }
      }
    });
  }

 private:
  using Link = std::atomic<ChainNode*>;

  struct Position {
    Link* link;
    ChainNode* node;  ///< What the link held: the key's node, or null at the end of the chain.
  };

  /// The caller has a pin or the lock.
  Position find(Key key) {
    for (Link* link = &buckets_[home_of(key, buckets_.size())];;) {
      ChainNode* node = *link;
      if (node == nullptr || node->key == key) return {link, node};
      link = &node->next;
    }
  }

  void reclaim() {
    full_.push_back(std::exchange(filling_, {}));
    const Epoch oldest = epochs_.oldest_pinned();
    batches_freed_.add(
        std::erase_if(full_, [&](const Batch& batch) { return batch.stamp < oldest; }));
    if (!full_.empty()) batches_held_back_.add();
  }

  std::size_t batch_size_;
  Counter batches_freed_;
  Counter batches_held_back_;
  std::vector<Link> buckets_;
  Epochs epochs_;
  std::mutex writing_;  ///< Also guards the batches.
  Batch filling_;
  std::vector<Batch> full_;
};

}  // namespace hindsight::structures
