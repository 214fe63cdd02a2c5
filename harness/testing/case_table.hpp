// A set whose inserts run the threads of one small program, picked by `--set case=NAME`.
#pragma once

#include <array>
#include <hindsight/adapter.hpp>
#include <initializer_list>
#include <map>
#include <string>

namespace case_table {

/// Inserts of keys 2 to 4 run these.
template <class State>
using Threads = std::array<void (*)(State&), 3>;

template <class State>
class Table : public std::map<std::string, Threads<State>> {
 public:
  Table(std::initializer_list<void (*)(Table&)> groups) {
    for (const auto add : groups) add(*this);
  }
};

template <class State>
class Case {
 public:
  /// The setting `flaw` makes the program's flawed form.
  Case(const Table<State>& table, const hindsight::Config& config, const char* flaw)
      : state_(config.integer(flaw, 0) != 0) {
    const auto found = table.find(config.text("case"));
    if (found == table.end()) config.refuse("no such case");
    threads_ = found->second;
  }

  bool insert(hindsight::Key key) {
    if (const auto thread = threads_.at(static_cast<std::size_t>(key - 2))) thread(state_);
    return true;
  }
  static bool contains(hindsight::Key /*key*/) { return true; }

  [[nodiscard]] const State& state() const { return state_; }

 private:
  State state_;
  Threads<State> threads_{};
};

}  // namespace case_table
