// Two lock-free linked collections. A mutant replaces one of the steps that each names.
#pragma once

#include <optional>

#include "queues/node_pool.hpp"

namespace hindsight::structures {

struct LinkedSteps {
  /// Sets `link` to `node` if it is still as it was `seen`.
  static bool swing(std::atomic<Link>& link, Link seen, std::uint32_t node) {
    return link.compare_exchange_strong(seen, seen.changed_to(node));
  }
  static bool append(std::atomic<Link>& next, Link seen, std::uint32_t node) {
    return swing(next, seen, node);
  }
  /// `seen` was read before the CAS that removed it. Since then the node may have been reused.
  static Value removed_value(Value seen, const NodePool::Node& /*node*/) { return seen; }
};

/// From Treiber, "Systems Programming: Coping with Parallelism".
template <class Steps = LinkedSteps>
class TreiberStack {
 public:
  static constexpr Limits limits = NodePool::limits;

  explicit TreiberStack(const Config& config) : pool_(config) {}

  void push(Value value) {
    const std::uint32_t node = pool_.take();
    pool_[node].value = value;
    for (;;) {
      const Link top = top_;
      pool_[node].next = Link{top.node};
      if (Steps::swing(top_, top, node)) return;
    }
  }

  std::optional<Value> pop() {
    for (;;) {
      const Link top = top_;
      if (top.node == 0) return std::nullopt;
      if (!Steps::swing(top_, top, pool_[top.node].next.load().node)) continue;
      const Value value = pool_[top.node].value;
      pool_.give_back(top.node);
      return value;
    }
  }

 private:
  NodePool pool_;
  std::atomic<Link> top_;
};

/// From Michael and Scott, "Simple, Fast, and Practical Non-Blocking and Blocking Concurrent Queue
/// Algorithms". The head is a dummy node, and the tail is at most one node behind.
template <class Steps = LinkedSteps>
class MichaelScottQueue {
 public:
  static constexpr Limits limits = NodePool::limits;

  explicit MichaelScottQueue(const Config& config)
      : pool_(config),
        head_(Link{pool_.take()}),
        tail_(head_.load()),
        helps_(config.counter("tails helped")) {}

  void push(Value value) {
    const std::uint32_t node = pool_.take();
    pool_[node].value = value;
    pool_[node].next = pool_[node].next.load().changed_to(0);
    for (;;) {
      const Link tail = tail_;
      const Link next = pool_[tail.node].next;
      if (tail != tail_.load()) continue;
      if (next.node != 0) {
        help(tail, next);
      } else if (Steps::append(pool_[tail.node].next, next, node)) {
        Steps::swing(tail_, tail, node);
        return;
      }
    }
  }

  std::optional<Value> pop() {
    for (;;) {
      const Link head = head_;
      const Link tail = tail_;
      const Link next = pool_[head.node].next;
      if (head != head_.load()) continue;
      if (next.node == 0) return std::nullopt;
      if (head.node == tail.node) {
        help(tail, next);
        continue;
      }
      const Value seen = pool_[next.node].value;
      if (!Steps::swing(head_, head, next.node)) continue;
      pool_.give_back(head.node);
      return Steps::removed_value(seen, pool_[next.node]);
    }
  }

 private:
  void help(Link tail, Link next) {
    helps_.add();
    Steps::swing(tail_, tail, next.node);
  }

  NodePool pool_;
  std::atomic<Link> head_;
  std::atomic<Link> tail_;
  Counter helps_;
};

}  // namespace hindsight::structures
