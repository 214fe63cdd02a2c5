// A JellyFish skip list that counts what keys 10 and 20 end as, for the client of the JellyFish
// thesis's figure 6.1. Values are 100 more than the figure's, since `replay` renames those below 2.
#include <string>

#include "multicopy/jellyfish.hpp"

namespace {

using hindsight::Key;
using hindsight::Value;

class CountsOutcomes : public hindsight::structures::JellyFish<> {
 public:
  explicit CountsOutcomes(const hindsight::Config& config) : JellyFish(config), config_(config) {}

  std::string validate() {
    const std::string outcome =
        std::to_string(final_value(10)) + " and " + std::to_string(final_value(20));
    config_.counter(outcome.c_str()).add();
    return JellyFish::validate();
  }

 private:
  Value final_value(Key key) { return get(key).value().value - 100; }

  hindsight::Config config_;
};

}  // namespace

HINDSIGHT_VERSIONED_MAP(CountsOutcomes, "test/jellyfish-outcomes");
