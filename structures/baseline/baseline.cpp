// Standard containers behind one mutex: plainly correct, so any finding in them is the harness's.
#include <hindsight/adapter.hpp>
#include <map>
#include <mutex>
#include <set>

namespace {

using hindsight::Key;
using hindsight::Value;

class LockedSet {
 public:
  bool insert(Key key) {
    const std::lock_guard lock(mutex_);
    return keys_.insert(key).second;
  }

  bool erase(Key key) {
    const std::lock_guard lock(mutex_);
    return keys_.erase(key) == 1;
  }

  bool contains(Key key) {
    const std::lock_guard lock(mutex_);
    return keys_.contains(key);
  }

 private:
  std::mutex mutex_;
  std::set<Key> keys_;
};

class LockedMap {
 public:
  bool put(Key key, Value value) {
    const std::lock_guard lock(mutex_);
    return entries_.insert_or_assign(key, value).second;
  }

  bool insert(Key key, Value value) {
    const std::lock_guard lock(mutex_);
    return entries_.emplace(key, value).second;
  }

  bool erase(Key key) {
    const std::lock_guard lock(mutex_);
    return entries_.erase(key) == 1;
  }

  std::optional<Value> get(Key key) {
    const std::lock_guard lock(mutex_);
    const auto found = entries_.find(key);
    return found != entries_.end() ? std::optional(found->second) : std::nullopt;
  }

  bool contains(Key key) { return get(key).has_value(); }

  bool cas(Key key, Value expect, Value value) {
    const std::lock_guard lock(mutex_);
    const auto found = entries_.find(key);
    if (found == entries_.end() || found->second != expect) return false;
    found->second = value;
    return true;
  }

 private:
  std::mutex mutex_;
  std::map<Key, Value> entries_;
};

/// The fault: the lock is dropped between the test and the insertion, so two threads can both find
/// the key absent.
class CheckThenActSet : public LockedSet {
 public:
  bool insert(Key key) {
    if (contains(key)) return false;
    LockedSet::insert(key);
    return true;
  }
};

}  // namespace

HINDSIGHT_SET(LockedSet, "baseline/locked-set", "std::set behind one mutex");
HINDSIGHT_MAP(LockedMap, "baseline/locked-map", "std::map behind one mutex");
HINDSIGHT_SET(CheckThenActSet, "mutant/baseline-check-then-act",
              "Tests membership, then takes the lock again to insert");
