#include <hindsight/adapter.hpp>

#include "read_mostly_set.hpp"

struct ReadersAdapter {
  static constexpr hindsight::Limits limits{.max_threads = ReadMostlySet::most_threads};
  static void start_thread(int thread) { ReadMostlySet::attach(thread); }
  static void stop_thread() { ReadMostlySet::detach(); }

  ReadMostlySet set;

  bool insert(hindsight::Key key) { return set.add(key); }
  bool contains(hindsight::Key key) { return set.has(key); }
};
HINDSIGHT_SET(ReadersAdapter, "my/readers");
