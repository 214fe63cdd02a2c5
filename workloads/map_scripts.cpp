// The long scripts of a map or a set.
#include <algorithm>
#include <array>

#include "workloads/map_family.hpp"

namespace hindsight {
namespace {

class ScriptWriter {
 public:
  ScriptWriter(LongScript& script, const Capabilities& can, Random& random)
      : script_(script), can_(can), random_(random) {}

  void write() {
    const std::size_t keys = script_.keys.size();
    for_some_keys(Effect::adds, keys);
    // Batches and logs fill by the number of writes, however few keys those go to.
    const std::size_t length = std::max<std::size_t>(keys, random_.one_in(2) ? 2048 : 256);
    std::array phases{0, 1, 2};
    random_.shuffle(std::span<int>(phases));
    for (const int phase : phases) {
      if (phase == 0 && random_.one_in(2)) at_random(length / 2, /*removes=*/false);
      if (phase == 1) at_random(length, /*removes=*/true);
      if (phase == 2 && can_.first_that(Effect::removes))
        for_some_keys(Effect::removes, random_.one_in(4) ? keys / 2 : keys);
    }
  }

 private:
  std::int64_t any_key() { return script_.keys[random_.below(script_.keys.size())]; }

  // NOLINTNEXTLINE(misc-no-recursion): once, for the read
  void append(Effect effect, std::int64_t key) {
    script_.steps.push_back(script_.maker.make(script_.maker.draw_kind(effect, random_), key));
    if (script_.steps.size() % 8 == 7 && can_.first_that(Effect::reads))
      append(Effect::reads, random_.one_in(2) ? key : any_key());
  }

  /// Each once. Sorted orders build the lopsided trees that random ones never do.
  void for_some_keys(Effect effect, std::size_t count) {
    std::vector<std::int64_t> order = script_.keys;
    if (random_.one_in(2)) {
      random_.shuffle(std::span(order));
    } else if (random_.one_in(3)) {
      std::ranges::reverse(order);
    }
    for (std::size_t i = 0; i < count; ++i) append(effect, order[i]);
  }

  /// A removal is often followed by adding the key again, so that the next one finds something.
  void at_random(std::size_t length, bool removes) {
    for (const std::size_t end = script_.steps.size() + length; script_.steps.size() < end;) {
      const std::int64_t key = any_key();
      if (removes) append(Effect::removes, key);
      append(Effect::adds, !removes || random_.one_in(2) ? key : any_key());
    }
  }

  LongScript& script_;
  const Capabilities& can_;
  Random& random_;
};

}  // namespace

void MapFamily::write_script(std::uint32_t keys, std::uint64_t turn, Random& random,
                             LongScript& script) const {
  draw_keys_in_turn(keys, turn, random, script.keys);
  script.size = keys;
  ScriptWriter(script, can(), random).write();
  Scenario alone{.setup = std::move(script.steps)};
  keep_restrictions(alone);
  script.steps = std::move(alone.setup);
}

}  // namespace hindsight
