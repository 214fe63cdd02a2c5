#include "harness/controlled/process/large_stacks.hpp"

#include <sys/mman.h>

#include "harness/worker/base/endings.hpp"

namespace hindsight {

Range LargeStacks::take(std::size_t size) {
  const std::uintptr_t start =
      (taken_ == 0 ? large_stacks.start : mapped_[taken_ - 1].end()) + stack_guard;
  if (size > large_stacks.size || start + size > large_stacks.end())
    end_worker(Ending::uncontrollable, "its threads ask for more than 128 GiB of stack in a round");
  const Range stack{start, round_up(size, page_size())};
  if (taken_ == mapped_.size() || mapped_[taken_].size != stack.size) {
    for (; mapped_.size() > taken_; mapped_.pop_back())
      munmap(mapped_.back().data(), mapped_.back().size);
    claim(stack);
    mapped_.push_back(stack);
  }
  return mapped_[taken_++];
}

}  // namespace hindsight
