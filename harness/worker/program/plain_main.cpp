#include "harness/worker/program/serve.hpp"

int main(int argc, char** argv) {
  return hindsight::run_worker(argc, argv, [](const auto& job, auto& shared) {
    hindsight::Platform real_threads;
    serve(job, shared, real_threads);
  });
}
