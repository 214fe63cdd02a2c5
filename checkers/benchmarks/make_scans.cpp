// Writes one history of the benchmark of scans to standard output.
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

History history_with_scans(const std::vector<std::string>& words) {
  testing::HistoryShape shape{.model = &models::map,
                              .operations = std::stoi(words.at(1)),
                              .threads = 8,
                              .keys = std::stoi(words.at(2)),
                              .longest = 100,
                              .blind_percent = 100,
                              .scan_width = 16};
  constexpr std::array others{OpKind::put, OpKind::erase, OpKind::get};
  shape.kinds.assign(std::stoul(words.at(3)), OpKind::scan);
  while (shape.kinds.size() < 100)
    shape.kinds.push_back(others.at(shape.kinds.size() % others.size()));
  History history = testing::random_history(shape, 1);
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
        << "usage: make_scans weak|atomic OPERATIONS KEYS PERCENT_SCANS linearizable|violation\n";
    return 2;
  }
  std::cout << hindsight::history_text(hindsight::history_with_scans({argv + 1, argv + argc}));
  return std::cout.flush() ? 0 : 2;
}
