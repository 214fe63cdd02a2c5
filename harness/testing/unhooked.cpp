// A library that orders threads where no hook sees it.
#include <atomic>

void unhooked_store(std::atomic<int>& flag, int value) {
  flag.store(value, std::memory_order_release);
}

int unhooked_load(const std::atomic<int>& flag) {
  return flag.load(std::memory_order_acquire);
}
