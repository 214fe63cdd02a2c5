// Each `--set how=NAME` touches a block once, with an access that compilers give no hook. The block
// has been freed, unless `--set freed=0`.
#include <array>
#include <hindsight/adapter.hpp>

namespace unannounced {

struct Pair {
  long first;
  long second;
};
using Wide = long __attribute__((vector_size(32), aligned(8)));
struct Block {
  Pair pair;
  std::array<long, 4> numbers;
  std::array<long, 64> keys;
};

// Through pointers, so that no call is inlined.
long (*volatile take_pair)(Pair) = [](Pair pair) { return pair.second; };
long (*volatile take_numbers)(std::array<long, 4>) = [](std::array<long, 4> all) { return all[3]; };
Pair (*volatile make_pair)() = [] { return Pair{1, 2}; };

[[gnu::noinline]] long touch(const std::string& how, Block& block, long key) {
  long result = 0;
  if (how == "passed-in-registers") return take_pair(block.pair);
  if (how == "passed-in-memory") return take_numbers(block.numbers);
  if (how == "returned") block.pair = make_pair();
  if (how == "wide-vector") {
    const Wide wide = *reinterpret_cast<const Wide*>(block.numbers.data());
    const Wide squares = wide * wide;
    return squares[0] + squares[1] + squares[2] + squares[3];
  }
  if (how == "loop") {
    for (const long other : block.keys) result += other < key ? 1 : 0;
  }
  return result;
}

struct Set {
  explicit Set(const hindsight::Config& config)
      : how(config.text("how")), is_freed(config.integer("freed", 1) == 1) {}

  void insert(hindsight::Key key) {
    auto* volatile block = new Block{};
    if (is_freed) delete block;
    sink = touch(how, *block, key);  // NOLINT(clang-analyzer-cplusplus.NewDelete)
    if (!is_freed) delete block;
    present = true;
  }
  [[nodiscard]] bool contains(hindsight::Key /*key*/) const { return present; }

  static constexpr hindsight::Limits limits{.max_keys = 1};
  std::string how;
  bool is_freed;
  bool present = false;
  long sink = 0;
};

}  // namespace unannounced

HINDSIGHT_SET(unannounced::Set, "unannounced");
