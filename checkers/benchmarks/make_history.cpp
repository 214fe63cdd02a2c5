// Writes one history of the checking benchmark to standard output.
#include <algorithm>
#include <iostream>
#include <string>

#include "checkers/formats/writer.hpp"
#include "checkers/testing/random_history.hpp"

namespace hindsight {
namespace {

/// Makes `count` writes, evenly spread, never return.
void leave_pending(History& history, std::size_t count) {
  std::vector<Operation*> writes;
  for (Operation& op : history.operations) {
    if (!only_observes(*history.model, op)) writes.push_back(&op);
  }
  for (std::size_t i = 0; i < count; ++i) {
    Operation& op = *writes.at(i * writes.size() / count);
    op.pending = true;
    op.result = Atom::missing;
  }
}

/// Makes a get in the last hundredth return a value from the hundredth before.
void add_stale_get(History& history) {
  auto& operations = history.operations;
  const auto hundredth = static_cast<std::ptrdiff_t>(operations.size() / 100);
  const auto found_a_value = [](const Operation& op) {
    return op.key == Atom{0} && is_datum(op.result);
  };
  const auto stale =
      std::find_if(operations.rbegin() + hundredth, operations.rend(), found_a_value);
  stale->result = std::find_if(stale + hundredth, operations.rend(), found_a_value)->result;
}

/// Ends the history with two operations that contradict each other. In a map no weaker view shows
/// that, so a search has to rule out every order of all that came before.
void add_contradiction(History& history) {
  Time end = 0;
  for (const Operation& op : history.operations) end = std::max(end, op.ret);
  const auto append = [&](Operation op) {
    op.call = ++end;
    op.ret = ++end;
    op.thread = op.key = Atom{0};
    history.operations.push_back(op);
  };
  if (history.model == &models::set) {
    append({.result = Atom::yes, .kind = OpKind::contains});
    append({.result = Atom::no, .kind = OpKind::contains});
    return;
  }
  append({.value = Atom{-1}, .kind = OpKind::put});
  append({.expect = Atom{-1}, .value = Atom{-2}, .result = Atom::no, .kind = OpKind::cas});
  append({.result = Atom{-1}, .kind = OpKind::get});
}

History benchmark_history(const std::vector<std::string>& words) {
  const std::string& mix = words.at(0);
  testing::HistoryShape shape{.model = mix == "set" ? &models::set : &models::map,
                              .operations = std::stoi(words.at(1)),
                              .threads = std::stoi(words.at(3)),
                              .keys = std::stoi(words.at(2)),
                              .longest = 100};
  if (mix == "blind") {
    shape.kinds = {OpKind::put, OpKind::erase, OpKind::get};
    shape.blind_percent = 100;
  }
  History history = testing::random_history(shape, 1);
  leave_pending(history, std::stoul(words.at(4)));
  if (words.at(5) == "violation") (mix == "blind" ? add_stale_get : add_contradiction)(history);
  return history;
}

}  // namespace
}  // namespace hindsight

int main(int argc, char** argv) {
  if (argc != 7) {
    std::cerr << "usage: make_history set|blind|full OPERATIONS KEYS THREADS PENDING "
                 "linearizable|violation\n";
    return 2;
  }
  std::cout << hindsight::history_text(hindsight::benchmark_history({argv + 1, argv + argc}));
  return std::cout.flush() ? 0 : 2;
}
