#include "checkers/check/parallel.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <memory>

namespace hindsight {

Spread spread_over_cores(std::size_t cores) {
  const auto available = static_cast<std::size_t>(tbb::info::default_concurrency());
  const std::size_t width = std::clamp<std::size_t>(cores, 1, available);
  const auto arena = std::make_shared<tbb::task_arena>(static_cast<int>(width));
  // A new thread may share its parent's core for its first 10 ms. So an empty task starts each
  // thread now, while the file is still being read.
  for (std::size_t lane = 1; lane < width; ++lane) arena->enqueue([] {});
  const auto run = [width, arena](std::size_t count, const Spread::Task& task) {
    // Batches are handed out in order, so that an early violation spares the later keys.
    const std::size_t batch = 1 + count / (width * 256);
    std::atomic<std::size_t> next{0};
    arena->execute([&] {
      tbb::parallel_for(std::size_t{0}, width, [&](std::size_t lane) {
        for (auto first = next.fetch_add(batch); first < count; first = next.fetch_add(batch)) {
          for (auto index = first; index < std::min(first + batch, count); ++index) {
            task(index, lane);
          }
        }
      });
    });
  };
  return {width, run};
}

}  // namespace hindsight
