// The base of the strategies that search only among the clients' steps.
#pragma once

#include "harness/controlled/strategies/random_walk.hpp"

namespace hindsight {

/// Before and after the clients, it walks at random. With the same walk, any threads of the
/// structure's own take the same turns in a script as in each set-up from it.
class ClientStrategy : public Picker {
 public:
  TaskId choose(const Choice& choice) final {
    if (choice.are_clients_running) return choose_client(choice);
    const TaskId next = walk_.choose(choice);
    set_quantum(walk_.quantum());
    set_patience(walk_.patience());
    return next;
  }

 protected:
  void start_walk(std::uint64_t seed) {
    Random draw(seed);
    walk_.start_round(draw, 0);
  }

 private:
  virtual TaskId choose_client(const Choice& choice) = 0;

  RandomWalk walk_;
};

}  // namespace hindsight
