// A new node type for the lock-coupling template: a linked list of small sorted arrays. The code is
// all sequential, and the template supplies the locking.
//
//   hindsight run examples/chunk_list.cpp -- -Istructures
#include <mutex>
#include <vector>

#include "common/arena.hpp"
#include "common/settings.hpp"
#include "single_copy/coupling.hpp"
#include "single_copy/nodes/key_array.hpp"

using hindsight::Key;
using namespace hindsight::structures;

struct Chunk {
  std::vector<Key> keys;
  Keys onward = Keys::none();  ///< The edgeset of the edge to `next`.
  Chunk* next = nullptr;
  std::mutex mutex;
};

class ChunkNodes : public RootedNodes<Chunk> {
 public:
  explicit ChunkNodes(const hindsight::Config& config)
      : capacity_(read_capacity(config, 1)), splits_(config.counter("splits")) {}

  static Chunk* find_next(const Chunk& chunk, Key key) {
    return chunk.onward.contains(key) ? chunk.next : nullptr;
  }

  Outcome decisive_op(const Request& request, Chunk* /*parent*/, Chunk& chunk) {
    const Outcome outcome = apply_to_array(request, chunk.keys);
    if (chunk.keys.size() > capacity_) split(chunk);
    return outcome;
  }

  static Shape shape(const Chunk& chunk) {
    return {checked_array(chunk.keys), {{chunk.next, chunk.onward}}};
  }

 private:
  void split(Chunk& chunk) {
    const auto middle = chunk.keys.begin() + std::ssize(chunk.keys) / 2;
    chunk.next = &arena().make(std::vector(middle, chunk.keys.end()), chunk.onward, chunk.next);
    chunk.onward = Keys::from(*middle);
    chunk.keys.erase(middle, chunk.keys.end());
    splits_.add();
  }

  std::size_t capacity_;
  hindsight::Counter splits_;
};

HINDSIGHT_SET(AsSet<Coupling<ChunkNodes>>, "coupling/chunk-list", "Linked list of sorted arrays");
