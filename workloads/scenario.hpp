// What one round asks of a structure.
#pragma once

#include <cstdint>
#include <set>
#include <span>
#include <vector>

#include "workloads/capabilities.hpp"

namespace hindsight {

/// One call, or one key or value of a batch. Arguments that the operation does not take are 0.
/// Those of a user's own operation are in `own_argument_fields`.
struct Step {
  OpKind kind{};
  std::int64_t key = 0;
  std::int64_t expect = 0;  ///< Or the end of a range.
  std::int64_t value = 0;
  std::int64_t version = 0;
  bool then_maintains = false;  ///< In a set-up: maintain() is called once after it.
  /// The slot, from 1, of the snapshot that it uses. Each thread has slots of its own, and thread
  /// 0's last from the set-up to the closing calls.
  std::uint8_t snapshot = 0;
  /// Neighbours that have the same number, other than 0, are one batch: puts and erases a
  /// write_batch, gets a multi_get, and so on. So whatever drops or renames steps works on batches.
  std::uint16_t batch = 0;

  /// The operation that is called.
  [[nodiscard]] OpKind call() const {
    if (batch == 0) return kind;
    switch (kind) {
      case OpKind::get: return OpKind::multi_get;
      case OpKind::push: return OpKind::push_many;
      case OpKind::pop: return OpKind::pop_many;
      default: return OpKind::write_batch;
    }
  }
  [[nodiscard]] bool continues(const Step& last) const {
    return batch != 0 && batch == last.batch && call() == last.call();
  }
  [[nodiscard]] bool writes() const { return structure_operation(kind).writes(); }
  [[nodiscard]] bool is_multikey() const { return structure_operation(kind).is_multikey(); }
  [[nodiscard]] bool adds() const { return structure_operation(kind).effect == Effect::adds; }
  /// Whether it may store a key or a value, and so counts against `max_additions`.
  [[nodiscard]] bool may_add() const { return structure_operation(kind).takes_value(); }
  [[nodiscard]] bool waits() const { return structure_operation(kind).waits; }

  bool operator==(const Step&) const = default;
};

inline constexpr std::array own_argument_fields{&Step::key, &Step::expect, &Step::version};

using Steps = std::vector<Step>;

/// The steps of the first call. `steps` must not be empty.
std::span<const Step> first_call(std::span<const Step> steps);

/// A number for a batch, which differs from `last` and from all but the oldest before that.
constexpr std::uint16_t next_batch(std::uint16_t last) {
  return last == UINT16_MAX ? 1 : last + 1;
}

struct Scenario {
  Steps setup;                 ///< Runs alone, first.
  std::vector<Steps> threads;  ///< Run together.
  Steps closing;               ///< Runs alone, last, and ends by reading every key or value.

  bool operator==(const Scenario&) const = default;

  /// The steps of the set-up and the threads; the closing reads are not counted.
  [[nodiscard]] std::size_t size() const;
  /// The same, with a batch counted once.
  [[nodiscard]] std::size_t calls() const;
};

/// Those of its operations on one key.
std::set<std::int64_t> keys_used(const Scenario& scenario);

/// A call that says what it can of `key`. `value` is for one that writes.
Step reading_of(const Signature& read, std::int64_t key, std::int64_t value, const KeyRange& range);

/// Whether one call of `read` sees every key, so that closing reads need no other.
constexpr bool reads_every_key(const Signature& read) {
  return !read.takes_key() && !read.writes();
}

/// Drops the calls that may add, past the first `most`. The threads share those that the set-up
/// leaves. Returns whether it dropped any.
bool drop_excess_additions(Scenario& scenario, std::uint32_t most);

/// Gives all the threads' operations to one thread, taking one from each in turn.
void merge_threads(Scenario& scenario);

}  // namespace hindsight
