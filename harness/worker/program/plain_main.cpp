#include "harness/worker/program/serve.hpp"

int main(int argc, char** argv) {
  return hindsight::run_worker(argc, argv, [](const auto& job, const auto& board) {
    hindsight::Platform real_threads;
    serve(job, board, real_threads);
  });
}
