#include <hindsight/adapter.hpp>

#include "job_queue.hpp"

struct Jobs {
  JobQueue queue;

  void push(hindsight::Value job) { queue.submit(job); }
  std::optional<hindsight::Value> pop() {
    hindsight::Value job = 0;
    return queue.next(job) ? std::optional(job) : std::nullopt;
  }
};

HINDSIGHT_QUEUE(Jobs, "my/jobs");
