// Prints a linearizable history of a collection on eight threads, in fastlin's text form.
//
//   make_collection queue|stack|priorityqueue OPERATIONS
#include <fmt/format.h>

#include <string>

#include "checkers/testing/collection_histories.hpp"

// NOLINTNEXTLINE(bugprone-exception-escape)
int main(int argc, char** argv) {
  using namespace hindsight;
  if (argc != 3) return 2;
  const std::string type = argv[1];
  struct Form {
    const Model* model;
    const char* add;
    const char* remove;
  };
  Form form{&models::max_priority_queue, "insert", "poll"};
  if (type == "queue") form = {&models::queue, "enq", "deq"};
  if (type == "stack") form = {&models::stack, "push", "pop"};
  const History history = testing::random_collection_history({.model = form.model,
                                                              .operations = std::stoi(argv[2]),
                                                              .threads = 8,
                                                              .longest = 20,
                                                              .push_percent = 52},
                                                             1);
  fmt::print("# {}\n", type);
  for (const Operation& op : history.operations) {
    const Atom value = op.kind == OpKind::push ? op.value : op.result;
    fmt::print("{} {} {} {}\n", op.kind == OpKind::push ? form.add : form.remove,
               value == Atom::null ? -1 : static_cast<std::int64_t>(value), op.call, op.ret + 1);
  }
}
