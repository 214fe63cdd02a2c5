// A set whose instance has 64 MiB, so that to build one costs far more than a round on it.
#include <atomic>
#include <cstdint>
#include <hindsight/adapter.hpp>
#include <vector>

namespace {

class LargeTable {
 public:
  bool insert(hindsight::Key key) {
    for (std::uint64_t probe = static_cast<std::uint64_t>(key) * 40'503;; ++probe) {
      hindsight::Key found = 0;
      if (slots_[probe % slots_.size()].compare_exchange_strong(found, key)) return true;
      if (found == key) return false;
    }
  }

 private:
  std::vector<std::atomic<hindsight::Key>> slots_ = decltype(slots_)(std::size_t{8} << 20U);
};

}  // namespace

HINDSIGHT_SET(LargeTable, "large-table");
