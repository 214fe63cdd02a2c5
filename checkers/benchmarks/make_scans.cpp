// Writes one history of the benchmark of scans and stores to standard output.
#include <algorithm>
#include <iostream>
#include <string>

#include "checkers/formats/writer.hpp"
#include "checkers/testing/random_history.hpp"

namespace hindsight {
namespace {

/// Ends the history with two scans that each have an instant, but disagree on the order of two
/// puts.
void add_disagreement(History& history) {
  Time end = 0;
  for (const Operation& op : history.operations) end = std::max(end, op.ret);
  for (const std::int64_t key : {0, 1}) {
    const Atom value{-1 - key};
    history.operations.push_back({.call = end + 1,
                                  .ret = end + 2,
                                  .thread = Atom{key},
                                  .key = Atom{key},
                                  .kind = OpKind::erase});
    history.operations.push_back({.call = end + 3,
                                  .ret = end + 4,
                                  .thread = Atom{key},
                                  .key = Atom{key},
                                  .value = value,
                                  .kind = OpKind::put});
    history.lists.append({Atom{key}, value});
    history.operations.push_back({.call = end + 3,
                                  .ret = end + 4,
                                  .thread = Atom{2 + key},
                                  .key = Atom{0},
                                  .expect = Atom{2},
                                  .result = history.lists.close(),
                                  .kind = OpKind::scan});
  }
}

/// Ends the history with a snapshot that shows half of a batch. Each key is legal alone.
void add_torn_snapshot(History& history) {
  Time end = 0;
  for (const Operation& op : history.operations) end = std::max(end, op.ret);
  const auto add = [&](Time call, Time ret, Operation op) {
    op.call = end + call;
    op.ret = end + ret;
    op.thread = Atom{op.kind == OpKind::write_batch ? 0 : 1};
    history.operations.push_back(op);
  };
  const auto write_both = [&](Atom value) {
    const std::array writes{ListedEntry{Atom{0}, value}, ListedEntry{Atom{1}, value}};
    return Operation{.expect = history.lists.add(writes), .kind = OpKind::write_batch};
  };
  const Atom name{-1};
  add(1, 2, write_both(Atom{-1}));
  add(3, 4, write_both(Atom{-2}));
  add(3, 4, {.value = name, .kind = OpKind::snapshot});
  add(5, 6, {.key = Atom{0}, .value = name, .result = Atom{-1}, .kind = OpKind::snapshot_get});
  add(7, 8, {.key = Atom{1}, .value = name, .result = Atom{-2}, .kind = OpKind::snapshot_get});
}

/// Those on one key fill the shares of 100 that `kinds` leaves.
History map_history(const std::vector<std::string>& words, std::vector<OpKind> kinds) {
  constexpr std::array others{OpKind::put, OpKind::erase, OpKind::get};
  while (kinds.size() < 100) kinds.push_back(others.at(kinds.size() % others.size()));
  return testing::random_history({.model = &models::map,
                                  .operations = std::stoi(words.at(1)),
                                  .threads = 8,
                                  .keys = std::stoi(words.at(2)),
                                  .longest = 100,
                                  .blind_percent = 100,
                                  .kinds = std::move(kinds),
                                  .scan_width = 16,
                                  .largest_batch = 8},
                                 1);
}

History history_of_a_store(const std::vector<std::string>& words) {
  using enum OpKind;
  constexpr std::array mix{write_batch, multi_get, snapshot,     snapshot_get,  release_snapshot,
                           write_batch, multi_get, snapshot_get, snapshot_scan, write_batch};
  std::vector<OpKind> kinds(std::stoul(words.at(3)));
  for (std::size_t i = 0; i < kinds.size(); ++i) kinds[i] = mix.at(i % mix.size());
  History history = map_history(words, std::move(kinds));
  if (words.at(4) == "violation") add_torn_snapshot(history);
  return history;
}

History history_with_scans(const std::vector<std::string>& words) {
  History history = map_history(words, std::vector(std::stoul(words.at(3)), OpKind::scan));
  history.promises.stated.add(OpKind::scan);
  if (words.at(0) == "weak") history.promises.weak.add(OpKind::scan);
  if (words.at(4) == "violation") add_disagreement(history);
  return history;
}

}  // namespace
}  // namespace hindsight

int main(int argc, char** argv) {
  if (argc != 6) {
    std::cerr
        << "usage: make_scans weak|atomic|store OPERATIONS KEYS PERCENT linearizable|violation\n"
           "PERCENT of the operations are scans, or for a store, batches and calls of snapshots.\n";
    return 2;
  }
  const std::vector<std::string> words(argv + 1, argv + argc);
  std::cout << hindsight::history_text(words.front() == "store"
                                           ? hindsight::history_of_a_store(words)
                                           : hindsight::history_with_scans(words));
  return std::cout.flush() ? 0 : 2;
}
