// Page faults and TLB misses are much of the cost of a long history.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>

namespace hindsight {

/// Asks for huge pages behind a large block that has not been touched yet. It is only advice.
inline void prefer_huge_pages(void* block, std::size_t bytes) {
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  if (bytes >= 2 * huge_page && std::align(huge_page, huge_page, block, bytes) != nullptr) {
    madvise(block, bytes / huge_page * huge_page, MADV_HUGEPAGE);
  }
}

}  // namespace hindsight
