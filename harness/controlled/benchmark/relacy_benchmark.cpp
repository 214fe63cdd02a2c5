// Runs the scenario of scenario.jsonl under Relacy's random scheduler, as often as the argument
// says.
#include <cstdlib>
#include <sstream>

#include "harris_list.hpp"

// Last, since it turns `new`, `delete` and much else into macros.
#include <relacy/relacy.hpp>

namespace {

struct RelacyAtomics {
  using Word = rl::atomic<std::uintptr_t>;
  static std::uintptr_t load(Word& word) { return word.load(rl::mo_seq_cst, $); }
  static void store(Word& word, std::uintptr_t value) { word.store(value, rl::mo_seq_cst, $); }
  static std::uintptr_t increment(Word& word) { return word.fetch_add(1, rl::mo_seq_cst, $); }
  static bool cas(Word& word, std::uintptr_t expected, std::uintptr_t desired) {
    return word.compare_exchange_strong(expected, desired, rl::mo_seq_cst, $);
  }
};

struct ThreeByThree : rl::test_suite<ThreeByThree, 3> {
  hindsight::benchmark::HarrisList<RelacyAtomics> list;

  void thread(unsigned index) {
    list.insert(2 + index);
    list.contains(2 + (index + 1) % 3);
    list.erase(2 + (index + 2) % 3);
  }

  void after() {
    for (int key = 2; key <= 4; ++key) list.contains(key);
  }
};

}  // namespace

int main(int argc, char** argv) {
  std::ostringstream discarded;
  rl::test_params parameters;
  parameters.iteration_count = argc > 1 ? std::strtoull(argv[1], nullptr, 10) : 1000;
  parameters.search_type = rl::random_scheduler_type;
  parameters.progress_stream = &discarded;
  return rl::simulate<ThreeByThree>(parameters) ? EXIT_SUCCESS : EXIT_FAILURE;
}
