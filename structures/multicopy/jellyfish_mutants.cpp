// Each mutant replaces one operation or policy with a faulty one.
#include "multicopy/jellyfish.hpp"

namespace hindsight::structures {
namespace {

struct TrustsEarlierComparison : JellyFishNodes<> {
  using JellyFishNodes::JellyFishNodes;

  void update(Node& node, Versioned versioned) { prepend(node, versioned); }
};

/// The fault: versions are compared before the lock is taken, and not again.
struct ComparesOutsideLock : JellyFish<TrustsEarlierComparison> {
  using JellyFish::JellyFish;

  void put(Key key, Value value, Version version) {
    const std::optional<Versioned> stored = get(key);
    if (!stored || stored->version <= version) JellyFish::put(key, value, version);
  }
};

/// The fault: the second lock is not validated, as if a thread could lose the race only once.
struct ValidatesOnce : LazyLocking {
  using LazyLocking::LazyLocking;

  template <class Node>
  static Node* find_lock(Node* pred, Key key, std::size_t level) {
    pred = find(pred, key, level).first;
    pred->locks[level].lock();
    if (find(pred, key, level).first == pred) return pred;
    pred->locks[level].unlock();
    pred = find(pred, key, level).first;
    pred->locks[level].lock();
    return pred;
  }
};
using SingleValidation = Unvalidated<JellyFish<JellyFishNodes<>, ValidatesOnce>>;

/// The fault: the test and the set are two steps, so two threads can hold it.
class TestThenSetLock {
 public:
  void lock() {
    while (held_.load()) {
    }
    held_.store(true);
  }

  void unlock() { held_.store(false); }

 private:
  std::atomic<bool> held_{false};
};
using BrokenLock = Unvalidated<JellyFish<JellyFishNodes<TestThenSetLock>>>;

}  // namespace
}  // namespace hindsight::structures

using namespace hindsight::structures;

HINDSIGHT_VERSIONED_MAP(Unvalidated<ComparesOutsideLock>, "mutant/jellyfish-unlocked-compare",
                        "Compares versions outside the lock");
HINDSIGHT_VERSIONED_MAP(SingleValidation, "mutant/jellyfish-single-validation",
                        "Validates its first lock but not its second");
HINDSIGHT_VERSIONED_MAP(BrokenLock, "mutant/jellyfish-test-then-set",
                        "Its spin lock tests and sets in two steps");
