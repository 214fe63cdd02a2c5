// A counter, as hindsight::check wants to be told of it.
#pragma once

#include <ostream>

struct CounterModel {
  using State = long;
  using Output = long;  // an addition returns 0

  struct Input {
    int amount = 0;  // 0 reads the counter

    bool operator==(const Input&) const = default;
    friend std::ostream& operator<<(std::ostream& out, Input input) {
      return input.amount == 0 ? out << "read()" : out << "add(" << input.amount << ")";
    }
  };

  static State initial() { return 0; }
  static bool is_read(Input input) { return input.amount == 0; }

  static Output apply(State& total, Input input) {
    total += input.amount;
    return is_read(input) ? total : 0;
  }
};
